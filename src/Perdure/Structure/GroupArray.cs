using Perdure.Distributions;
using Perdure.Numerics;

namespace Perdure.Structure;

/// <summary>
/// Identical groups that share nothing, in which only drives fail: what Markov chains and most formulas describe.
/// </summary>
/// <param name="Code">The code of each group.</param>
/// <param name="Count">How many groups there are.</param>
/// <param name="Drive">Their drives.</param>
/// <param name="RepairTime">Hours to repair a drive, a bandwidth already turned into a fixed time; null without repair.</param>
/// <param name="DataShare">The share of the system's user data that one group holds.</param>
/// <param name="Degraded">The stripe positions that are down at the start.</param>
internal sealed record GroupArray(
    Code Code,
    int Count,
    LoweredDrive Drive,
    Distribution? RepairTime,
    double DataShare,
    IReadOnlyList<FailedDrive> Degraded)
{
    /// <summary>
    /// Each position's drive, where they differ in how they fail or are replaced by another type; otherwise empty.
    /// <see cref="Drive"/> then holds only for the rest.
    /// </summary>
    public IReadOnlyList<ComponentBehaviour> Members { get; init; } = [];

    /// <summary>Hours from a failure until its repair can start.</summary>
    public double Delay { get; init; }

    /// <summary>How the groups lie in bad batches; empty if there are none, or the groups do not lie in them evenly.</summary>
    public IReadOnlyList<GroupBatches> Batches { get; init; } = [];

    /// <summary>If a loss takes whole pools: their numbers, and their shares of the system's user data.</summary>
    public (int Number, double DataShare)[]? WholePools { get; init; }

    /// <summary>The mean hours from a drive's failure until its data is back; null without repair.</summary>
    public static double? RebuildHours(IEnumerable<GroupArray> arrays) => Averages.Weighted(arrays
        .Where(array => array.RepairTime is not null)
        .Select(array => (array.Delay + array.RepairTime!.Mean, (double)array.Count * array.Code.Width)));
}
