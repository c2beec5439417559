namespace Perdure;

/// <summary>A level of hardware above the drive, such as a node or rack, whose failure destroys what it holds.</summary>
public sealed record Part
{
    /// <summary>A part that fails and is repaired like this.</summary>
    public Part(Lifetime failure, Repair? repair = null)
    {
        Failure = Arguments.NotNull(failure);
        Repair = repair;
    }

    /// <summary>Time to failure of a new part.</summary>
    public Lifetime Failure { get; init => field = Arguments.NotNull(value); }

    /// <summary>How its data comes back. It may be null when drives are rebuilt by bandwidth: the part then is too.</summary>
    public Repair? Repair { get; init; }

    /// <summary>The life of a part that is given no failure. It can still go down, as when its inner code is beaten.</summary>
    internal static Lifetime NeverFails { get; } = Lifetime.FromAfr(0) with { IsLeftOut = true };

    internal bool HasFailure => !Failure.IsLeftOut;

    /// <summary>Every setting that is given, those that only a scenario file can give included.</summary>
    public override string ToString() => Printed.Of(this);
}
