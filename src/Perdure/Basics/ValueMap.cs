using System.Collections.ObjectModel;

namespace Perdure;

/// <summary>As <see cref="ValueList"/>, for values by name. Their order is kept, but does not count in equality.</summary>
internal static class ValueMap
{
    public static IReadOnlyDictionary<string, T> Empty<T>() => Entries<T>.None;

    public static IReadOnlyDictionary<string, T> Of<T>(IReadOnlyDictionary<string, T> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        return value as Entries<T> ?? new(value.ToDictionary());
    }

    private sealed class Entries<T>(Dictionary<string, T> entries) : ReadOnlyDictionary<string, T>(entries)
    {
        public static Entries<T> None { get; } = new([]);

        public override bool Equals(object? obj) => obj is Entries<T> other && Count == other.Count && this.All(other.Contains);

        public override int GetHashCode() => this.Aggregate(0, (hash, entry) => hash ^ HashCode.Combine(entry.Key, entry.Value));

        public override string ToString() => Printed.Value(this);
    }
}
