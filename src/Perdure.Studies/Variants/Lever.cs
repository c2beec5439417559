using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Formats;
using Perdure.Formats.Scenarios;
using Perdure.Validation;

namespace Perdure.Studies.Variants;

/// <summary>
/// An input that can be made better or worse by a factor: one key, or several that move together, as those of each
/// drive type do.
/// </summary>
internal sealed partial class Lever
{
    private const string FailureRate = "failure rate", Lifetime = "lifetime";

    private static readonly Rule[] Rules =
    [
        new(@"failure\.(?:afr_by_age\.[0-9]+\.)?afr", "the {0} " + FailureRate, Scale.Lower),
        new(@"failure\.(?:mttf|scale)", "the {0} " + Lifetime, Scale.Higher),
        new(@"repair\.(?:time|min|max)", "the {0} repair time", Scale.Lower) { SpeedsRepair = true },
        new(@"repair\.bandwidth", "the rebuild bandwidth", Scale.Higher) { SpeedsRepair = true },
        new(@"repair\.replacement", "the wait for a new {0}", Scale.Lower) { SpeedsRepair = true },
        new("capacity", "the drive capacity", Scale.Lower),
        new("age", "the drives' age", Scale.Lower),
        new("coverage", "the share of faults not covered", Scale.Remainder),
        new("prediction", "the share of faults not predicted", Scale.Remainder),
        new(@"sector_errors\.(?:bit_error_rate|(?:write_error_)?probability|latent_rate)", "the sector error rate", Scale.Lower),
        new(@"sector_errors\.scrub\.period", "the scrub period", Scale.Lower),
        new(@"repair\.detection_delay", "the detection delay", Scale.Lower, IsOfPart: false) { SpeedsRepair = true },
        new(@"repair\.(node|rack)_bandwidth", "the bandwidth of a {0}", Scale.Higher, IsOfPart: false) { SpeedsRepair = true },
        new(@"spares\.count", "the number of spares", Scale.Count, IsOfPart: false),
        new(@"spares\.restock", "the time to restock spares", Scale.Lower, IsOfPart: false) { SpeedsRepair = true },
        new(@"correlation\.peers\.factor", "the extra hazard while a peer is down", Scale.Excess, IsOfPart: false),
        new(@"correlation\.batches\.factor", "the extra hazard of a bad batch", Scale.Excess, IsOfPart: false),
        new(@"correlation\.batches\.probability", "the chance of a bad batch", Scale.Lower, IsOfPart: false),
        new(@"correlation\.bursts\.rate", "the rate of bursts", Scale.Lower, IsOfPart: false),
        new(@"correlation\.bursts\.share", "the size of bursts", Scale.Lower, IsOfPart: false),
        new(@"outages\.[0-9]+\.rate", "the rate of outages", Scale.Lower, IsOfPart: false),
        new(@"outages\.[0-9]+\.time(?:\.(?:time|min|max))?", "the length of outages", Scale.Lower, IsOfPart: false),
        new(@"workload\.requests_per_second", "the workload", Scale.Lower, IsOfPart: false),
        new("restore", "the restore time", Scale.Lower, IsOfPart: false),
        new(@"threats\.[0-9]+\.rate", "the rate of a threat", Scale.Lower, IsOfPart: false),
    ];

    private readonly ScenarioDocument document;
    private readonly Key[] keys;

    private Lever(
        ScenarioDocument document,
        string name,
        Key[] keys) => (this.document, Name, this.keys) = (document, name, keys);

    private enum Scale
    {
        /// <summary>Less is better.</summary>
        Lower,

        /// <summary>More is better.</summary>
        Higher,

        /// <summary>More is better, in whole numbers.</summary>
        Count,

        /// <summary>A percentage whose distance from 100% is what counts.</summary>
        Remainder,

        /// <summary>A factor whose distance from 1 is what counts.</summary>
        Excess,
    }

    /// <summary>Such as "the drive repair time".</summary>
    public string Name { get; }

    /// <summary>Whether it is more of <see cref="Name"/> that should help.</summary>
    public bool RisesToHelp => keys[0].Scale is Scale.Higher or Scale.Count;

    /// <summary>Whether it shortens the time from a failure to the end of its repair, which an owner has a hand in.</summary>
    public bool SpeedsRepair => keys[0].SpeedsRepair;

    /// <summary>Whether it is how often drives fail.</summary>
    public bool IsDriveFailure => Name is "the drive " + FailureRate or "the drive " + Lifetime;

    /// <summary>The keys as they are.</summary>
    public Setting[] Present => Settings(1, digits: 6);

    /// <summary>The inputs that the scenario gives and that can move its answer.</summary>
    public static IReadOnlyList<Lever> Of(Scenario scenario)
    {
        var document = SpelledOut(scenario);
        var scalars = document.Scalars().ToArray();
        var hasLoad = scalars.Any(scalar => scalar.Key.Contains(".load", StringComparison.Ordinal));
        var hasSize = scalars.Any(scalar =>
            scalar.Key.EndsWith("repair.bandwidth", StringComparison.Ordinal)
            || scalar.Key.Contains(".sector_errors.", StringComparison.Ordinal));
        var matches = (
            from rule in Rules
            where hasSize || rule.Pattern != "capacity"
            from scalar in scalars
            where scalar.Text is [>= '0' and <= '9', ..]
                && (hasLoad || !scalar.Key.StartsWith("workload.", StringComparison.Ordinal))
            let name = NameOf(rule, scalar.Key, document)
            where name is not null
            let value = Units.Split(scalar.Text, "a number")
            select (Name: name, Key: new Key(scalar.Key, value.Number, value.Unit, rule.Scale, rule.SpeedsRepair))).ToArray();

        // Where some types of drive have a rate and others a lifetime, they are one input.
        return [.. matches
            .GroupBy(
                match => match.Name.Replace(Lifetime, FailureRate),
                (_, same) => new Lever(document, same.First().Name, [.. same.Select(match => match.Key)]))
            .Where(lever => !lever.Settings(2).SequenceEqual(lever.Settings(1)))];
    }

    /// <summary>The keys made so many times better, or worse for a factor below 1.</summary>
    public Setting[] Settings(double factor, int digits = 12) => [.. keys.Select(key => new Setting(
        key.Path,
        Values.Spell15(key.Scale switch
        {
            Scale.Lower => Words.Rounded(key.Number / factor, digits),
            Scale.Higher => Words.Rounded(key.Number * factor, digits),
            Scale.Count => factor > 1 ? Math.Ceiling(key.Number * factor) : Math.Floor(key.Number * factor),
            Scale.Remainder => 100 - Words.Rounded((100 - key.Number) / factor, digits),
            _ => 1 + Words.Rounded((key.Number - 1) / factor, digits),
        })
            + key.Unit))];

    /// <summary>The scenario with these keys set.</summary>
    public ScenarioDocument With(IReadOnlyList<Setting> settings) => Setting.Apply(document, settings, Name);

    /// <summary>
    /// The keys that levers move. Written from the model, few are short forms: a rule for peers, and counted rates.
    /// </summary>
    public static ScenarioDocument SpelledOut(Scenario scenario) => scenario.Copies.Index().Aggregate(
        SpelledOut(ScenarioDocument.From(scenario), scenario, ""),
        (document, copy) => SpelledOut(document, copy.Item, Keys.Copy(copy.Index)));

    private static ScenarioDocument SpelledOut(ScenarioDocument document, Scenario scenario, string prefix)
    {
        if (scenario.Correlation.Peers is { } peers)
            document = document.With(prefix + "correlation.peers.factor", Values.Spell15(peers.Factor));
        var lives = scenario.DriveTypes.Select(type => (Part: Keys.Drive(type.Key), type.Value.Failure))
            .Concat(scenario.Levels.Select(level => (Part: Keys.Level(level.Key), level.Value.Failure)))
            .Prepend((Part: Keys.Drive(null), scenario.Drive.Failure));
        return lives
            .Where(life => life.Failure.Count is not null && document.Has(prefix + life.Part + ".failure"))
            .ToArray()
            .Aggregate(document, (spelled, life) => spelled.With(
                prefix + life.Part + ".failure.afr",
                Values.SpellPercent(Duration.HoursPerYear / life.Failure.Hours.Mean)));
    }

    // A key of a copy is named as in a scenario of its own, and then by that copy.
    private static string? NameOf(Rule rule, string key, ScenarioDocument document)
    {
        var (prefix, own) = key.Split('.', 3) is ["copies", var index, var rest] ? ($"copies.{index}.", rest) : ("", key);
        if (rule.NameFor(own) is not { } name)
            return null;
        if (own.Split('.') is ["threats", var threat, _])
            name = $"the rate of {document.Get($"{prefix}threats.{threat}.name")}";
        return prefix.Length == 0 ? name : $"{name} of {document.Get(prefix + "name")}";
    }

    [GeneratedRegex(
        @"^(?:(?<part>drive|node|rack)|(?<part>drive)_types\..+?|levels\.(?<part>.+?))"
        + @"\.(?<rest>(?:failure|repair|sector_errors)\..+|[a-z_]+)$")]
    private static partial Regex OfPart();

    private readonly record struct Key(string Path, double Number, string Unit, Scale Scale, bool SpeedsRepair);

    /// <param name="Pattern">Of the key; after the part's own path if <paramref name="IsOfPart"/>.</param>
    /// <param name="Name">With {0} for the part, or for the pattern's group.</param>
    /// <param name="Scale">How it changes.</param>
    /// <param name="IsOfPart">Whether the key is of a drive, a type of drive or another level.</param>
    private sealed record Rule(string Pattern, string Name, Scale Scale, bool IsOfPart = true)
    {
        private readonly Regex whole = new($"^(?:{Pattern})$");

        public bool SpeedsRepair { get; init; }

        public string? NameFor(string key)
        {
            var part = OfPart().Match(key).Groups;
            return whole.Match(IsOfPart ? part["rest"].Value : key) is { Success: true } match
                ? string.Format(CultureInfo.InvariantCulture, Name, (IsOfPart ? part["part"] : match.Groups[1]).Value)
                : null;
        }
    }
}
