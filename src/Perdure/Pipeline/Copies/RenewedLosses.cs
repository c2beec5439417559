using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>The losses of some like, independent groups, each of which starts again once it has been restored.</summary>
internal sealed record RenewedLosses : LossSource
{
    // Less likely losses recur too seldom to move a figure's fifth digit.
    private const double TooRareToRecur = 1e-6;

    private readonly RisingCurve first;
    private readonly RisingCurve restored;
    private readonly double restoreHours;
    private readonly int groups;

    /// <param name="first">One group's cumulative hazard from the start.</param>
    /// <param name="restored">The same from the end of a restore.</param>
    /// <param name="restoreHours">May be infinite.</param>
    /// <param name="groups">How many there are.</param>
    /// <param name="sizes">What a loss takes.</param>
    public RenewedLosses(
        RisingCurve first,
        RisingCurve restored,
        double restoreHours,
        int groups,
        IReadOnlyList<(double, LostPart)> sizes)
        : base(Renewals(first.Map(Chance), restored.Map(Chance), restoreHours).Map(count => count * groups), sizes)
    {
        this.first = first;
        this.restored = restored;
        this.restoreHours = restoreHours;
        this.groups = groups;
    }

    /// <summary>The chance of some loss by each time.</summary>
    public RisingCurve Any => first.Map(hazard => Chance(hazard * groups));

    public override double Draw(List<double> times, double? given, RandomStream random)
    {
        // The groups' first losses come in order, so that those without any cost nothing.
        var hazard = 0.0;
        for (var left = given is null ? groups : groups - 1; left > 0; left--)
        {
            hazard += random.Exponential() / left;
            if (hazard >= first.End)
                break;
            times.Add(first.TimeOf(hazard));
            AddAfter(times[^1], times, random);
        }

        if (given is not { } hours)
            return 1;
        AddAfter(hours, times, random);
        return hours <= restoreHours ? 1 : groups * HazardAfterPast(hours, times, random) / Mean.Slope(hours);
    }

    private static double Chance(double hazard) => -Precise.ExpM1(-hazard);

    // Solves M(t) = F(t) + ∫ G(t − R − s) dM(s), where F is the law of the first loss, R the restore time and G the law
    // of the time from a restore to the next loss. M is taken to be straight between the times.
    private static RisingCurve Renewals(RisingCurve first, RisingCurve restored, double restoreHours)
    {
        var times = first.Times;
        if (Math.Max(first.End, restored.End) < TooRareToRecur || restoreHours >= times[^1])
            return first;
        var losses = new double[times.Length];
        for (var now = 1; now < times.Length; now++)
        {
            var latest = times[now] - restoreHours;
            var known = first.At(times[now]);
            for (var step = 1; step < now; step++)
                known += (losses[step] - losses[step - 1]) * restored.Mean(latest - times[step], latest - times[step - 1]);
            var again = restored.Mean(latest - times[now], latest - times[now - 1]);
            losses[now] = losses[now - 1] + Math.Max(known - losses[now - 1], 0) / (1 - again);
        }

        return new(times, losses);
    }

    private void AddAfter(double loss, List<double> times, RandomStream random)
    {
        while (true)
        {
            loss += restoreHours + restored.TimeOf(random.Exponential());
            if (loss > first.Times[^1])
                return;
            times.Add(loss);
        }
    }

    // Adds one group's losses before a time, and returns its hazard then: none if it is waiting to be restored.
    private double HazardAfterPast(double hours, List<double> times, RandomStream random)
    {
        var law = first;
        for (var start = 0.0; start < hours; law = restored)
        {
            var loss = start + law.TimeOf(random.Exponential());
            if (loss >= hours)
                return law.Slope(hours - start);
            times.Add(loss);
            start = loss + restoreHours;
        }

        return 0;
    }
}
