using System.Collections;
using System.Runtime.CompilerServices;

namespace Perdure;

/// <summary>How many parts of each level can always be lost together, from the drive up. Each level counts on its own.</summary>
[CollectionBuilder(typeof(ToleranceByLevel), nameof(Of))]
public sealed record ToleranceByLevel : IReadOnlyList<Tolerance>
{
    private readonly IReadOnlyList<Tolerance> levels;

    private ToleranceByLevel(Tolerance[] levels) => this.levels = ValueList.Of(levels);

    /// <summary>The number of levels.</summary>
    public int Count => levels.Count;

    /// <summary>The level at this place, where the drive is 0.</summary>
    public Tolerance this[int index] => levels[index];

    /// <summary>How many parts of a level, such as "drive", "node" or "rack", can always be lost.</summary>
    /// <exception cref="KeyNotFoundException">The system has no such level.</exception>
    public int this[string level] => levels.FirstOrDefault(each => each.Level == level) is { Level: not null } found
        ? found.Count
        : throw new KeyNotFoundException($"The system has no level '{level}', only {Words.List(levels.Select(each => each.Level))}.");

    /// <inheritdoc/>
    public IEnumerator<Tolerance> GetEnumerator() => levels.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Such as "drive 3, node 1".</summary>
    public override string ToString() => string.Join(", ", levels.Select(each => $"{each.Level} {each.Count}"));

    internal static ToleranceByLevel Of(ReadOnlySpan<Tolerance> levels) => new(levels.ToArray());
}
