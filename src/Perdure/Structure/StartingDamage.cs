namespace Perdure.Structure;

/// <summary>What the stripes of a system lack at the start: the drives that are down, and the sectors that are pending.</summary>
internal sealed class StartingDamage
{
    private readonly bool[] isDown;

    // By drive. Null if none has pending sectors.
    private readonly bool[]? hasPending;

    public StartingDamage(SystemModel model)
    {
        isDown = model.DownAtStart();
        if (!model.HasPendingSectors)
            return;
        hasPending = [.. Enumerable.Range(0, isDown.Length)
            .Select(drive => model.Hardware.Drive(drive).Unreadable is { Pending: > 0 })];

        // One that has been rebuilt is a new drive.
        foreach (var drive in model.Start.SelectMany(failure => model.Tree.DrivesIn(failure.Component)))
            hasPending[drive] = false;
    }

    /// <summary>Puts each way in which a stripe of the set can be worst off into the damage, and has it examined.</summary>
    /// <remarks>A pending sector takes one symbol of one stripe. Those of two drives are taken not to meet in a stripe.</remarks>
    public void ForEachCase(StripeFamily family, int set, SetDamage damage, Action<int> examine)
    {
        damage.Find(set, isDown);
        examine(set);
        if (hasPending is null)
            return;

        // The drives of a declustered set differ only in their domains, so a few that add to the damage stand for all.
        var before = damage.Count;
        var casesLeft = family.Code.Width;
        for (var position = 0; position < family[set].Length && casesLeft > 0; position++)
        {
            if (!hasPending[family[set][position]])
                continue;
            damage.Find(set, isDown, unreadable: position);
            if (damage.Count == before)
                continue;
            examine(set);
            casesLeft--;
        }
    }
}
