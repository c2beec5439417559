using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>One set of one of <see cref="SystemModel.Families"/>.</summary>
internal readonly record struct StripeSet(int Family, int Number);

/// <summary>The sets that each drive is in.</summary>
internal sealed class SetIndex
{
    private readonly int[] starts;
    private readonly (StripeSet Set, int Position)[] places;

    public SetIndex(SystemModel model)
    {
        starts = new int[model.Hardware.Drives + 1];
        foreach (var drive in model.Families.SelectMany(family => family.Drives))
            starts[drive + 1]++;
        for (var drive = 1; drive < starts.Length; drive++)
            starts[drive] += starts[drive - 1];
        places = new (StripeSet, int)[starts[^1]];
        int[] next = [.. starts];
        foreach (var (number, family) in model.Families.Index())
        {
            for (var set = 0; set < family.Count; set++)
            {
                for (var position = 0; position < family[set].Length; position++)
                    places[next[family[set][position]]++] = (new(number, set), position);
            }
        }
    }

    public ReadOnlySpan<(StripeSet Set, int Position)> Places(int drive) =>
        places.AsSpan(starts[drive], starts[drive + 1] - starts[drive]);
}
