using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Mechanisms;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>
/// What failed components wait in turn for: spares, a serial repair, or a declustered set's bandwidth. It tells a
/// <see cref="LeadIn"/> how to lengthen the wait, and touches variance only.
/// </summary>
/// <param name="mostAdded">The most failures that are worth adding.</param>
/// <param name="longestHours">How long before the witness any failure can still hold it up.</param>
internal abstract class Line(int mostAdded, double longestHours)
{
    // One repair ahead of the witness multiplies the scores' mean square by about so much, for each further failure of a loss.
    private const double GrowthInQueue = 3, GrowthInRebuilds = 10;

    // A long queue builds up within so many repairs, and mostly in the last two.
    private const double RepairsBeforeQueue = 6, LatenessInQueue = 3;
    private const int MostAddedToQueue = 8;

    private const double MostLateness = 2;

    public int MostAdded => mostAdded;

    public double LongestHours => longestHours;

    /// <summary>By which added failures favour long repairs, as in <see cref="LongRepairs"/>.</summary>
    public virtual int PowerOfRepairs => 0;

    /// <summary>Null where none is worth lengthening.</summary>
    public static Line? In(World world, double[] downHours)
    {
        var unit = world.Unit;
        var index = world.Index;
        if (world.Find<SpareSource>() is { Count: > 0 } spares)
            return new ForSpares(unit, spares);
        var laterFailures = unit.Families.Max(family => family.Code.Distance) - 1;
        var isSerial = unit.Features.Has(Features.SerialRepair);
        if (laterFailures < 2 || !(isSerial || index.IsRebuilt))
            return null;
        var repaired = unit.ByBehaviour()
            .Select(alike => (
                alike.Behaviour,
                Count: alike.Components.Length,
                Hours: downHours[unit.BehaviourOf[alike.Components[0]]]))
            .Where(alike => alike.Behaviour.Life is not null && double.IsFinite(alike.Hours))
            .ToArray();
        var scopes = unit.Scope.Max() + 1;
        var load = repaired.Sum(alike => alike.Count * alike.Hours / alike.Behaviour.Life!.Mean) / scopes;

        // A set with a queue of its own would lose data by the added failures. Groups have helpers of their own.
        var isShared = index.Families.All(stripes => 2 * index.Drives(stripes.FirstSet).Length * scopes <= unit.Tree.Drives);
        var driveHours = repaired.Where(alike => alike.Behaviour.IsDrive).Select(alike => alike.Hours).DefaultIfEmpty().Max();
        if (isSerial && isShared && driveHours > 0 && Matters(GrowthInQueue))
            return new ForSerialRepair(unit, laterFailures, RepairsBeforeQueue * driveHours);
        if (index is { IsRebuilt: true, GroupCount: 0 } && Matters(GrowthInRebuilds))
            return new ForBandwidth(unit, downHours, repaired.Max(alike => alike.Hours));
        return null;

        bool Matters(double growth) => load * Math.Pow(growth, laterFailures - 1) > 1;
    }

    /// <summary>Equal for components that wait in one line; null for one that is in none.</summary>
    public abstract int? Of(int component);

    /// <summary>A component of the line that is to be lengthened for this witness.</summary>
    public abstract int LikeOf(Witness witness);

    /// <summary>How long before the witness a failure of that line can still hold it up.</summary>
    public virtual double HoursOf(int component) => longestHours;

    /// <summary>The power of the time by which added failures favour late ones.</summary>
    /// <remarks>
    /// The risk goes with the wait that is left, to the power of the failures that must follow. The added ones share that.
    /// </remarks>
    public virtual double Lateness(Witness witness) =>
        double.IsFinite(longestHours) ? Math.Min((witness.Members.Count - 1.0) / mostAdded, MostLateness) : 0;

    private static int FirstDrive(Unit unit, Witness witness) => unit.Tree.First(witness.Members[0].Component);

    private sealed class ForSpares(Unit unit, SpareSource spares) : Line(spares.Count, spares.RestockHours)
    {
        public override int? Of(int component) => component < unit.Tree.Drives ? spares.StockOf(component) : null;

        public override int LikeOf(Witness witness) => FirstDrive(unit, witness);
    }

    private sealed class ForSerialRepair(Unit unit, int laterFailures, double hours)
        : Line(Math.Min(laterFailures, MostAddedToQueue), hours)
    {
        // A beaten row takes over a drive's repair before its length can be logged.
        public override int PowerOfRepairs => unit.Features.Has(Features.TwoLevels) ? 0 : laterFailures;

        public override double Lateness(Witness witness) => LatenessInQueue;

        public override int? Of(int component) => component < unit.Tree.Drives ? unit.Scope[component] : null;

        public override int LikeOf(Witness witness) => FirstDrive(unit, witness);
    }

    // Only a rebuild as large as the witness's largest holds that up for long.
    private sealed class ForBandwidth(Unit unit, double[] downHours, double longestHours) : Line(mostAdded: 2, longestHours)
    {
        public override int? Of(int component) =>
            unit.BehaviourOf[component] is >= 0 and var behaviour ? unit.Scope[component] * downHours.Length + behaviour : null;

        public override int LikeOf(Witness witness)
        {
            var largest = FirstDrive(unit, witness);
            foreach (var (component, _) in witness.Members)
            {
                if (unit.Behaviour(component) is { IsRebuilt: true, Life: not null } && HoursOf(component) > HoursOf(largest))
                    largest = component;
            }

            return largest;
        }

        public override double HoursOf(int component) => downHours[unit.BehaviourOf[component]];
    }
}
