namespace Perdure;

/// <summary>A published formula's answer beside ours.</summary>
public sealed record FormulaResult
{
    internal FormulaResult(string key, string title, double? mttdlHours, double? ratio, Shortfall shortfall)
    {
        Key = key;
        Title = title;
        MttdlHours = mttdlHours;
        Ratio = ratio;
        Shortfall = shortfall;
    }

    /// <summary>Its name in JSON, such as "chen".</summary>
    public string Key { get; }

    /// <summary>Its name in reports.</summary>
    public string Title { get; }

    /// <summary>The formula's MTTDL for the whole system; null if it gives only a loss probability.</summary>
    public double? MttdlHours { get; internal init; }

    /// <summary>That MTTDL over ours, or without one our loss probability over its, so above 1 is optimistic; null if we have none.</summary>
    public double? Ratio { get; internal init; }

    /// <summary>Where the formula gives one.</summary>
    public double? Eafdl { get; internal init; }

    /// <summary>Over the mission, where that is what the formula gives.</summary>
    public double? LossProbability { get; internal init; }

    /// <summary>Why it differs from ours, in a sentence.</summary>
    public string Note => Shortfall.Line(except: []);

    internal Shortfall Shortfall { get; init; }
}

/// <summary>How a formula's model falls short of one scenario.</summary>
/// <param name="Omitted">What the scenario has and the formula does not.</param>
/// <param name="Assumed">Its assumptions that do not hold.</param>
/// <param name="Otherwise">What to say if there is no other difference.</param>
internal sealed record Shortfall(IReadOnlyList<string> Omitted, IReadOnlyList<string> Assumed, string Otherwise)
{
    public IReadOnlyList<string> Omitted { get; } = ValueList.Of(Omitted);

    public IReadOnlyList<string> Assumed { get; } = ValueList.Of(Assumed);

    /// <summary>In one line, without the omissions that have been stated already.</summary>
    public string Line(string[] except) => (Words.List(Omitted.Except(except)), Words.List(Assumed)) switch
    {
        ("", "") => Omitted.Count == 0 ? Otherwise : "Little else differs.",
        ("", var assumed) => $"Assumes {assumed}.",
        (var omitted, "") => $"Leaves out {omitted}.",
        var (omitted, assumed) => $"Leaves out {omitted}; assumes {assumed}.",
    };
}
