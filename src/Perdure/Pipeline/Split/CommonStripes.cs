using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>The outer stripes that every setback so far has taken a symbol from, as repairs work them off.</summary>
/// <remarks>
/// Only they can be lost to the fewest setbacks, and as they miss most, shared bandwidth goes to them alone. A repair on a clock
/// of its own sweeps in stripe order, so of several the one that is furthest on counts. Counts are means, and may be far below
/// one. Times are from now.
/// </remarks>
internal sealed class CommonStripes(OuterGeometry geometry)
{
    private readonly List<Sweep> sweeps = [];
    private int missing;
    private double setsDown;
    private double reach = 1;

    // Those that the repairs know of, and the share of these that cannot in fact be decoded.
    private double queued = geometry.Stripes;
    private double lostShare = 1;

    // The part of the order of stripes, from its end, within which they lie whatever the sweeps have left.
    private double tail = 1;

    private double errorSize = 1;
    private bool hasErrors;

    // Of the shared repair that starts first.
    private double noticedIn = double.PositiveInfinity;
    private double stripeHours;
    private double drainHours;

    /// <summary>Until shared bandwidth has restored the first of them.</summary>
    public double HoursUntouched { get; private set; } = double.PositiveInfinity;

    /// <summary>Until none is left.</summary>
    public double HoursLeft
    {
        get
        {
            var left = HoursUntouched + drainHours;
            foreach (var sweep in sweeps)
                left = Math.Min(left, sweep.Start + sweep.Hours);
            return left;
        }
    }

    /// <summary>The mean number of stripes that are lost now, or with sector errors, of places in them.</summary>
    private double Count => queued * lostShare * Unswept();

    /// <summary>The chance that there is any.</summary>
    public double Chance => geometry.IsAligned && !hasErrors ? 1 : -Precise.ExpM1(-Count);

    /// <summary>Their mean share of all the system's data.</summary>
    public double ShareOfData => Count * errorSize / geometry.Stripes / geometry.Pools;

    /// <summary>Returns the number of sets or parts that it could have befallen.</summary>
    public double Add(Setback setback, double share)
    {
        var (places, held) = geometry.Next(setback, missing, reach);
        var isFirst = missing == 0;
        missing += setback.Symbols;
        reach *= held;
        queued *= held;

        var repaired = setback.RepairsLostOnly ? share : 1;
        if (geometry.IsAligned)
        {
            tail = Math.Min(tail, share);
        }
        else
        {
            queued *= repaired;
            lostShare *= share / repaired;
        }

        if (setback.IsError)
            AddErrors(setback);
        else
            StartRepair(setback, repaired, isFirst);
        return places;
    }

    /// <summary>Lets less than <see cref="HoursLeft"/> pass, once between two setbacks.</summary>
    public void Wait(double hours)
    {
        if (hours > HoursUntouched)
            queued *= Math.Max(1 - (hours - HoursUntouched) / drainHours, 0);
        noticedIn = Math.Max(noticedIn - hours, 0);
        for (var index = 0; index < sweeps.Count; index++)
            sweeps[index] = sweeps[index] with { Start = sweeps[index].Start - hours };
    }

    // Nobody knows of them, so they change no repair. Those of a second set must lie in the same place of a stripe.
    private void AddErrors(Setback errors)
    {
        lostShare *= errors.ErrorsPerStripe * errorSize;
        errorSize = errors.ErrorSize;
        hasErrors = true;
    }

    private void StartRepair(Setback setback, double repaired, bool isFirst)
    {
        setsDown += setback.Sets;
        var turn = setback.RepairHours / geometry.StripesPerSet;
        if (!setback.IsShared)
        {
            var start = setback.WaitHours + setback.Turns * turn;
            sweeps.Add(new(start, setback.RepairHours * repaired, geometry.IsAligned ? repaired : 1));
        }
        else if (setback.WaitHours < noticedIn)
        {
            noticedIn = setback.WaitHours;
            stripeHours = turn;
        }

        // The stripes that several setbacks have in common are a Poisson number.
        var turns = isFirst || setback.Turns == 0 ? setback.Turns : 1;
        var each = stripeHours * geometry.Slowdown(reach, setsDown);
        HoursUntouched = noticedIn + turns * each;
        drainHours = queued * Unswept() * each;
    }

    private double Unswept()
    {
        var left = tail;
        foreach (var sweep in sweeps)
            left = Math.Min(left, sweep.Start < 0 ? sweep.Extent * Math.Max(1 + sweep.Start / sweep.Hours, 0) : sweep.Extent);
        return left;
    }

    /// <param name="Start">Negative once it is under way.</param>
    /// <param name="Hours">Its length.</param>
    /// <param name="Extent">The part of the order of stripes that it goes through, up to the end.</param>
    private readonly record struct Sweep(double Start, double Hours, double Extent);
}
