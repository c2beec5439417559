namespace Perdure;

/// <summary>A finite stock of drives, or of spare space. A failed drive's repair cannot start until it has one.</summary>
/// <param name="Count">How many there are at the start.</param>
/// <param name="Restock">Time from a failure until the drive ordered for it arrives; null if none ever does.</param>
internal sealed record Spares(int Count, Duration? Restock)
{
    /// <summary>Whether a repair can ever have to wait: not if a new drive comes at once.</summary>
    public bool CanRunOut => Restock is null or { Hours: > 0 };

    /// <summary>Each independent set of drives has this stock to itself. By default the whole system shares it.</summary>
    public bool PerGroup { get; init; }

    /// <summary>Hot by default, which with a count of 0 is manual.</summary>
    public SparingScheme? Scheme { get; init; }

    public override string ToString() => Printed.Of(this);
}

internal enum SparingScheme
{
    /// <summary>Every failed drive waits for its replacement.</summary>
    Manual,

    /// <summary>Idle drives.</summary>
    Hot,

    /// <summary>Two groups merge, and the parity that this frees takes the data.</summary>
    Parity,

    /// <summary>Space kept free on all the drives of a set, as in dRAID.</summary>
    Distributed,
}
