using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>
/// Reads a cluster of one code and one type of drive as the formulas do: as equal sets of drives that share no data.
/// </summary>
internal static class DriveSets
{
    /// <summary>A set no wider than the code is a clustered group, whatever the scheme.</summary>
    public static bool IsDeclustered(LoweredScenario scenario, int drives) =>
        IsUniform(scenario) && Size(scenario, drives) > scenario.Code!.Width;

    /// <summary>The drives in one set.</summary>
    public static int Size(LoweredScenario scenario, int drives) =>
        scenario.Placement.EffectiveScheme == PlacementScheme.Declustered
            ? Math.Min(scenario.Placement.Spread ?? drives, drives)
            : scenario.Code!.Width;

    /// <summary>The system as RAID groups; none if it cannot be read so.</summary>
    public static IReadOnlyList<GroupArray> Groups(LoweredScenario scenario, int drives)
    {
        if (!IsUniform(scenario))
            return [];
        var code = scenario.Code!;
        var drive = scenario.Drive;
        var size = Size(scenario, drives);
        if (IsDeclustered(scenario, drives))
        {
            // Any m + 1 drives of a fully declustered set are fatal, as in one wide group.
            var isOneGroup = scenario.Placement.Domain is null or Topology.DriveLevel && code.IsMds && !drive.Repair.IsRebuild;
            if (!isOneGroup || size > Limits.CodeWidth || drives % size != 0)
                return [];
            code = Code.Erasure(size - code.Parity, code.Parity);
        }

        var repair = drive.Repair.Time ?? (drive.HoursAtOwnBandwidth is { } hours ? new Fixed(hours) : null);
        return [new(code, drives / size, drive, repair, 1.0 / (drives / size), [])];
    }

    // With copysets or placement groups most sets of drives share no stripe, which no formula allows for.
    private static bool IsUniform(LoweredScenario scenario) => scenario is
    {
        Code: not null, Pools.Count: 0, DriveTypes.Count: 0,
        Placement: { PlacementGroups: null, Groups.Count: 0, MaxSymbols.Count: 0, SymbolsPerDomain: null or 1 },
        Placement.EffectiveScheme: not PlacementScheme.Copysets,
    };
}
