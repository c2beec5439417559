using Perdure.Fitting.Fleets;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline.Replay;

/// <summary>Lays a fleet's parts on those of a scenario at random, keeping together what the log has together.</summary>
/// <remarks>A fleet that is larger than the scenario is laid on as many copies of it as it takes.</remarks>
internal sealed class Assignment
{
    private readonly PartTree tree;
    private readonly (FleetLevel InLog, int Number)[] levels;
    private readonly Dictionary<(int Outer, int Level), int[]> inside = [];
    private readonly int[] slotOf;

    // By the number of a level here, and then one for the slots: where each part of the log lies, and the places that are taken.
    private readonly Dictionary<(int Depth, int Part), Place> placeOf = [];
    private readonly Dictionary<(int Depth, Place Outer), Deck> decks = [];

    /// <param name="log">The failures.</param>
    /// <param name="slotOf">By failure: the number of its drive's slot, or <see cref="FleetLevel.Unknown"/>.</param>
    /// <param name="hardware">The scenario's.</param>
    public Assignment(FleetLog log, int[] slotOf, Hardware hardware)
    {
        this.slotOf = slotOf;
        tree = hardware.Tree;
        var downward = hardware.LevelsUpward().Reverse().SkipLast(1);
        levels =
        [
            .. from number in downward
               from level in log.Levels
               where level.Name == hardware.Levels[number]
               select (level, number),
        ];
        var partsNeeded = levels.Select(level =>
            Math.Max(level.InLog.Parts ?? 0.0, level.InLog.PartOf.Distinct().Count(part => part != FleetLevel.Unknown))
            / hardware.CountAt(level.Number));
        Copies = (int)Math.Ceiling(partsNeeded.Append(log.Drives / hardware.Drives ?? 1).Max() - 1e-9);
    }

    public int Copies { get; }

    /// <summary>The levels that both the log and the scenario have.</summary>
    public IEnumerable<string> SharedLevels => levels.Select(level => level.InLog.Name);

    /// <summary>Whether some part of the log has held more parts than one of the scenario does, so that two had to share.</summary>
    public bool IsCrowded { get; private set; }

    /// <summary>The copy and the drive of each failure, in a new assignment.</summary>
    public Place[] Draw(RandomStream random)
    {
        placeOf.Clear();
        decks.Clear();
        var places = new Place[slotOf.Length];
        for (var failure = 0; failure < places.Length; failure++)
        {
            var place = Place.Everywhere;
            foreach (var (depth, (inLog, number)) in levels.Index())
            {
                if (inLog.PartOf[failure] != FleetLevel.Unknown)
                    place = Locate(depth, inLog.PartOf[failure], place, number, random);
            }

            // A failure without a slot is of another drive than those before it, for as long as there are others.
            places[failure] = slotOf[failure] == FleetLevel.Unknown
                ? Deal(levels.Length, place, PartTree.DriveLevel, random, out _)
                : Locate(levels.Length, slotOf[failure], place, PartTree.DriveLevel, random);
        }

        return places;
    }

    private Place Locate(int depth, int part, Place outer, int level, RandomStream random)
    {
        if (placeOf.TryGetValue((depth, part), out var known))
            return known;
        var place = Deal(depth, outer, level, random, out var isTaken);
        IsCrowded |= isTaken;
        return placeOf[(depth, part)] = place;
    }

    private Place Deal(int depth, Place outer, int level, RandomStream random, out bool isTaken)
    {
        var components = Inside(outer.Component, level);
        isTaken = false;
        if (components.Length == 0)
            return outer;
        var isAnywhere = outer == Place.Everywhere;
        if (!decks.TryGetValue((depth, outer), out var deck))
        {
            deck = new((long)components.Length * (isAnywhere ? Copies : 1));
            decks[(depth, outer)] = deck;
        }

        var card = deck.Deal(random);
        isTaken = deck.HasRunOut;
        return new(isAnywhere ? (int)(card / components.Length) : outer.Copy, components[card % components.Length]);
    }

    private int[] Inside(int outer, int level)
    {
        if (inside.TryGetValue((outer, level), out var known))
            return known;
        var drives = outer < 0 ? Enumerable.Range(0, tree.Drives) : tree.DrivesIn(outer);
        return inside[(outer, level)] = [.. drives.Select(drive => tree.At(drive, level)).Where(part => part >= 0).Distinct()];
    }

    /// <summary>A component of one copy of the scenario.</summary>
    internal readonly record struct Place(int Copy, int Component)
    {
        public static Place Everywhere { get; } = new(-1, -1);
    }

    /// <summary>A shuffle that is made only as far as it is dealt, and starts again when it runs out.</summary>
    private sealed class Deck(long size)
    {
        private readonly Dictionary<long, long> moved = [];
        private long dealt;

        public bool HasRunOut { get; private set; }

        public long Deal(RandomStream random)
        {
            if (dealt == size)
            {
                HasRunOut = true;
                dealt = 0;
                moved.Clear();
            }

            var position = dealt + (long)(random.Uniform() * (size - dealt));
            var card = moved.GetValueOrDefault(position, position);
            moved[position] = moved.GetValueOrDefault(dealt, dealt);
            dealt++;
            return card;
        }
    }
}
