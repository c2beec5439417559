using Perdure.Structure;

namespace Perdure.Pipeline.Effects;

/// <summary>
/// Distributed sparing in which several groups share one set of spares, as in Chandy and Banerjee's n·G + 1 drives.
/// </summary>
/// <remarks>
/// The spares' drives are active, so they can fail. They are counted with the first group, which then loses data as a
/// group that much wider does. That holds for a repair time, which does not depend on where the data lies.
/// </remarks>
internal static class SharedSpareSpace
{
    /// <summary>Null unless the drives are several groups of one k+m code and the spares, with a repair time.</summary>
    public static LoweredScenario? Apply(LoweredScenario scenario, Spares spares, Notes notes)
    {
        if (scenario is not
            {
                Code: { IsMds: true, Groups: 1, Vdev: Vdev.None, Helpers: null } code,
                Topology: { Drives: { } drives, Nodes: null, Racks: null },
                Placement: { IsStriped: not false, Domain: null, Groups.Count: 0, MaxSymbols.Count: 0 },
                Placement.EffectiveScheme: PlacementScheme.Clustered,
                Drive.Repair.Time: not null,
            })
        {
            return null;
        }

        var (groups, over) = Math.DivRem(drives - spares.Count, code.Width);
        if (groups < 2 || over != 0 || drives % (code.Width + spares.Count) == 0 || code.Width + spares.Count > Limits.CodeWidth)
            return null;
        var wider = Code.Erasure(code.Data + spares.Count, code.Parity);
        var kept = (double)groups * code.Data / (groups * code.Data + spares.Count);
        notes.Assume($"The {Words.Count(groups, "group")} share the spare space. "
            + $"Its drives can fail too, so the first group counts as {wider}.");
        return scenario.WithDrives((drive, _) => drive with { Yield = drive.Yield * kept }) with
        {
            Code = null,
            Groups = [new(wider), new(code) { Count = groups - 1 }],
        };
    }
}
