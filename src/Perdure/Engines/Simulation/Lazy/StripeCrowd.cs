namespace Perdure.Engines.Simulation.Lazy;

/// <summary>The chance that a stripe on random drives is lost, given the whole system's failures.</summary>
/// <remarks>
/// The stripes are sorted by the symbols that they miss, and at the threshold also by when their repair began. Parts are
/// not alike to them: a replaced drive is empty until repairs fill it, and a stripe has one symbol in a domain. So each
/// sort keeps its chance of having a symbol on each of the next few parts that will fail, and a stripe's other symbols are
/// taken to lie as those of its sort do. Parts that fail later than those count as average ones, which can only overstate
/// the chance of any loss.
/// </remarks>
/// <param name="stripe">Any one of them.</param>
/// <param name="domains">How many there are to choose from.</param>
/// <param name="longestRace">After which a repair is taken to have ended.</param>
/// <param name="ahead">How many of the coming failures are followed.</param>
internal sealed class StripeCrowd(LazyStripe stripe, int domains, double longestRace, int ahead)
{
    /// <summary>About how many races that one kind of part began can be under way.</summary>
    public const int MostRaces = 32;

    // Beyond so many, a failure adds to the latest race if that is younger than a slice of the longest.
    private const int FewRaces = MostRaces / 2;
    private const double Slice = 1.0 / MostRaces;

    private readonly int width = stripe.Code.Width;
    private readonly Sort[] waiting =
        [.. Enumerable.Range(0, stripe.Waited).Select(missing => new Sort(stripe.Code.Width - missing, ahead))];
    private readonly List<Race> races = [];

    // The coming failures, each at its number modulo their count, and those of them that share the present one's domain.
    private readonly PartFailure[] coming = new PartFailure[ahead];
    private readonly List<int> neighbours = [];

    /// <param name="failures">By rising time.</param>
    public double Risk(PartFailure[] failures)
    {
        races.Clear();
        foreach (var sort in waiting)
            sort.Keep(0);
        waiting[0].Chance = 1;
        for (var slot = 0; slot < ahead; slot++)
            Follow(slot, failures.ElementAtOrDefault(slot));
        var lost = 0.0;
        for (var number = 0; number < failures.Length; number++)
        {
            var slot = number % ahead;
            EndRepairs(failures[number].Hours);
            lost += Strike(slot);
            Follow(slot, number + ahead < failures.Length ? failures[number + ahead] : default);
        }

        return Math.Min(lost, 1);
    }

    private void Follow(int slot, PartFailure failure)
    {
        coming[slot] = failure;
        foreach (var sort in waiting)
            sort.OnPart[slot] = sort.Chance * Math.Min(sort.Symbols * failure.Share, 1);
        foreach (var race in races)
        {
            foreach (var sort in race.Sorts)
                sort.OnPart[slot] = sort.Chance * Math.Min(sort.Symbols * failure.Share, 1);
        }
    }

    private void EndRepairs(double hours)
    {
        for (var index = races.Count - 1; index >= 0; index--)
        {
            var race = races[index];
            var since = hours - race.Start;
            var hazard = since > longestRace ? double.PositiveInfinity
                : since > race.Trigger.Delay ? race.Trigger.Repair.CumulativeHazard(since - race.Trigger.Delay)
                : 0;
            if (hazard == race.Hazard)
                continue;
            var left = Math.Exp(race.Hazard - hazard);
            race.Hazard = hazard;
            foreach (var sort in race.Sorts)
            {
                Restore(sort, 1 - left);
                sort.Keep(left);
            }

            if (left == 0)
                races.RemoveAt(index);
        }
    }

    // The missing symbols go to the domains in which the stripe has none.
    private void Restore(Sort sort, double share)
    {
        if (sort.Chance == 0)
            return;
        var whole = waiting[0];
        var written = (width - sort.Symbols) / (1 - (double)sort.Symbols / domains);
        whole.Chance += share * sort.Chance;
        for (var slot = 0; slot < ahead; slot++)
        {
            var free = Math.Max(sort.Chance - sort.OnPart[slot] * coming[slot].InDomain, 0);
            whole.OnPart[slot] += share * Math.Min(sort.OnPart[slot] + written * coming[slot].Share * free, sort.Chance);
        }
    }

    // Returns what is lost. The sorts that miss most go first, so that no stripe is struck twice.
    private double Strike(int slot)
    {
        neighbours.Clear();
        for (var other = 0; other < ahead; other++)
        {
            if (coming[other].Domain == coming[slot].Domain && coming[other].Part is not null)
                neighbours.Add(other);
        }

        var errors = stripe.ErrorChances;
        var lost = 0.0;
        foreach (var race in races)
        {
            lost += Move(race.Sorts[^1], null, slot, fatal: 1);

            // The errors that were met with fewer failures are among those met now.
            for (var failures = race.Sorts.Length - 2; failures >= 0; failures--)
                lost += Move(
                    race.Sorts[failures],
                    race.Sorts[failures + 1],
                    slot,
                    errors[failures] < 1 ? (errors[failures + 1] - errors[failures]) / (1 - errors[failures]) : 1);
        }

        if (waiting[^1].Chance > 0)
            lost += Move(waiting[^1], RaceOf(coming[slot]).Sorts[0], slot, errors[0]);
        for (var missing = waiting.Length - 2; missing >= 0; missing--)
            Move(waiting[missing], waiting[missing + 1], slot, fatal: 0);
        return lost;
    }

    // Moves the stripes that have a symbol on the failing part, and returns the fatal share of them.
    private double Move(Sort from, Sort? to, int slot, double fatal)
    {
        var hit = Math.Min(from.OnPart[slot], from.Chance);
        if (!(hit > 0))
            return 0;
        var failure = coming[slot];
        var elsewhere = from.Chance * from.Symbols - Math.Min(hit * failure.InDomain, from.Chance);
        var taken = from.Symbols > 1 ? Math.Min(hit * (from.Symbols - 1) / elsewhere, 1) : 0;

        // They have no other symbol in its domain.
        Span<double> near = stackalloc double[neighbours.Count];
        for (var index = 0; index < near.Length; index++)
        {
            var other = neighbours[index];
            near[index] = failure.Holds(coming[other])
                ? 0
                : Math.Max(from.OnPart[other] - (coming[other].Holds(failure) ? hit : 0), 0);
            from.OnPart[other] = 0;
        }

        from.Chance -= hit;
        to?.Chance += hit * (1 - fatal);
        for (var other = 0; other < ahead; other++)
        {
            var moved = Math.Min(taken * from.OnPart[other], hit);
            from.OnPart[other] = Math.Min(from.OnPart[other] - moved, from.Chance);
            to?.OnPart[other] += moved * (1 - fatal);
        }

        for (var index = 0; index < near.Length; index++)
            from.OnPart[neighbours[index]] = near[index];
        return hit * fatal;
    }

    private Race RaceOf(PartFailure failure)
    {
        if (races.Count >= FewRaces
            && races.FindLast(race => race.Trigger == failure.Part) is { } latest
            && failure.Hours - latest.Start < Slice * longestRace)
            return latest;
        races.Add(new(
            failure.Hours,
            failure.Part,
            [.. Enumerable.Range(0, stripe.Fatal).Select(failures => new Sort(stripe.Threshold - failures, ahead))]));
        return races[^1];
    }

    /// <summary>The stripes whose repairs one failure began, by the symbols that they have lost since.</summary>
    private sealed record Race(double Start, Holder Trigger, Sort[] Sorts)
    {
        /// <summary>The cumulative hazard of a repair's end.</summary>
        public double Hazard { get; set; }
    }

    /// <summary>Stripes with so many symbols.</summary>
    private sealed class Sort(int symbols, int ahead)
    {
        public int Symbols => symbols;

        /// <summary>That a given stripe is one of them.</summary>
        public double Chance { get; set; }

        /// <summary>For each coming failure: that it is, and has a symbol on that part.</summary>
        public double[] OnPart { get; } = new double[ahead];

        public void Keep(double share)
        {
            Chance *= share;
            foreach (ref var chance in OnPart.AsSpan())
                chance *= share;
        }
    }
}
