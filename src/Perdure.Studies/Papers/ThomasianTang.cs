namespace Perdure.Studies.Papers;

/// <summary>
/// Hierarchical RAID.
/// HRAID k/l has k outer and l inner parities, on 12 nodes of 12 drives unless an exhibit says otherwise.
/// </summary>
internal static class ThomasianTang
{
    public const int Side = 12;

    /// <summary>The drives' MTTF, which is also the paper's unit of time.</summary>
    public const double MillionHours = 1e6;

    public static Paper Paper { get; } = new(
        "thomasian-tang",
        "Thomasian and Tang, Hierarchical RAID (HRAID): Organization, Operation, Reliability and Performance",
        "throughput, response time, failures to loss and performability of two-level codes, and chained recovery",
        run => HraidThroughput.Exhibits(run).Concat(HraidReliability.Exhibits(run)))
    { Simulations = HraidReliability.Simulations };

    /// <summary>An array that is never repaired, its controllers failing so many times in a million hours.</summary>
    public static Scenario Hraid(
        int k,
        int l,
        double controllerRate = 0,
        int nodes = Side,
        int drives = Side,
        Recovery recovery = Recovery.Node) =>
        Unrepaired(Code.TwoLevel(Code.Erasure(nodes - k, k), Code.Erasure(drives - l, l), recovery)) with
        {
            Levels = controllerRate == 0
                ? []
                : new Dictionary<string, Part>
                {
                    [Topology.NodeLevel] =
                        new(Lifetime.FromMttf(Duration.FromHours(MillionHours / controllerRate)), Repair.None),
                },
        };

    public static Scenario Raid(int parity) => Unrepaired(Code.Erasure(Side - parity, parity));

    public static Scenario Under(this Scenario scenario, double writeFraction) =>
        scenario with { Workload = new(0) { WriteFraction = writeFraction } };

    private static Scenario Unrepaired(Code code) =>
        new(code, new(Lifetime.FromMttf(Duration.FromHours(MillionHours)), Repair.None));
}
