using System.Collections.ObjectModel;

namespace Perdure;

/// <summary>
/// Records compare their lists by reference. One that stores what <see cref="Of"/> returns compares them by content, and
/// cannot be changed through the list that it was given.
/// </summary>
internal static class ValueList
{
    private static readonly EqualityComparer<int[]> SameNumbers =
        EqualityComparer<int[]>.Create((one, other) => one.AsSpan().SequenceEqual(other), numbers => numbers.Aggregate(0, HashCode.Combine));

    /// <summary>An empty list is the one that <c>[]</c> gives, so a property may start as that.</summary>
    public static IReadOnlyList<T> Of<T>(IReadOnlyList<T> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        return value.Count == 0 ? [] : value as Items<T> ?? new([.. value]);
    }

    private sealed class Items<T>(T[] items) : ReadOnlyCollection<T>(items)
    {
        // A placement may list millions of groups.
        private const int MostHashed = 16;

        private static readonly IEqualityComparer<T> Comparer = SameNumbers as IEqualityComparer<T> ?? EqualityComparer<T>.Default;

        public override bool Equals(object? obj) => ReferenceEquals(this, obj) || obj is Items<T> other && this.SequenceEqual(other, Comparer);

        public override int GetHashCode()
        {
            var hash = new HashCode();
            hash.Add(Count);
            foreach (var item in this.Take(MostHashed))
                hash.Add(item, Comparer);
            return hash.ToHashCode();
        }

        public override string ToString() => Printed.Value(this);
    }
}
