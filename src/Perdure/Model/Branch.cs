namespace Perdure;

/// <summary>An entry of an explicit topology: some drives, or some identical parts with their contents.</summary>
/// <param name="Level">"drive", "node", "rack" or any other name, such as "enclosure" or "site".</param>
internal sealed record Branch(string Level)
{
    /// <summary>How many identical copies of this entry there are.</summary>
    public int Count { get; init; } = 1;

    /// <summary>Lets a pool be confined to this entry, and names it in warnings.</summary>
    public string? Name { get; init; }

    /// <summary>For drives: a key of <see cref="Scenario.DriveTypes"/>, or null for <see cref="Scenario.Drive"/>.</summary>
    public string? DriveType { get; init; }

    public IReadOnlyList<Branch> Children { get; init => field = ValueList.Of(value); } = [];

    public override string ToString() => Printed.Of(this);
}
