namespace Perdure;

/// <summary>Data with its own code and placement, on drives that other pools may share.</summary>
internal sealed record Pool(string Name, Code Code)
{
    public Placement Placement { get; init; } = new();

    /// <summary>Confines the pool to drives of these types. All drives by default.</summary>
    public IReadOnlyList<string> DriveTypes { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Confines the pool to the drives under tree entries of this name.</summary>
    public string? Root { get; init; }

    /// <summary>The pool's weight when pools divide a drive's stored bytes. 1 by default.</summary>
    public double? Share { get; init; }

    /// <summary>In place of <see cref="Scenario.Loss"/>.</summary>
    public LossExtent? Loss { get; init; }

    /// <summary>In place of <see cref="Scenario.Quorum"/>.</summary>
    public Quorum? Quorum { get; init; }

    /// <summary>Of equally exposed stripes, those of the pool with the higher priority are rebuilt first. 0 by default.</summary>
    public int? Priority { get; init; }

    /// <summary>The pools, by name, whose loss is also a loss of this one.</summary>
    public IReadOnlyList<string> Needs { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Whether its loss is none of the system's, unless another pool needs it.</summary>
    public bool? IsExpendable { get; init; }

    public override string ToString() => Printed.Of(this);
}
