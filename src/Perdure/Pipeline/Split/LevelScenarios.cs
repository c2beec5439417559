using System.Text.RegularExpressions;
using Perdure.Structure;

namespace Perdure.Pipeline.Split;

/// <summary>Writes each level of a two-level code as a scenario of its own.</summary>
/// <remarks>
/// Each starts from what was written, so that a key which is not named here reaches it, and is refused by its feature.
/// </remarks>
internal static partial class LevelScenarios
{
    /// <summary>One inner set.</summary>
    public static Scenario Inner(Scenario written, TwoLevels levels) => Bare(written) with
    {
        Code = levels.Inner,
        Mission = written.MissionHours < Duration.HoursPerYear ? Duration.FromHours(Duration.HoursPerYear) : written.Mission,
        Topology = new() { Drives = levels.SetSize },
        Placement = new()
        {
            Scheme = levels.IsInnerDeclustered ? PlacementScheme.Declustered : PlacementScheme.Clustered,
            SymbolSize = levels.IsInnerDeclustered ? written.Placement.SymbolSize : null,
        },
        Levels = new Dictionary<string, Part>(),
        Repair = written.Repair with
        {
            NodeBandwidth = null,
            RackBandwidth = null,
            Delays = written.Repair.Delays.Where(delay => delay.Key == Topology.DriveLevel).ToDictionary(),
        },
        Correlation = new(),
        Outages = [],
        Prices = new Dictionary<string, double>(),
    };

    /// <summary>The outer code over drives that each stand for a set, are restored whole, and never fail.</summary>
    /// <param name="written">The system.</param>
    /// <param name="hardware">Its parts, drive by drive.</param>
    /// <param name="yield">The share of a drive that holds stripes.</param>
    public static Scenario Outer(Scenario written, Hardware hardware, double yield)
    {
        var levels = written.Code!.Levels!;
        var size = levels.SetSize;
        var nodes = hardware.CountAt(hardware.LevelNamed(Topology.NodeLevel));
        return Bare(written) with
        {
            Code = levels.Outer,
            Drive = new(Part.NeverFails, WholeRepair(written))
            {
                Capacity = written.Drive.Capacity is { } capacity ? DataSize.FromBytes(capacity.Bytes * size * yield) : null,
                Fill = written.Drive.Fill,
            },
            Topology = written.Topology.Tree.Count > 0
                ? new() { Tree = InSets(written.Topology.Tree, size) }
                : written.Topology with { Drives = hardware.Drives / size, Nodes = nodes },
            Placement = OuterPlacement(written.Placement.For(written.Code), size) with
            {
                SymbolSize = written.Drive.Capacity is null ? null : DataSize.FromBytes(InnerStripeBytes(written)),
            },
            Spares = null,
            Prices = written.Prices.ToDictionary(
                price => price.Key, price => price.Value * (price.Key == Topology.DriveLevel ? size : 1)),
        };
    }

    /// <summary>The bytes of one inner stripe, which is one symbol of the outer code.</summary>
    public static double InnerStripeBytes(Scenario written) =>
        (written.Placement.SymbolSize?.Bytes ?? Placement.DefaultSymbolBytes) * written.Code!.Levels!.Inner.Width;

    /// <summary>How a whole set is restored.</summary>
    public static Repair WholeRepair(Scenario written)
    {
        var levels = written.Code!.Levels!;
        var ofDrive = written.Drive.Repair;
        var repair = (levels.IsRepairedWhole ? written.Levels.GetValueOrDefault(Topology.NodeLevel)?.Repair : null) ?? ofDrive;
        return repair.IsRebuild
            ? Repair.Rebuild(Times(ofDrive.Bandwidth, levels.SetSize), repair.Replacement ?? ofDrive.Replacement)
            : repair;
    }

    public static Bandwidth? Times(Bandwidth? bandwidth, double factor) =>
        bandwidth is { } given ? new(given.BytesPerSecond * factor) : null;

    /// <summary>Rewords what is said of the outer level.</summary>
    public static string InSets(string text) => DriveWord().Replace(text, "set");

    // The word alone, and not as part of a key.
    [GeneratedRegex(@"(?<![.\w])drive(?=s?\b(?!\.\w))")]
    private static partial Regex DriveWord();

    private static Scenario Bare(Scenario written) => written with { Threats = [] };

    private static Branch[] InSets(IEnumerable<Branch> branches, int size) =>
    [
        .. branches.Select(branch => branch.Level == Topology.DriveLevel
            ? branch with { Count = branch.Count / size }
            : branch with { Children = InSets(branch.Children, size) }),
    ];

    // A node holds one symbol of the outer code, unless the placement says otherwise.
    private static Placement OuterPlacement(Placement placement, int size)
    {
        var caps = placement.MaxSymbols.ToDictionary();
        var domain = placement.Domain is null or Topology.DriveLevel ? Topology.NodeLevel : placement.Domain;
        if (domain != Topology.NodeLevel)
            caps.TryAdd(Topology.NodeLevel, 1);
        return placement with { Domain = domain, MaxSymbols = caps, Spread = placement.Spread / size };
    }
}
