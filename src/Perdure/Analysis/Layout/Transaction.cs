namespace Perdure.Analysis.Layout;

/// <summary>A small read or write of one data strip, as locks and steps.</summary>
/// <param name="Stripe">The stripe it works on.</param>
/// <param name="Drive">The drive of the data strip, alive or not.</param>
/// <param name="Coordinator">The node that takes the request and holds its data.</param>
/// <param name="Locks">
/// Taken one by one in this order before the first step, and released after the last. Every transaction takes its locks
/// by rising drive number within one stripe, so none can wait for another in a circle.
/// </param>
/// <param name="Steps">In an order in which they can run. All reads come before all writes.</param>
internal sealed record Transaction(
    Stripe Stripe,
    int Drive,
    int Coordinator,
    IReadOnlyList<StripLock> Locks,
    IReadOnlyList<Step> Steps)
{
    public int Count(StepKind kind) => Steps.Count(step => step.Kind == kind);

    /// <summary>The plan for reading a data strip, or null if its stripe is lost.</summary>
    public static Transaction? Read(Stripe stripe, int drive, IEnumerable<int> failedDrives) =>
        TransactionBuilder.For(stripe, drive, failedDrives)?.Read();

    /// <summary>The plan for changing a data strip and every check over it, or null if its stripe is lost.</summary>
    public static Transaction? Write(Stripe stripe, int drive, IEnumerable<int> failedDrives) =>
        TransactionBuilder.For(stripe, drive, failedDrives)?.Write();
}

/// <summary>Exclusive on a strip that is written; shared on one that is only read.</summary>
internal readonly record struct StripLock(int Drive, bool IsExclusive);

/// <summary>One action at one node.</summary>
/// <param name="Kind">What is done.</param>
/// <param name="Node">Where. For a message, the sender.</param>
/// <param name="Value">What is read, worked out, sent or written.</param>
/// <param name="Inputs">What it is worked out from, all at this node by then.</param>
/// <param name="Receiver">For a message, the node it goes to.</param>
internal sealed record Step(StepKind Kind, int Node, StripValue Value, IReadOnlyList<StripValue> Inputs, int? Receiver = null);

internal enum StepKind
{
    Read,

    /// <summary>The old value of a missing strip from the old values of others.</summary>
    Decode,

    /// <summary>The difference between a strip's old and new values.</summary>
    Subtract,

    /// <summary>A check's new value from its old one and the difference in the data.</summary>
    Update,

    /// <summary>A check's new value from all the data under it.</summary>
    Encode,

    Copy,
    Send,
    Write,
}

/// <summary>A block in a node's memory.</summary>
internal readonly record struct StripValue(int Drive, ValueKind Kind)
{
    public static StripValue Old(int drive) => new(drive, ValueKind.Old);

    public static StripValue New(int drive) => new(drive, ValueKind.New);
}

internal enum ValueKind
{
    Old,
    New,
    Difference,
}
