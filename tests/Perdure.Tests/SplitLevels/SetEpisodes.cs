namespace Perdure.Tests.SplitLevels;

/// <summary>What a set loses between being healthy and being healthy again.</summary>
/// <param name="Rate">How often an hour one set has such an episode, were all its episodes like it.</param>
/// <param name="Beatings">The times, from the first of them, at which stripes were lost, and those stripes in rising order.</param>
internal sealed record Episode(double Rate, List<(double Time, int[] Stripes)> Beatings);

/// <summary>One set of 2+1, followed drive by drive and stripe by stripe, with no part of the product.</summary>
internal sealed class SetEpisodes(SmallSystem system, Random random)
{
    // Of the stripes that miss one symbol: when each is whole again.
    private readonly List<(int Stripe, double SafeAt)> exposed = [];
    private readonly List<double> drivesBack = [];

    private bool IsClustered => system.Spread == SmallSystem.InnerWidth;

    /// <summary>
    /// A second failure is forced into the first one's rebuild, at this part of it. Any others come by chance.
    /// </summary>
    public Episode Draw(double part)
    {
        exposed.Clear();
        drivesBack.Clear();
        Fail(0);
        var rate = 1 / system.Mttf;
        var first = drivesBack[0];
        var second = part * first;
        var isHealthy = Math.Exp(-system.Spread * rate * first);
        var weight = system.Spread * rate * isHealthy * (system.Spread - 1) * rate * first
            * Math.Exp(-(system.Spread - 1) * rate * second);
        var beatings = new List<(double, int[])>();
        for (var now = second; now < drivesBack.Max(); now -= Math.Log(1 - random.NextDouble()) * system.Mttf / system.Spread)
        {
            if (now > second && random.Next(system.Spread) < drivesBack.Count(back => back > now))
                continue;
            if (Fail(now) is not [_, ..] lost)
                continue;
            if (system.Repair == "whole")
                return new(weight, [(0, [.. Enumerable.Range(0, system.StripesPerSet)])]);
            beatings.Add((now - second, lost));
        }

        return new(weight, beatings);
    }

    // Returns the stripes that then miss two symbols, which are the network's to restore.
    private int[] Fail(double now)
    {
        exposed.RemoveAll(stripe => stripe.SafeAt <= now);
        var lost = IsClustered ? SweepAgain(now) : Requeue(now);
        drivesBack.Add(exposed.Count > 0 ? exposed.Max(stripe => stripe.SafeAt) : now);
        return lost;
    }

    // Every stripe is on the drive, which is rebuilt in stripe order.
    private int[] SweepAgain(double now)
    {
        int[] lost = [.. exposed.Select(stripe => stripe.Stripe)];
        exposed.Clear();
        foreach (var stripe in Enumerable.Range(0, system.StripesPerSet).Except(lost))
            exposed.Add((stripe, now + system.Delay + (stripe + 1) * system.SymbolHours));
        return lost;
    }

    // Each stripe lies on random drives. All the other drives work off one queue, with two reads and a write for each symbol.
    private int[] Requeue(double now)
    {
        var turn = system.SymbolHours * 3 / (system.Spread - 1);
        var lost = 0;
        var kept = 0;
        var end = now;
        for (var index = 0; index < exposed.Count; index++)
        {
            if (random.Next(system.Spread - 1) < 2)
                lost++;
            else
                exposed[kept++] = (0, end = exposed[index].SafeAt - lost * turn);
        }

        exposed.RemoveRange(kept, exposed.Count - kept);
        end = Math.Max(end, now + system.Delay);
        for (var added = 1; added <= system.SymbolsPerDrive - lost; added++)
            exposed.Add((0, end + added * turn));
        var stripes = new HashSet<int>();
        while (stripes.Count < lost)
            stripes.Add(random.Next(system.StripesPerSet));
        return [.. stripes.Order()];
    }
}
