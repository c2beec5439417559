using Perdure.Formats.Results;
using Perdure.Studies.Designs;

namespace Perdure.Studies;

/// <summary>
/// What a design must achieve, with the whole 95% interval of each figure. A limit that is null does not apply.
/// </summary>
/// <remarks>It needs a limit on the risk: the nines, a loss, or parts to survive. No limit is negative.</remarks>
public sealed record Goal
{
    internal const string NinesKey = "nines", UsableKey = "min_usable_bytes";

    /// <summary>The fewest annual nines.</summary>
    public double? Nines { get; init; }

    /// <summary>
    /// Whether those are the nines of one object, as vendors quote them. By default they are the whole system's.
    /// </summary>
    public bool IsPerObject { get; init; }

    /// <summary>The largest share of the data lost a year, both in the long run and within the mission.</summary>
    public double? MaxEafdl { get; init; }

    /// <summary>The largest mean loss per event. It needs a drive capacity.</summary>
    public DataSize? MaxLoss { get; init; }

    /// <summary>The same as a share of the data, up to 1.</summary>
    public double? MaxLossFraction { get; init; }

    /// <summary>Each on its own: any so many parts of that level can be lost together. None by default.</summary>
    public IReadOnlyList<Tolerance> Survives { get; init => field = ValueList.Of(value); } = [];

    /// <summary>The least usable capacity. It needs a drive capacity.</summary>
    public DataSize? MinUsable { get; init; }

    /// <summary>The fewest small requests a second that the healthy system must be able to serve.</summary>
    public double? MinIops { get; init; }

    internal NinesKind Kind => IsPerObject ? NinesKind.Object : NinesKind.System;

    internal double? MaxLossBytes => MaxLoss?.Bytes;

    internal double? MinUsableBytes => MinUsable?.Bytes;

    /// <summary>The figures that the limits need.</summary>
    internal Metrics Metrics => Metrics.LossProbability | (NeedsAmounts ? Metrics.Eafdl : 0);

    /// <summary>What follows a number of its nines.</summary>
    internal string Unit => Kind == NinesKind.Object ? "nines per object" : "nines";

    private bool NeedsAmounts => Kind == NinesKind.Object || (MaxEafdl ?? MaxLossBytes ?? MaxLossFraction) is not null;

    /// <summary>Those of the kind that the goal names.</summary>
    internal Estimate? NinesOf(Assessment assessment) => Assessments.Nines.Of(assessment.Result, Kind);

    /// <summary>A check for each limit, the nines first.</summary>
    internal IEnumerable<Check> Checks(Assessment assessment)
    {
        var result = assessment.Result;

        // The amounts are missing where a loss is impossible, or too unlikely for a number to hold.
        var nothing = assessment.Nines is { Low: > 200 } ? Estimate.Exactly(0) : (Estimate?)null;
        var ninesName = Kind == NinesKind.Object ? "nines per object" : "annual nines";
        if (Nines is { } fewest)
        {
            yield return new(NinesKey, ninesName, NinesOf(assessment), fewest, IsCeiling: false, Figures.Nines)
            {
                Doubt = result.DoubtOf(Kind),
            };
        }

        var ofAmounts = result.DoubtOf(Metrics.Eafdl);
        if (MaxEafdl is { } eafdl)
        {
            var isMissionWorse = result.AnnualFractionLost?.Value > result.Eafdl?.Value;
            var name = isMissionWorse ? "share lost a year in the mission" : "EAFDL";
            yield return new(
                "max_eafdl",
                name,
                WorseShareLost(result) ?? nothing,
                eafdl,
                IsCeiling: true,
                share => Words.Number(share))
            {
                Doubt = ofAmounts,
            };
        }

        if (MaxLossBytes is { } bytes)
        {
            yield return new(
                "max_loss_bytes",
                "loss per event",
                result.BytesLostPerEvent ?? nothing,
                bytes,
                IsCeiling: true,
                Words.Size)
            {
                Doubt = ofAmounts,
            };
        }

        if (MaxLossFraction is { } fraction)
        {
            yield return new(
                "max_loss_fraction",
                "loss per event",
                result.FractionLostPerEvent ?? nothing,
                fraction,
                IsCeiling: true,
                share => Words.Percent(share))
            {
                Doubt = ofAmounts,
            };
        }

        foreach (var (level, count) in Survives)
        {
            yield return new(
                "survive." + level,
                $"{Words.Plural(level)} survived",
                Estimate.Exactly(result.FaultTolerance.FirstOrDefault(each => each.Level == level).Count),
                count,
                IsCeiling: false,
                parts => Words.Number(parts))
            {
                Doubt = result.Doubts.FirstOrDefault(doubt => doubt.Kind == DoubtKind.Input),
            };
        }

        if (MinUsableBytes is { } usable)
        {
            yield return new(
                UsableKey,
                "usable capacity",
                Estimate.Exactly(result.UsableCapacity?.Bytes ?? 0),
                usable,
                IsCeiling: false,
                Words.Size);
        }

        if (MinIops is { } iops)
        {
            yield return new(
                "min_iops",
                "IOPS",
                Estimate.Exactly(assessment.Iops),
                iops,
                IsCeiling: false,
                rate => Words.Number(rate));
        }
    }

    /// <summary>How a system stands to the goal: the worst verdict of any limit.</summary>
    public Verdict Judge(Assessment assessment) =>
        Checks(Arguments.NotNull(assessment)).Select(check => check.Verdict).DefaultIfEmpty().Max();

    /// <summary>Whether a longer run could well change the verdict.</summary>
    internal bool IsClose(Assessment assessment) =>
        Checks(assessment).Select(check => (check.Widened with { Doubt = null }).Verdict).Max() == Verdict.Undecided;

    /// <summary>Such as "11 nines, surviving any 2 racks and at least 10 PB usable".</summary>
    public override string ToString() => Words.List(new[]
    {
        Nines is { } nines ? $"{Words.Number(nines, 6)} {Unit}" : null,
        MaxEafdl is { } eafdl ? $"an EAFDL of at most {Words.Number(eafdl)}" : null,
        MaxLossBytes is { } bytes ? $"at most {Words.Size(bytes)} lost per event" : null,
        MaxLossFraction is { } fraction ? $"at most {Words.Percent(fraction)} lost per event" : null,
        Survives.Count > 0
            ? $"survival of any {Words.List(Survives.Select(each => Words.Count(each.Count, each.Level)), "or")}"
            : null,
        MinUsableBytes is { } usable ? $"at least {Words.Size(usable)} usable" : null,
        MinIops is { } iops ? $"at least {Words.Number(iops)} IOPS" : null,
    }.OfType<string>());

    internal void Validate()
    {
        if ((Nines ?? MaxEafdl ?? MaxLossBytes ?? MaxLossFraction) is null && Survives.Count == 0)
            throw new ScenarioException("", "Give the target, as in --nines 11 or --survive node=2.");
        double?[] limits = [Nines, MaxEafdl, MaxLossBytes, MaxLossFraction, MinUsableBytes, MinIops];
        if (limits.OfType<double>().Any(limit => !double.IsFinite(limit) || limit < 0) || MaxLossFraction > 1)
        {
            throw new ScenarioException(
                "",
                $"A limit is out of range in: {this}.",
                "Give finite numbers from 0 up, and a share of at most 1.");
        }

        if (Survives.Any(limit => limit.Level is null || limit.Count < 1))
            throw new ScenarioException("", "Parts to survive need a level, and a count from 1 up.");
    }

    // End by end. A share of the mission that was not estimated is bounded by the chance of any loss.
    private static Estimate? WorseShareLost(Result result)
    {
        var years = result.Scenario.MissionHours / Duration.HoursPerYear;
        var mission = result.AnnualFractionLost ?? new(0, 0, result.LossProbability?.High / years ?? 0);
        return result.Eafdl is var (value, low, high)
            ? new(Math.Max(value, mission.Value), Math.Max(low, mission.Low), Math.Max(high, mission.High))
            : null;
    }
}

/// <summary>How a system stands to a goal, from best to worst.</summary>
public enum Verdict
{
    /// <summary>The whole interval is within the limit.</summary>
    Met,

    /// <summary>The interval lies on both sides of the limit, or the figure is unknown or in doubt.</summary>
    Undecided,

    /// <summary>The whole interval is beyond the limit.</summary>
    Missed,
}
