namespace Perdure;

/// <summary>So many working parts of one level, drawn at random, that fail at one moment.</summary>
/// <param name="Level">Such as "drive", "node" or "rack".</param>
/// <param name="Count">From 1 to the number that work.</param>
public readonly record struct FailedParts(string Level, int Count);
