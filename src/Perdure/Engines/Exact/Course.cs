using System.Runtime.CompilerServices;

namespace Perdure.Engines.Exact;

/// <summary>
/// A chain's course in time. Probabilities are only added and multiplied, so the smallest keep their relative accuracy.
/// </summary>
internal abstract class Course
{
    /// <summary>With less than this left alive, nothing more can be seen to happen.</summary>
    protected const double Gone = 1e-200;

    private const double HarmlessShareOfLoss = 1e-13;

    public abstract int States { get; }

    /// <summary>The multiplications made so far, or what takes as long.</summary>
    public abstract long Work { get; }

    /// <summary>Whether the work ran out before the chain settled. No figure may be used then.</summary>
    public bool GaveUp { get; protected set; }

    public abstract Point At(double hours);

    /// <summary>The rate of tagged losses, given that there has been no loss.</summary>
    public double TaggedHazard(double hours) =>
        (SettledBy(hours) ?? At(hours)) is { Alive: > 0 } point ? point.TaggedDensity / point.Alive : 0;

    /// <summary>The course of a like chain with marks.</summary>
    public abstract Course OfMarked(Chain marked, double markSpeed, long maxWork);

    /// <summary>About the work of <see cref="OfMarked"/>; infinite if it cannot be done.</summary>
    public abstract double WorkOfMarked(Chain marked);

    /// <summary>
    /// The point at which it settled, if that is known to be before this time. The hazards stay as they are there.
    /// </summary>
    protected abstract Point? SettledBy(double hours);

    /// <summary>Whether the states' shares of what is alive are those of the last check. They are noted for the next.</summary>
    protected static bool IsSteady(ReadOnlySpan<double> now, double alive, double lossPerStep, Span<double> checkedShares)
    {
        // A state that is dying out never holds still, but it can bring no more loss than its share.
        var harmless = HarmlessShareOfLoss * lossPerStep;
        var isSteady = true;
        for (var state = 0; state < now.Length; state++)
        {
            var share = now[state] / alive;
            var hasDiedOut = now[state] < 1e-280 || share < harmless && share < checkedShares[state];
            isSteady &= hasDiedOut || Math.Abs(share - checkedShares[state]) <= 1e-10 * share;
            checkedShares[state] = share;
        }

        return isSteady;
    }

    /// <summary>The probabilities of no loss yet, of a loss and of a tagged loss, and how fast the last two grow.</summary>
    internal readonly record struct Point(double Alive, double Lost, double Density, double Tagged, double TaggedDensity)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Point Plus(in Point other, double weight) => new(
            Alive + weight * other.Alive,
            Lost + weight * other.Lost,
            Density + weight * other.Density,
            Tagged + weight * other.Tagged,
            TaggedDensity + weight * other.TaggedDensity);

        /// <summary>
        /// A settled chain, once only this share of it is left, after so many steps' worth of its present losses.
        /// </summary>
        public Point After(double left, double steps) =>
            new(Alive * left, Lost + Density * steps, Density * left, Tagged + TaggedDensity * steps, TaggedDensity * left);
    }
}
