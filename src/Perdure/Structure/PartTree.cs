namespace Perdure.Structure;

/// <summary>
/// Drives and the parts that hold them, as numbered components: the drives first, then each part after its parent.
/// </summary>
/// <param name="Drives">How many of the components are drives. Every part holds a run of them.</param>
/// <param name="Parent">The part that holds each component, or -1.</param>
/// <param name="Parts">The components from <paramref name="Drives"/> on.</param>
internal sealed record PartTree(int Drives, int[] Parent, PartTree.Node[] Parts)
{
    /// <summary>The level of every drive.</summary>
    public const int DriveLevel = 0;

    public int Count => Parent.Length;

    public int First(int component) => component < Drives ? component : Parts[component - Drives].First;

    public int End(int component) => component < Drives ? component + 1 : Parts[component - Drives].End;

    public IEnumerable<int> DrivesIn(int component) => Enumerable.Range(First(component), End(component) - First(component));

    public int Level(int component) => component < Drives ? DriveLevel : Parts[component - Drives].Level;

    /// <summary>Whether <paramref name="inner"/> is <paramref name="outer"/> or lies inside it.</summary>
    public bool Holds(int outer, int inner)
    {
        if (outer < Drives)
            return outer == inner;
        var part = Parts[outer - Drives];
        return (inner < Drives || inner >= outer) && part.First <= First(inner) && End(inner) <= part.End;
    }

    /// <summary>The component itself or the part around it that is of this level, or -1.</summary>
    public int At(int component, int level)
    {
        while (component >= 0 && Level(component) != level)
            component = Parent[component];
        return component;
    }

    public bool IsLike(PartTree other) => Parent.SequenceEqual(other.Parent) && Parts.SequenceEqual(other.Parts);

    /// <summary>
    /// A part: its level, and its drives from <paramref name="First"/> up to but not including <paramref name="End"/>.
    /// </summary>
    internal readonly record struct Node(int Level, int First, int End);
}
