namespace Perdure;

/// <summary>A reason why a result may hide some of the risk, and so cannot show that a target is met.</summary>
public sealed record Doubt
{
    internal Doubt(DoubtKind kind, string reason, Metrics touches = Metrics.All)
    {
        Kind = kind;
        Reason = reason;
        Touches = touches;
        TouchesMissionAmount = touches.HasFlag(Metrics.LossProbability);
    }

    /// <summary>What could remove it.</summary>
    public DoubtKind Kind { get; internal init; }

    /// <summary>Whole sentences. They are among the result's warnings too.</summary>
    public string Reason { get; internal init; }

    /// <summary>The figures that are in doubt.</summary>
    internal Metrics Touches { get; init; }

    /// <summary>Whether the share lost in the mission is in doubt, as it is with the loss probability.</summary>
    internal bool TouchesMissionAmount { get; init; }
}

/// <summary>Where a <see cref="Doubt"/> comes from.</summary>
public enum DoubtKind
{
    /// <summary>The run rests on a few large samples. More time may help.</summary>
    FewSamples,

    /// <summary>The method misses some losses of this system. More time does not help.</summary>
    Model,

    /// <summary>The scenario leaves out part of the real system, or some of its data is offline.</summary>
    Input,
}
