using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>Gives each loss one cause, by its witness.</summary>
/// <remarks>
/// An uncovered fault or a sector error is its own cause. Otherwise the first of the witness's
/// <see cref="Circumstances"/> counts, then the largest part in it, and failing all those the drives.
/// </remarks>
internal sealed class LossAttribution(World world)
{
    // The features under which every outright loss is the drives' alone. With any other its witness is examined.
    private const Features DrivesAlone =
        Features.Ageing | Features.UncoveredFaults | Features.PredictedFaults | Features.SectorErrors
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.DegradedStart | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement
        | Features.SeveralPools | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair
        | Features.DetectionDelay | Features.SharedBandwidth | Features.NetworkCaps
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.AddressOrder | Features.LimitedRoom;

    private readonly string[] causeByLevel = [.. world.Unit.Model.Hardware.Levels.Select(Cause.With)];
    private readonly List<int> levelsUpward = [.. world.Unit.Model.Hardware.LevelsUpward()];
    private readonly int rowLevel = world.Unit.Model.Hardware.LevelNamed(Hardware.RowLevel);
    private readonly bool skipsWitnesses = world.Unit.Features.AreWithin(DrivesAlone)
        && Array.TrueForAll(world.Unit.Degraded, failed => failed.Component < world.Unit.Tree.Drives);

    /// <summary>For the loss that has ended the ordinary path. Where several witnesses share it, one is drawn.</summary>
    public string CauseOfOrdinaryLoss()
    {
        if (world.Loss != Outcome.Fatal)
            return CauseOf(world.Loss!.Value, []);
        return skipsWitnesses ? Cause.Drives : CauseOfLossIn(DrawLostSet(world.Damage.Report));
    }

    /// <summary>The same for stripes of this set that the latest failure lost outright. It may overwrite the damage report.</summary>
    public string CauseOfLossIn(int set)
    {
        if (skipsWitnesses)
            return Cause.Drives;
        world.Damage.Examine(set);
        return CauseOf(Outcome.Fatal, DrawWitness(world.Damage.Report));
    }

    /// <summary>For a witness, given as slots of the repair queue.</summary>
    public string CauseOf(Outcome outcome, ReadOnlySpan<int> witness) => outcome switch
    {
        Outcome.Uncovered => Cause.UncoveredFault,
        Outcome.SectorError => Cause.SectorErrors,
        _ => CircumstancesOf(witness).FirstCause() ?? CauseOfLargestPart(witness) ?? Cause.Drives,
    };

    // In proportion to the data lost.
    private int DrawLostSet(DamageReport report)
    {
        var drawn = 0;
        var rest = world.Random.Uniform() * report.Lost;
        for (var i = 0; i < report.BySet.Count && rest > 0; i++)
        {
            if (report.BySet[i].Lost > 0)
            {
                drawn = i;
                rest -= report.BySet[i].Lost;
            }
        }

        return report.BySet[drawn].Set;
    }

    // The same, within the set that has been examined.
    private ReadOnlySpan<int> DrawWitness(DamageReport report)
    {
        if (report.SharedDetails.Span is [(DamageReport.Fatal, _, var symbols), ..])
            return world.Damage.Blame.Draw(world.Random, symbols);
        var drawn = 0;
        var rest = world.Random.Uniform() * report.Lost;
        for (var i = 0; i < report.Details.Count && rest > 0; i++)
        {
            if (report.Details[i].Position == DamageReport.Fatal)
            {
                drawn = i;
                rest -= report.Details[i].Weight;
            }
        }

        return report.WitnessSlots.Span.Slice(report.Details[drawn].From, report.Details[drawn].Count);
    }

    private Circumstances CircumstancesOf(ReadOnlySpan<int> witness)
    {
        var all = Circumstances.None;
        foreach (var slot in witness)
        {
            // The last failure's own repair never comes into it.
            var own = world.Queue.Items[slot].Circumstances;
            all |= world.Queue.IsFromLatestEvent(slot) ? own & ~CircumstanceCauses.OfRepair : own;
        }

        return all;
    }

    // Null if all are drives. A row goes down only by its drives, so it counts as they do.
    private string? CauseOfLargestPart(ReadOnlySpan<int> witness)
    {
        var height = 0;
        foreach (var slot in witness)
        {
            var level = world.Unit.Tree.Level(world.Queue.Items[slot].Component);
            if (level != PartTree.DriveLevel && level != rowLevel)
                height = Math.Max(height, levelsUpward.IndexOf(level));
        }

        return height > 0 ? causeByLevel[levelsUpward[height]] : null;
    }
}
