namespace Perdure;

/// <summary>The figures of one pool or one copy of a system.</summary>
/// <param name="Name">As the scenario names it.</param>
/// <param name="Result">Counting only its own losses.</param>
public sealed record NamedResult(string Name, Result Result);
