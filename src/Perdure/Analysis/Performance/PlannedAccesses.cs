using Perdure.Analysis.Layout;
using Perdure.Numerics;

namespace Perdure.Analysis.Performance;

/// <summary>Counts accesses in the plans themselves, for the cases that <see cref="AccessCounts"/> has no formula for.</summary>
internal static class PlannedAccesses
{
    private const int MostDecodedStrips = 8;

    /// <summary>What a request to an LRC costs each local group, and last the global parities.</summary>
    /// <param name="code">An LRC.</param>
    /// <param name="missing">Positions that lose no data.</param>
    /// <param name="stripes">How many to average over, evenly spaced in the period.</param>
    public static Accesses[] OfLrc(Code code, int[] missing, int stripes)
    {
        var layout = new ArrayLayout(code);
        var loads = new Accesses[code.LocalGroups + 1];
        stripes = missing.Length == 0 ? 1 : Math.Min(layout.Period, stripes);
        for (var number = 0; number < stripes; number++)
        {
            // Requests for the surviving strips of one local group all cost the same.
            var stripe = layout.Stripe((long)number * layout.Period / stripes);
            foreach (var alike in stripe.DataDrives.GroupBy(drive => missing.Contains(drive) ? ~drive : code.LocalGroupOf(drive)))
            {
                var share = (double)alike.Count() / code.Data / stripes;
                foreach (var step in Transaction.Read(stripe, alike.First(), missing)!.Steps.Where(step =>
                    step.Kind == StepKind.Read))
                    loads[ClassOf(code, step.Value.Drive)] += new Accesses(share, 0, 0);
                foreach (var step in Transaction.Write(stripe, alike.First(), missing)!.Steps)
                {
                    loads[ClassOf(code, step.Value.Drive)] +=
                        new Accesses(0, step.Kind == StepKind.Read ? share : 0, step.Kind == StepKind.Write ? share : 0);
                }
            }
        }

        return loads;
    }

    /// <summary>An LRC position's index in the result of <see cref="OfLrc"/>.</summary>
    public static int ClassOf(Code code, int position) =>
        code.LocalGroupOf(position) is >= 0 and var group ? group : code.LocalGroups;

    /// <summary>
    /// Under chained recovery: by node, the reads that decode the strips missing from beaten nodes, from a sample of
    /// those strips.
    /// </summary>
    public static Accesses[] OfChains(Code code, int[] missing, RandomStream random)
    {
        var layout = new ArrayLayout(code);
        var loads = new Accesses[layout.Nodes];
        int[] beaten = [.. missing
            .GroupBy(layout.NodeOf)
            .Where(node => node.Count() > code.Levels!.Inner.Parity)
            .SelectMany(node => node)];
        random.Shuffle(beaten.AsSpan());
        var share = Math.Max(1, (double)beaten.Length / MostDecodedStrips) / code.Width;
        foreach (var drive in beaten.Take(MostDecodedStrips))
        {
            Stripe stripe;
            do
                stripe = layout.Stripe(random.Below(layout.Period));
            while (stripe.On(drive).Kind != StripKind.Data);
            foreach (var held in Transaction.Read(stripe, drive, missing)!.Locks)
                loads[layout.NodeOf(held.Drive)] += new Accesses(share, 0, 0);
            foreach (var held in Transaction.Write(stripe, drive, missing)!.Locks.Where(held => !held.IsExclusive))
                loads[layout.NodeOf(held.Drive)] += new Accesses(0, share, 0);
        }

        return loads;
    }
}
