namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>spares</c>.</summary>
internal static class SpareKeys
{
    private const string Never = "never", PerGroup = "group";

    private static readonly Scalar<Duration?> Restock = new(
        "a time, such as 7d, or never",
        text => text.Equals(Never, StringComparison.OrdinalIgnoreCase) ? null
            : char.IsLetter(text[0]) ? throw new ScenarioException("", $"Expected a time, such as 7d, or never, not '{text}'.")
            : Units.Time(text),
        time => time is { } known ? Values.Spell(known) : Never,
        """{"type": ["string", "integer"], "minimum": 0, "maximum": 0, "examples": ["7d", "never"]}""");

    public static Shape<Spares> Spares { get; } = new Section<Keys>("spares", "{count: 2, restock: 7d}", new())
        .Key(
            "scheme",
            Values.Choice<SparingScheme>(),
            keys => keys.Scheme,
            (keys, scheme) => keys with { Scheme = scheme },
            "Where a failed drive's data is rebuilt to. Default: hot, or manual without a count.")
        .Key(
            "count",
            Values.Integer(0, Limits.Drives),
            keys => keys.Count,
            (keys, count) => keys with { Count = count },
            "Spare drives, or drives' worth of spare space.")
        .Key(
            "per",
            Values.Word("system", PerGroup),
            keys => keys.Per,
            (keys, per) => keys with { Per = per },
            "Hot spares only: whether the system shares the count, or each group has it. Default: system.")
        .Required(
            "restock",
            Restock,
            keys => keys.Restock,
            (keys, time) => keys with { Restock = time },
            "The time from a failure until its new drive is in place, or never.")
        .Replaces("scheme", ["count", "per"], "manual")
        .Replaces("scheme", ["per"], "parity")
        .Replaces("scheme", ["per"], "distributed")
        .As(Read, spares => new(
            spares.Scheme,
            spares is { Count: 0, Scheme: null or SparingScheme.Manual } ? null : spares.Count,
            spares is { PerGroup: true, Count: > 0, Scheme: null or SparingScheme.Hot } ? PerGroup : null,
            spares.Restock));

    private static Spares Read(Keys keys) => keys switch
    {
        { Count: null, Scheme: not (null or SparingScheme.Manual) } =>
            throw new ScenarioException("count", "This spares.scheme needs a count.", "Add one, such as count: 1."),
        { Per: not null } and ({ Count: null } or { Scheme: not (null or SparingScheme.Hot) }) => throw new ScenarioException(
            "per",
            "This applies only to a spares.count of hot spares.",
            "Leave it out. Distributed spares are counted for each set, and parity spares for the system."),
        _ => new(keys.Count ?? 0, keys.Restock) { Scheme = keys.Scheme, PerGroup = keys.Per == PerGroup },
    };

    private sealed record Keys(SparingScheme? Scheme = null, int? Count = null, string? Per = null, Duration? Restock = null);
}
