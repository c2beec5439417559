using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>The drives with which a group may start.</summary>
/// <param name="Chance">That it starts with these.</param>
/// <param name="Drives">By position: how the drive fails and is replaced, and what a bad batch multiplies its hazard by.</param>
internal sealed record GroupStart(double Chance, (Successor Lives, double Factor)[] Drives)
{
    /// <summary>The one start of a group without batches.</summary>
    public static GroupStart[] Of(GroupArray array) => array.Members.Count > 0
        ? [new(1, [.. array.Members.Select(drive => (new Successor(drive.Life, drive.Successor), 1.0))])]
        : [WithBadDrives(array, bad: 0, factor: 1, chance: 1)];

    /// <summary>A start for each number of bad drives that batches of these sizes can bring.</summary>
    public static GroupStart[] Of(GroupArray array, BadBatches batches, int[] sizes)
    {
        var chances = new double[array.Code.Width + 1];
        chances[0] = 1;
        foreach (var size in sizes)
        {
            for (var bad = chances.Length - 1; bad >= 0; bad--)
                chances[bad] = chances[bad] * (1 - batches.Probability)
                    + (bad >= size ? chances[bad - size] * batches.Probability : 0);
        }

        return [.. chances
            .Index()
            .Where(start => start.Item > 0)
            .Select(start => WithBadDrives(array, start.Index, batches.Factor, start.Item))];
    }

    private static GroupStart WithBadDrives(GroupArray array, int bad, double factor, double chance)
    {
        var sound = new Successor(array.Drive.Failure.Hours, Next: null);
        var drives = Enumerable.Range(0, array.Code.Width)
            .Select(position => position < bad ? (sound with { Next = sound }, factor) : (sound, 1.0));
        return new(chance, [.. drives]);
    }
}
