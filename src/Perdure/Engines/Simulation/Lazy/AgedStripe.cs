using System.Numerics.Tensors;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>The symbols of one stripe, each with the ages of the parts that hold it and the time when it will be lost.</summary>
internal sealed class AgedStripe
{
    private readonly LazyStripe stripe;
    private readonly RandomStream random;
    private readonly Symbol[] symbols;
    private readonly double[] lostAt;
    private readonly double[] byFailures;

    public AgedStripe(LazyStripe stripe, RandomStream random)
    {
        this.stripe = stripe;
        this.random = random;
        var mostHolders = stripe.Places.Max(place => place.Holders.Length);
        symbols = [.. Enumerable.Range(0, stripe.Code.Width)
            .Select(position => new Symbol(position % stripe.Places.Count, mostHolders))];
        lostAt = new double[symbols.Length];
        byFailures = new double[stripe.Fatal + 1];
    }

    /// <summary>When the wait for the threshold ends.</summary>
    public double Reached => symbols[stripe.Waited - 1].LostAt;

    /// <summary>The part whose failure ends it.</summary>
    public Holder Trigger => HoldersOf(symbols[stripe.Waited - 1])[symbols[stripe.Waited - 1].First];

    /// <summary>The places of the symbols that are missing then.</summary>
    public IEnumerable<int> PlacesMissing => symbols.Take(stripe.Waited).Select(symbol => symbol.Place);

    /// <summary>Makes it whole at time 0, and waits for the threshold.</summary>
    public void Start()
    {
        foreach (var symbol in symbols)
            Write(symbol, 0);
        Sort();
    }

    /// <summary>
    /// The same, given that some random symbols reach the threshold before a deadline, and the others outlast them.
    /// </summary>
    public void StartForced(double deadline)
    {
        random.Shuffle<Symbol>(symbols);
        foreach (var (index, symbol) in symbols.Index())
        {
            Write(symbol, 0);
            symbol.LostAt = double.PositiveInfinity;
            if (index < stripe.Waited)
                Force(symbol, deadline);
        }

        Sort();
    }

    /// <summary>The cumulative hazard of the symbols that are left at the threshold, from the start until then.</summary>
    public double HazardOfSurvivors() => symbols.Skip(stripe.Waited).Sum(symbol => Hazard(symbol, 0, Reached));

    /// <summary>
    /// The chances, given the ages at the threshold, of a loss by this time: to failures alone, or else to bad sectors.
    /// </summary>
    public (double Outright, double ToErrors) Risk(double hours)
    {
        Array.Clear(byFailures);
        byFailures[0] = 1;
        for (var index = stripe.Waited; index < symbols.Length; index++)
        {
            var chance = -Precise.ExpM1(-Hazard(symbols[index], Reached, hours));
            for (var failures = Math.Min(index - stripe.Waited, stripe.Fatal - 1); failures >= 0; failures--)
            {
                byFailures[failures + 1] += chance * byFailures[failures];
                byFailures[failures] *= 1 - chance;
            }
        }

        return (byFailures[^1], TensorPrimitives.Dot<double>(byFailures.AsSpan(0, stripe.Fatal), stripe.ErrorChances));
    }

    /// <summary>When this path loses data, if it does before its repair ends.</summary>
    public double? LossBefore(double repaired)
    {
        var luck = random.Uniform();
        for (var failures = 0; failures <= stripe.Fatal && symbols[stripe.Waited - 1 + failures].LostAt <= repaired; failures++)
        {
            if (failures == stripe.Fatal || luck < stripe.ErrorChances[failures])
                return symbols[stripe.Waited - 1 + failures].LostAt;
        }

        return null;
    }

    /// <summary>Restores all that are missing, and waits for the threshold again.</summary>
    public void Restore(double now)
    {
        foreach (var symbol in symbols)
        {
            if (symbol.LostAt <= now)
                Write(symbol, now);
        }

        Sort();
    }

    private Holder[] HoldersOf(Symbol symbol) => stripe.Places[symbol.Place].Holders;

    private void Sort()
    {
        for (var index = 0; index < symbols.Length; index++)
            lostAt[index] = symbols[index].LostAt;
        Array.Sort(lostAt, symbols);
    }

    private double Hazard(Symbol symbol, double from, double to)
    {
        var hazard = 0.0;
        var holders = HoldersOf(symbol);
        for (var index = 0; index < holders.Length; index++)
            hazard += Hazard(holders[index], symbol.Born[index], from, to);
        return hazard;
    }

    private static double Hazard(Holder holder, double born, double from, double to) => holder.Ages
        ? Math.Max(holder.Life.CumulativeHazard(to - born) - holder.Life.CumulativeHazard(from - born), 0)
        : (to - from) / holder.Life.Mean;

    private void Write(Symbol symbol, double now)
    {
        if (stripe.IsSpread)
            symbol.Place = DrawPlace();
        var holders = HoldersOf(symbol);
        for (var index = 0; index < holders.Length; index++)
        {
            var holder = holders[index];
            if (now == 0 || (stripe.IsSpread && holder.Ages))
            {
                // The part in a random place is the latest of those that have replaced one another there.
                symbol.Born[index] = -holder.Age;
                symbol.Fails[index] = FirstFailure(holder, random.Exponential());
                while (symbol.Fails[index] <= now)
                    Replace(symbol, index, holder, symbol.Fails[index]);
            }
            else if (stripe.IsSpread || symbol.Fails[index] <= now)
            {
                Replace(symbol, index, holder, now);
            }
        }

        symbol.FindFirst(holders.Length);
    }

    private void Replace(Symbol symbol, int index, Holder holder, double now)
    {
        symbol.Born[index] = now;
        symbol.Fails[index] = now + holder.Life.Sample(random);
    }

    private static double FirstFailure(Holder holder, double hazard) =>
        Math.Max(holder.Life.TimeAt(holder.Life.CumulativeHazard(holder.Age) + hazard) - holder.Age, double.Epsilon);

    // Each holder in turn fails in time with its chance given that one of those left does. After one has, the rest are free.
    private void Force(Symbol symbol, double deadline)
    {
        var holders = HoldersOf(symbol);
        var left = Hazard(symbol, 0, deadline);
        for (var index = 0; index < holders.Length; index++)
        {
            var own = Hazard(holders[index], symbol.Born[index], 0, deadline);
            var chance = -Precise.ExpM1(-own);
            if (index == holders.Length - 1 || random.Uniform() * -Precise.ExpM1(-left) < chance)
            {
                symbol.Fails[index] = FirstFailure(holders[index], -Precise.Log1P(-chance * random.Uniform()));
                break;
            }

            symbol.Fails[index] = double.PositiveInfinity;
            left -= own;
        }

        symbol.FindFirst(holders.Length);
    }

    private int DrawPlace()
    {
        var place = 0;
        for (var left = random.Uniform() - stripe.Places[0].Share; left > 0 && place < stripe.Places.Count - 1; left -= stripe.Places[place].Share)
            place++;
        return place;
    }

    private sealed class Symbol(int place, int holders)
    {
        public int Place { get; set; } = place;

        public double[] Born { get; } = new double[holders];

        public double[] Fails { get; } = new double[holders];

        /// <summary>The holder that fails first.</summary>
        public int First { get; private set; }

        public double LostAt { get; set; }

        public void FindFirst(int count)
        {
            First = 0;
            for (var index = 1; index < count; index++)
            {
                if (Fails[index] < Fails[First])
                    First = index;
            }

            LostAt = Fails[First];
        }
    }
}
