using System.Runtime.InteropServices;
using Perdure.Numerics;

namespace Perdure.Fitting;

/// <summary>How many drives were at risk, and how many failed, at every age. All estimates by age start from it.</summary>
internal sealed class RiskSet
{
    private static readonly double[] BandHours = [1, 24, 168, 730, 2190, 4380, Duration.HoursPerYear];

    public RiskSet(IEnumerable<Spell> spells)
    {
        var changes = new Dictionary<double, (long Joined, long Failed)>();
        foreach (var spell in spells)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(changes, spell.EntryHours, out _).Joined += spell.Count;
            ref var exit = ref CollectionsMarshal.GetValueRefOrAddDefault(changes, spell.ExitHours, out _);
            exit.Joined -= spell.Count;
            exit.Failed += spell.Failed ? spell.Count : 0;
        }

        double[] ages = [.. changes.Keys];
        Array.Sort(ages);
        Steps = new Step[ages.Length];
        var atRisk = 0L;
        for (var i = 0; i < ages.Length; i++)
        {
            var (joined, failed) = changes[ages[i]];
            Steps[i] = new Step(ages[i], atRisk, failed);
            atRisk += joined;
            Failures += failed;
        }
    }

    /// <summary>In rising order of age.</summary>
    public Step[] Steps { get; }

    public long Failures { get; }

    /// <summary>
    /// The Kaplan-Meier curve at each age with a failure. The interval is Greenwood's variance on the log-log scale
    /// (Kalbfleisch and Prentice, 2002, section 1.4). With left truncation, survival is from the youngest age watched.
    /// </summary>
    public List<SurvivalPoint> KaplanMeier()
    {
        var curve = new List<SurvivalPoint>();
        double logSurvival = 0, variance = 0;
        foreach (var (age, atRisk, failed) in Steps.Where(step => step.Failed > 0))
        {
            if (failed == atRisk)
            {
                // Greenwood's variance has no value at zero; the binomial bound for no survivors stands in.
                var most = Math.Exp(logSurvival) * (1 - Math.Pow(Confidence.Tail, 1.0 / atRisk));
                curve.Add(new(age, atRisk, failed, new(0, 0, most)));
                break;
            }

            logSurvival += Numerics.Precise.Log1P(-(double)failed / atRisk);
            variance += (double)failed / atRisk / (atRisk - failed);
            var spread = Math.Exp(Confidence.Z * Math.Sqrt(variance) / -logSurvival);
            var survival = new Estimate(Math.Exp(logSurvival), Math.Exp(logSurvival * spread), Math.Exp(logSurvival / spread));
            curve.Add(new(age, atRisk, failed, survival));
        }

        return curve;
    }

    /// <summary>
    /// Failures and running time in equal bands of age: years, or the widest shorter unit that gives a few bands.
    /// </summary>
    public List<AgeBand> Bands()
    {
        var bands = new List<AgeBand>();
        if (Steps.Length == 0)
            return bands;
        var span = Steps[^1].Hours - Steps[0].Hours;
        var width = BandHours.LastOrDefault(hours => span >= 3 * hours, BandHours[0]);
        while (span > 30 * width)
            width *= 2;

        for (var i = 1; i < Steps.Length; i++)
        {
            var (end, atRisk, failed) = Steps[i];
            for (var from = Steps[i - 1].Hours; atRisk > 0 && from < end;)
            {
                var start = Math.Floor(from / width) * width;
                var to = Math.Min(end, start + width);
                if (bands.Count == 0 || bands[^1].FromHours != start)
                    bands.Add(new(start, start + width, default));
                var sum = bands[^1].Count;
                bands[^1] = bands[^1] with
                {
                    Count = new(sum.Failures + (to == end ? failed : 0), sum.DriveDays + atRisk * (to - from) / 24),
                };
                from = to;
            }
        }

        return bands;
    }

    /// <summary>
    /// An age at which the set changes, the drives at risk since the step before, and how many of them failed here.
    /// </summary>
    internal readonly record struct Step(double Hours, long AtRisk, long Failed);
}

internal readonly record struct SurvivalPoint(double Hours, long AtRisk, long Failures, Estimate Survival);

internal readonly record struct AgeBand(double FromHours, double ToHours, FailureCount Count);
