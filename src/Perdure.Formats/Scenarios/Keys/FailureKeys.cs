using Perdure.Distributions;
using Perdure.Formats.Text;

namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>failure</c>, of a drive or any other part.</summary>
internal static class FailureKeys
{
    private const int MostBands = 1000, MostFailures = 1_000_000_000;

    private static readonly Section<Band> AgeBand = new Section<Band>("age_band", "{from: 1y, afr: 1.5%}", default)
        .Required(
            "from",
            Values.Time,
            band => band.From,
            (band, age) => band with { From = age },
            "The age at which this rate starts. It holds until the next one does.")
        .Required(
            "afr",
            Values.Percent,
            band => band.Afr,
            (band, afr) => band with { Afr = afr },
            "Failures per part-year at these ages.");

    private static readonly Section<LoadHazard> Load =
        new Section<LoadHazard>("load", "{model: linear, coefficient: 0.001}", new(default, 0))
            .Required(
                "model",
                Values.Choice<HazardModel>(),
                load => load.Model,
                (load, model) => load with { Model = model },
                "Scales the hazard by 1 + c·r or by exp(c·r), at r requests a second to the whole system.")
            .Required(
                "coefficient",
                Values.Number,
                load => load.Coefficient,
                (load, number) => load with { Coefficient = number },
                "The c of the model.");

    private static readonly Section<WeibullEvidence> Fitted = new Section<WeibullEvidence>(
        "fitted",
        "{failures: 40, typical_age: 3y, shape_low: 1.2, shape_high: 1.9}",
        new(0, default, 0, 0))
        .Required(
            "failures",
            Values.Integer(2, MostFailures),
            fit => fit.Failures,
            (fit, count) => fit with { Failures = count },
            "The failures that it was fitted to.")
        .Required(
            "typical_age",
            Values.Time,
            fit => fit.TypicalAge,
            (fit, age) => fit with { TypicalAge = age },
            "The geometric mean of their ages.")
        .Required(
            "shape_low",
            Values.Positive,
            fit => fit.LowShape,
            (fit, shape) => fit with { LowShape = shape },
            "The lower end of the shape's 95% interval.")
        .Required(
            "shape_high",
            Values.Positive,
            fit => fit.HighShape,
            (fit, shape) => fit with { HighShape = shape },
            "Its upper end.");

    public static Shape<Lifetime> Failure { get; } = Family
        .AddKeys(
            new Section<Keys>("failure", "{afr: 1.5%} or {mttf: 1e6h}", new()),
            keys => keys.Family,
            (keys, family) => keys with { Family = family },
            "exponential",
            "weibull",
            "gamma",
            "lognormal")
        .Key(
            "afr",
            Values.Percent,
            keys => keys.Afr,
            (keys, afr) => keys with { Afr = afr },
            "Failures per part-year: one year over the mean life.")
        .Key(
            "mttf",
            Values.Time,
            keys => keys.Mttf,
            (keys, time) => keys with { Mttf = time },
            "In place of afr: the mean life.")
        .Key(
            "scale",
            Values.Time,
            keys => keys.Scale,
            (keys, time) => keys with { Scale = time },
            "Weibull only, in place of afr: the age by which 63.2% have failed.")
        .Key(
            "afr_by_age",
            new ListOf<Band>(AgeBand),
            keys => keys.Bands,
            (keys, bands) => keys with { Bands = bands },
            "In place of all the others: a bathtub curve, as rates by rising age from 0.")
        .Key(
            "model",
            Values.Text,
            keys => keys.Model,
            (keys, name) => keys with { Model = name },
            "In place of afr: a built-in drive model, such as ST16000NM001G, whose field rate is used.")
        .Key(
            "failures",
            Values.Integer(0, MostFailures),
            keys => keys.Failures,
            (keys, count) => keys with { Failures = count },
            "In place of afr: the failures counted in drive_days, which also give the rate's uncertainty.")
        .Key(
            "drive_days",
            Values.Positive,
            keys => keys.DriveDays,
            (keys, days) => keys with { DriveDays = days },
            "The running time in which failures were counted.")
        .Key(
            "fitted",
            Fitted,
            keys => keys.Evidence,
            (keys, fit) => keys with { Evidence = fit },
            "Weibull only: how uncertain the law is, as perdure fit writes it.")
        .Key(
            "load",
            Load,
            keys => keys.Load,
            (keys, load) => keys with { Load = load },
            "How the workload raises the hazard. Default: it does not.")
        .Alternatives("afr", "mttf", "scale", "afr_by_age", "model", "failures")
        .Alternatives("afr", "mttf", "scale", "afr_by_age", "model", "drive_days")
        .Replaces("model", ["distribution", "shape", "sigma", "fitted"])
        .Replaces("failures", ["distribution", "shape", "sigma", "fitted"])
        .Replaces("afr_by_age", ["distribution", "shape", "sigma", "fitted"])
        .Replaces("distribution", ["fitted"])
        .Replaces("shape", ["fitted"])
        .Replaces("afr", ["fitted"])
        .Replaces("mttf", ["fitted"])
        .Replaces("scale", ["fitted"])
        .As(
            keys => (Counted(keys) ?? new Lifetime(Read(keys))) with
            {
                Load = keys.Load,
                Evidence = CheckedEvidence(keys),
                IsByScale = keys.Scale is not null,
            },
            lifetime => Write(lifetime) with { Load = lifetime.Load, Evidence = lifetime.Evidence });

    private static WeibullEvidence? CheckedEvidence(Keys keys) => keys switch
    {
        { Evidence: null } => null,
        { Family.Name: not "weibull" } => throw new ScenarioException(
            "fitted",
            "Only a weibull distribution has this.",
            "For a constant rate, give failures and drive_days."),
        { Evidence.TypicalAge.Hours: 0 } => throw new ScenarioException("fitted.typical_age", "Expected a time above 0."),
        { Evidence: var fit } when fit.LowShape <= keys.Family.Shape && keys.Family.Shape <= fit.HighShape => fit,
        _ => throw new ScenarioException(
            "fitted",
            "The shape is not between shape_low and shape_high.",
            "Leave fitted out if you have changed the law."),
    };

    private static Keys Write(Lifetime lifetime) => lifetime switch
    {
        { Model: { } model } => new() { Model = model.Name },
        { Count: var (failures, days) } => new() { Failures = (int)failures, DriveDays = days },
        { IsByScale: true, Hours: Weibull weibull } =>
            new() { Family = Family.Of(weibull), Scale = Duration.FromHours(weibull.Scale) },
        _ => Write(lifetime.Hours),
    };

    private static Lifetime? Counted(Keys keys)
    {
        if (keys is { Model: null, Failures: null, DriveDays: null })
            return null;
        var key = keys.Model is not null ? "model" : keys.Failures is not null ? "failures" : "drive_days";
        if (keys
                is not { Afr: null, Mttf: null, Scale: null, Bands: null, Family: { Name: null or "exponential", Shape: null, Sigma: null } }
            || keys is { Model: not null } and not { Failures: null, DriveDays: null })
        {
            throw new ScenarioException(
                key,
                $"{key} gives a constant failure rate of its own, and so takes no other rate or shape.",
                "Keep one of them.");
        }

        if (keys.Model is { } name)
        {
            if (DriveModels.Find(name) is { } found)
                return Lifetime.FromModel(found);
            var nearest = Spelling.Nearest(name, DriveModels.All.Select(model => model.Name)) ?? DriveModels.All[0].Name;
            throw new ScenarioException(
                key,
                $"'{SafeText.Shorten(name)}' is not a built-in model.",
                $"Give an afr, or one of the models that perdure fit --built-in lists, such as {nearest}.");
        }

        return keys is { Failures: { } failures, DriveDays: { } days }
            ? Lifetime.FromCount(new(failures, days))
            : throw new ScenarioException(
                key,
                "failures and drive_days go together.",
                "Give both, as in {failures: 12, drive_days: 365000}.");
    }

    private static Distribution Read(Keys keys)
    {
        var given = new (string Key, object? Value)[]
        {
            ("afr", keys.Afr),
            ("mttf", keys.Mttf),
            ("scale", keys.Scale),
            ("afr_by_age", keys.Bands),
        }
            .Where(key => key.Value is not null)
            .Select(key => key.Key)
            .ToArray();
        if (given.Length != 1)
        {
            throw given.Length == 0
                ? new("", "No failure rate is given.", "Add afr: 1.5% or mttf: 1e6h.")
                : new ScenarioException(given[1], $"Both {given[0]} and {given[1]} give the failure rate.", "Keep one of them.");
        }

        keys.Family.Check();
        if (keys.Bands is { } bands)
        {
            return keys.Family.Name is null
                ? Bathtub(bands)
                : throw new ScenarioException(
                    "distribution",
                    "afr_by_age is a distribution of its own.",
                    "Keep one of them.");
        }

        if ((keys.Mttf ?? keys.Scale)?.Hours == 0)
            throw new ScenarioException(given[0], "Expected a time above 0.");
        if (keys.Scale is { } scale)
        {
            return keys.Family is { Name: "weibull", Shape: { } shape }
                ? new Weibull(shape, scale.Hours)
                : throw new ScenarioException(
                    "scale",
                    "Only a weibull distribution has a scale.",
                    "Give the mean life as mttf.");
        }

        var mean = keys.Mttf?.Hours ?? Duration.HoursPerYear / keys.Afr!.Value;
        return (double.IsFinite(mean) ? keys.Family.WithMean(mean) : null) ?? new Exponential(mean);
    }

    private static Bathtub Bathtub(IReadOnlyList<Band> bands)
    {
        if (bands is not [{ From.Hours: 0 }, ..])
        {
            throw new ScenarioException(
                "afr_by_age",
                "The rates must start at age 0.",
                "Begin with a band such as {from: 0y, afr: 2%}.");
        }

        if (bands.Count > MostBands)
        {
            throw new ScenarioException(
                "afr_by_age",
                $"There are more than the limit of {Words.Count(MostBands)} bands.",
                "Merge neighbouring ones.");
        }

        for (var i = 1; i < bands.Count; i++)
        {
            if (bands[i].From.Hours <= bands[i - 1].From.Hours)
            {
                throw new ScenarioException(
                    $"afr_by_age.{i}.from",
                    $"Expected an age above {bands[i - 1].From}.",
                    "List the bands by rising age.");
            }
        }

        return bands[^1].Afr > 0
            ? new([.. bands.Select(band => (band.From.Hours, band.Afr / Duration.HoursPerYear))])
            : throw new ScenarioException(
                $"afr_by_age.{bands.Count - 1}.afr",
                "The last rate holds for ever, so it must be above 0%.");
    }

    private static Keys Write(Distribution hours)
    {
        var mean = Duration.FromHours(hours.Mean);
        var afr = Duration.HoursPerYear / hours.Mean;
        return hours switch
        {
            Bathtub bathtub => new()
            {
                Bands = [.. bathtub.Bands.Select(band =>
                    new Band(Duration.FromHours(band.FromHours), band.FailuresPerHour * Duration.HoursPerYear))],
            },
            Exponential when afr == 0 || Values.SpellPercent(afr).Length <= Math.Max(8, Values.Spell(mean).Length) =>
                new() { Afr = afr },
            Exponential => new() { Mttf = mean },
            Weibull weibull when Values.Spell(Duration.FromHours(weibull.Scale)).Length < Values.Spell(mean).Length =>
                new() { Family = Family.Of(hours), Scale = Duration.FromHours(weibull.Scale) },
            _ => new() { Family = Family.Of(hours), Mttf = mean },
        };
    }

    private readonly record struct Band(Duration From, double Afr);

    private sealed record Keys(
        Family Family = default,
        double? Afr = null,
        Duration? Mttf = null,
        Duration? Scale = null,
        IReadOnlyList<Band>? Bands = null,
        LoadHazard? Load = null)
    {
        public string? Model { get; init; }

        public int? Failures { get; init; }

        public double? DriveDays { get; init; }

        public WeibullEvidence? Evidence { get; init; }
    }
}
