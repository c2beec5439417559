using Perdure.Studies.Advising;

namespace Perdure.Studies;

/// <summary>The few changes that would help a system most.</summary>
public sealed class Advice
{
    internal Advice(IReadOnlyList<AdviceStep> steps, bool isComplete)
    {
        Steps = steps;
        IsComplete = isComplete;
    }

    /// <summary>The most helpful first.</summary>
    public IReadOnlyList<AdviceStep> Steps { get; }

    /// <summary>False if some change was too costly to solve, and so may be missing.</summary>
    public bool IsComplete { get; }

    /// <summary>Whether the risk is so low that no change to it would matter beside what the model leaves out.</summary>
    public bool IsNeedless { get; internal init; }
}

/// <summary>One change, solved on its own and roughly.</summary>
public sealed class AdviceStep
{
    internal AdviceStep(
        ProposalKind kind,
        string text,
        IReadOnlyList<Setting> settings,
        Estimate lossProbability,
        double timesSafer,
        double extraSpace)
    {
        Kind = kind;
        Text = text;
        Settings = settings;
        LossProbability = lossProbability;
        TimesSafer = timesSafer;
        ExtraSpace = extraSpace;
    }

    internal ProposalKind Kind { get; }

    /// <summary>An order, such as "Scrub every week".</summary>
    public string Text { get; }

    /// <summary>The overrides that make it.</summary>
    public IReadOnlyList<Setting> Settings { get; }

    /// <summary>Within the mission, after the change.</summary>
    public Estimate LossProbability { get; }

    /// <summary>The loss probability before over that after.</summary>
    public double TimesSafer { get; }

    /// <summary>By what share the raw bytes for each usable one grow.</summary>
    public double ExtraSpace { get; }
}
