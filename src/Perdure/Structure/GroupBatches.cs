namespace Perdure.Structure;

/// <summary>Like blocks that share no batch: each is one group with batches of its own, or the groups of one batch.</summary>
/// <param name="Count">How many such blocks there are.</param>
/// <param name="Groups">How many groups each has.</param>
/// <param name="Sizes">How many of a group's drives each of its batches holds.</param>
internal sealed record GroupBatches(int Count, int Groups, int[] Sizes)
{
    /// <summary>Each drive's batch; empty if no batch can be bad.</summary>
    public static int[] ByDrive(SystemModel model)
    {
        if (model.Scenario.Correlation.Batches is not { HasEffect: true } batches)
            return [];
        var types = model.Hardware.Types.Count;
        var seen = new int[types];
        var current = new int[types];
        var next = 0;
        return [.. model.Hardware.TypeOf.Select(type =>
            seen[type]++ % (batches.Size ?? int.MaxValue) == 0 ? current[type] = next++ : current[type])];
    }

    /// <summary>For a system of one family of disjoint groups. Empty if it does not fall into such blocks.</summary>
    public static GroupBatches[] Of(SystemModel model)
    {
        var batchOf = ByDrive(model);
        if (batchOf.Length == 0)
            return [];
        var family = model.Families[0];
        var groups = Enumerable.Range(0, family.Count)
            .Select(set => family[set].ToArray().CountBy(drive => batchOf[drive]).ToArray())
            .ToArray();
        var groupsIn = groups.SelectMany(batches => batches).CountBy(batch => batch.Key).ToDictionary();

        // Under an LRC it would matter which positions each batch holds.
        if (groups.Any(batches => batches.Length > 1 && (!family.Code.IsMds || batches.Any(batch => groupsIn[batch.Key] > 1))))
            return [];
        return [.. groups
            .Select(batches => (Groups: groupsIn[batches[0].Key], Sizes: batches.Select(batch => batch.Value).Order().ToArray()))
            .GroupBy(block => (block.Groups, string.Join(',', block.Sizes)))
            .Select(alike => new GroupBatches(alike.Count() / alike.Key.Groups, alike.Key.Groups, alike.First().Sizes))];
    }
}
