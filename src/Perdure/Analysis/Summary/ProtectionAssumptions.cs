using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Analysis.Summary;

/// <summary>States how quorums, unstriped parity, drives of several symbols and regenerating codes were taken.</summary>
internal static class ProtectionAssumptions
{
    public static void State(SystemModel model, Notes notes)
    {
        foreach (var family in model.Families)
        {
            var code = family.Code;
            if (model.Scenario.Written.WriteQuorumOf(family.Pool) is { } quorum)
            {
                notes.Assume($"A write to {code} needs {quorum.Symbols(code)} of its stripe's "
                    + $"{WriteQuorum.Most(code)} symbols, and cannot go elsewhere.");
            }

            if (family.IsUnstriped)
            {
                notes.Assume("Parity takes the largest drives. "
                    + "A loss takes all the files of each data drive that is down or being rebuilt.");
            }

            if (family.SharesDrives)
                notes.Assume("The drives hold "
                    + $"{Words.List(family.Drives.CountBy(drive => drive).Select(drive => $"{drive.Value}"))} "
                    + "symbols of every stripe.");
            else if (model.PlacementOf(family).MayShareDrives && code.Levels is null)
                notes.Assume($"There are drives enough for {code}, so each holds one symbol of a stripe, "
                    + "though symbols_per_domain allows more.");
            if (code.Helpers is { } helpers)
                notes.Assume(Regenerating(model, family, helpers));
        }

        WarnOfIdleRepairs(model, notes);
    }

    private static string Regenerating(SystemModel model, StripeFamily family, int helpers)
    {
        var code = family.Code;
        var setsTime = family.Form != SetForm.Clustered && model.Features.Has(Features.SharedBandwidth);
        return $"A repair of {code} reads {Words.Number(code.RepairReads)} symbols while {helpers} are up, "
            + $"and otherwise {code.Data}. "
            + (setsTime
                ? "Its many small reads are taken to be as fast as large ones."
                : "Here that lowers the traffic, but not the time or the risk.");
    }

    private static void WarnOfIdleRepairs(SystemModel model, Notes notes)
    {
        foreach (var (level, _) in model.Scenario.Written.Levels.Where(level => !level.Value.HasFailure))
        {
            var isUsed = model.Behaviours.Select(part => model.Hardware.Levels[part.Level])
                .Any(name => name == level || (name == Hardware.RowLevel && level == Topology.NodeLevel));
            if (!isUsed)
            {
                notes.Warn($"{Keys.Level(level)}.repair changes nothing here, since no {level} goes down. "
                    + $"Give {Keys.Level(level)}.failure.");
            }
        }
    }
}
