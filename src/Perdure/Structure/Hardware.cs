using Perdure.Validation;

namespace Perdure.Structure;

/// <summary>Every drive and part of a system, numbered.</summary>
/// <param name="Tree">What holds what.</param>
/// <param name="Levels">The name of each level, by number.</param>
/// <param name="Types">The types of drive, the scenario's own first and without a name.</param>
/// <param name="TypeOf">Each drive's index in <paramref name="Types"/>.</param>
/// <param name="Names">The components that have a name.</param>
internal sealed record Hardware(
    PartTree Tree,
    IReadOnlyList<string> Levels,
    IReadOnlyList<(string? Name, LoweredDrive Drive)> Types,
    int[] TypeOf,
    IReadOnlyDictionary<int, string> Names)
{
    /// <summary>The level of the drives under one inner code. No scenario can spell it.</summary>
    public const string RowLevel = "\0row";

    /// <summary>The bytes that the placement has put on each drive; in drives if no capacity is given.</summary>
    public double[] Stored { get; init; } = [];

    public int Drives => Tree.Drives;

    /// <summary>How many drives there are of each of <see cref="Types"/>.</summary>
    public IReadOnlyList<int> CountOfType { get; } = Tally(TypeOf, Types.Count);

    /// <summary>The types that some drive is of.</summary>
    public IEnumerable<(string? Name, LoweredDrive Drive)> UsedTypes => Types.Where((_, type) => CountOfType[type] > 0);

    public LoweredDrive Drive(int drive) => Types[TypeOf[drive]].Drive;

    /// <summary>The scenario key that says how a component fails and is repaired, such as "drive" or "node".</summary>
    public string KeyOf(int component) =>
        component < Drives ? Keys.Drive(Types[TypeOf[component]].Name) : Keys.Level(Levels[Tree.Level(component)]);

    /// <summary>The components that have this name.</summary>
    public IEnumerable<int> Named(string name) => Names.Where(entry => entry.Value == name).Select(entry => entry.Key);

    /// <summary>The sum over all the drives of something that depends only on their type.</summary>
    public double SumOverDrives(Func<(string? Name, LoweredDrive Drive), double> ofType) =>
        Types.Zip(CountOfType, (type, count) => count > 0 ? count * ofType(type) : 0).Sum();

    /// <summary>Whether the two have the same parts, and the same room on each drive.</summary>
    public bool HoldsDataLike(Hardware other) =>
        Types.Select(RoomOf).SequenceEqual(other.Types.Select(RoomOf)) && Levels.SequenceEqual(other.Levels)
        && TypeOf.SequenceEqual(other.TypeOf) && Tree.IsLike(other.Tree) && Names.SequenceEqual(other.Names);

    /// <summary>The number of a level, or -1.</summary>
    public int LevelNamed(string name)
    {
        for (var level = 0; level < Levels.Count; level++)
        {
            if (Levels[level] == name)
                return level;
        }

        return -1;
    }

    public int CountAt(int level) => level == PartTree.DriveLevel ? Drives : Tree.Parts.Count(part => part.Level == level);

    /// <summary>The levels that a user knows of, from the drive up.</summary>
    public IEnumerable<int> LevelsUpward() => Enumerable.Range(0, Levels.Count)
        .Where(level => Levels[level] != RowLevel)
        .OrderBy(level => level == PartTree.DriveLevel ? int.MinValue : -Depth(level));

    /// <summary>The names of <see cref="LevelsUpward"/>.</summary>
    public IEnumerable<string> LevelNamesUpward() => LevelsUpward().Select(level => Levels[level]);

    /// <summary>A component as warnings name it, such as "node 3" or "rack east".</summary>
    public string Describe(int component)
    {
        var level = Tree.Level(component);
        var number = component < Drives ? component : Tree.Parts.Take(component - Drives).Count(part => part.Level == level);
        return $"{Levels[level]} {(Names.TryGetValue(component, out var name) ? name : Words.Count(number))}";
    }

    private static (string?, DataSize?, double?, double) RoomOf((string? Name, LoweredDrive Drive) type) =>
        (type.Name, type.Drive.Capacity, type.Drive.Fill, type.Drive.Yield);

    private static int[] Tally(int[] typeOf, int types)
    {
        var counts = new int[types];
        foreach (var type in typeOf)
            counts[type]++;
        return counts;
    }

    private int Depth(int level)
    {
        var depth = 0;
        for (var part = Drives + Array.FindIndex(Tree.Parts, part => part.Level == level); part >= 0; part = Tree.Parent[part])
            depth++;
        return depth;
    }
}
