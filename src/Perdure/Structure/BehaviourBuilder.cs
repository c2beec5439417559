using Perdure.Distributions;
using Perdure.Validation;

namespace Perdure.Structure;

/// <summary>Works out how each component fails and is repaired.</summary>
internal sealed class BehaviourBuilder
{
    private const double DefaultReplacementHours = 24;

    private readonly LoweredScenario scenario;
    private readonly Hardware hardware;
    private readonly PartTree tree;
    private readonly Notes notes;
    private readonly DriveRoles roles;
    private readonly RebuildSpeeds speeds;
    private readonly LoneRoom room;
    private readonly LazyRebuilds lazyRebuilds;
    private readonly Dictionary<ComponentBehaviour, int> numberOf = [];
    private readonly List<ComponentBehaviour> behaviours = [];

    public BehaviourBuilder(LoweredScenario scenario, Hardware hardware, IReadOnlyList<StripeFamily> families, Notes notes)
    {
        this.scenario = scenario;
        this.hardware = hardware;
        this.notes = notes;
        tree = hardware.Tree;
        roles = new DriveRoles(tree, families);
        speeds = new RebuildSpeeds(scenario, hardware, families, roles);
        room = new LoneRoom(scenario, hardware, families, roles);
        lazyRebuilds = new LazyRebuilds(scenario, hardware, families, speeds);
    }

    /// <param name="failed">The component of each entry of the degraded start.</param>
    public (IReadOnlyList<ComponentBehaviour> Behaviours, int[] BehaviourOf) Build(int[] failed)
    {
        var downWhole = failed.Where((part, entry) => scenario.Degraded[entry].IsDown && IsRepairedWhole(part)).ToHashSet();
        var behaviourOf = new int[tree.Count];
        var burstLevel = LevelChecks.BurstLevel(scenario, hardware);
        for (var drive = 0; drive < tree.Drives; drive++)
        {
            if (roles.Reads(drive) == 0)
                behaviourOf[drive] = -1;
            else
                behaviourOf[drive] = IsLikePrevious(drive) ? behaviourOf[drive - 1] : Number(OfDrive(drive));
        }

        for (var part = tree.Drives; part < tree.Count; part++)
        {
            var isStruck = tree.Level(part) == burstLevel || downWhole.Contains(part);
            behaviourOf[part] = OfPart(part, isStruck) is { } behaviour ? Number(behaviour) : -1;
        }

        return (behaviours, behaviourOf);
    }

    /// <summary>Timed repairs of drives that make up a whole part have only as much room as that part would.</summary>
    public GivenFailure[] WithWaits(GivenFailure[] start)
    {
        var down = start
            .Where(failed => failed.Progress.IsDown)
            .SelectMany(failed => tree.DrivesIn(failed.Component))
            .ToHashSet();
        return Array.ConvertAll(start, failed => failed with { Wait = WaitAtStart(failed.Component, down) });
    }

    private static Distribution? Finite(Lifetime? failure) =>
        failure?.Hours.Mean < double.PositiveInfinity ? failure.Hours : null;

    // A part that is down at the start, of a level that the scenario says nothing of, is just its drives. Where those
    // are rebuilt into free space that comes to the same, and one owner of their symbols costs far less to follow.
    // Under node recovery of a two-level code its drives would bring it down anyway.
    private bool IsRepairedWhole(int part) =>
        part >= tree.Drives
        && (scenario.Levels.ContainsKey(hardware.Levels[tree.Level(part)])
            || scenario.Code?.Levels is { IsChained: false }
            || scenario.Spares is null
                && roles.UsedDrives(part).All(drive => roles.IsSpread(drive) && hardware.Drive(drive).Repair.IsRebuild));

    private bool IsLikePrevious(int drive) =>
        drive > 0 && hardware.TypeOf[drive] == hardware.TypeOf[drive - 1] && roles.AreAlike(drive, drive - 1)
        && hardware.Stored[drive] == hardware.Stored[drive - 1]
        && (tree.Parent[drive] == tree.Parent[drive - 1] || !DependsOnPlace(drive));

    private bool DependsOnPlace(int drive) =>
        scenario.Repair is not { NodeBandwidth: null, RackBandwidth: null }
        || roles.IsSpread(drive)
            && hardware.Drive(drive)
                is { Repair.Time: not null } and ({ Fill: not null } or { Repair.Replacement: not null });

    private int Number(ComponentBehaviour behaviour)
    {
        if (numberOf.TryAdd(behaviour, behaviours.Count))
            behaviours.Add(behaviour);
        return numberOf[behaviour];
    }

    private ComponentBehaviour OfDrive(int number)
    {
        var drive = hardware.Drive(number);
        var life = drive.ExposingLife;
        return Repaired(number, life, drive.Repair) with
        {
            Age = drive.Age?.Hours ?? 0,
            Successor = life is null ? null : Successor.Of(scenario, hardware.Types[hardware.TypeOf[number]].Name),
            LongestSpareWait =
                HasStock(number) ? drive.Repair.Replacement?.Hours ?? double.PositiveInfinity : double.PositiveInfinity,
            Coverage = drive.Coverage ?? 1,
            Prediction = drive.Prediction ?? 0,
            Load = hardware.Stored[number],
            FreeBytes = FreeSpace.Of(scenario, hardware, number),
            Bandwidth = speeds.Alone(number),
            SharedBandwidth = speeds.Shared(number),
            Unreadable = drive.Unreadable is { HasAny: true } ? drive.Unreadable : null,
        };
    }

    // Null for a part that cannot go down. A row of a two-level code goes down with its inner code, and is repaired as a node is.
    private ComponentBehaviour? OfPart(int part, bool isStruck)
    {
        var isRow = hardware.Levels[tree.Level(part)] == Hardware.RowLevel;
        var level = isRow ? Topology.NodeLevel : hardware.Levels[tree.Level(part)];
        var settings = scenario.Levels.GetValueOrDefault(level);
        var life = isRow ? null : Finite(settings?.Failure);
        var canGoDown = isRow ? !scenario.Code!.Levels!.IsChained : life is not null || isStruck;
        if (!canGoDown || !roles.HoldsData(part))
            return null;

        var key = Keys.Level(level) + ".repair";
        var repair = settings?.Repair;
        if (repair is null)
        {
            repair = hardware.Drive(tree.First(part)).Repair;
            if (life is not null && repair.Time is not null && scenario.Repair.Threshold is null)
            {
                throw new ScenarioException(
                    key,
                    $"{Words.Capital(Words.A(level))} can fail, but nothing says how long its repair takes.",
                    "Give a time, such as {time: 48h}, or none.");
            }

            var subject = isRow ? "node whose inner code is beaten" : "failed " + level;
            var how = repair.IsRebuild ? "rebuilt at its drives' bandwidth" : $"{repair.Pace}, like a drive";
            notes.Assume($"{key} is not given, so {Words.A(subject)} is {how}.");
        }
        else if (repair.Bandwidth is not null)
        {
            throw new ScenarioException(
                key + ".bandwidth",
                $"{Words.Capital(Words.A(level))} is rebuilt at its drives' bandwidth.",
                "Set drive.repair.bandwidth, and cap it with repair.node_bandwidth or repair.rack_bandwidth.");
        }

        if (repair.IsRebuild && roles.UsedDrives(part).Any(drive => !hardware.Drive(drive).Repair.IsRebuild))
        {
            throw new ScenarioException(
                key,
                $"{Words.Capital(Words.A(level))} can be rebuilt by bandwidth only if all its drives have one.",
                "Give every drive a repair bandwidth, or give this a time.");
        }

        if (repair is { IsRebuild: true, Replacement: null })
            repair = repair with { Replacement = hardware.Drive(tree.First(part)).Repair.Replacement };
        return Repaired(part, life, repair);
    }

    private ComponentBehaviour Repaired(int component, Distribution? life, Repair repair)
    {
        var isSpread = repair.IsRebuild && roles.IsSpread(component);
        var isShared = isSpread && scenario.Repair.Threshold is null;

        // A clustered rebuild has one drive to write to, and so takes a fixed time.
        var time = !repair.IsRebuild || isShared ? repair.Time
            : new Fixed(isSpread ? lazyRebuilds.Hours(tree.Level(component)) : speeds.ClusteredHours(component));
        var replacement = repair.Replacement?.Hours ?? (isSpread ? DefaultReplacementHours : 0);
        if (repair.Time is not null && repair.Replacement is null && roles.IsSpread(component))
            WarnIfWithoutRoom(component);
        return new(tree.Level(component), life, time, isShared)
        {
            Detection = DetectionHours(component),
            Replacement = replacement,
            Wait = time is not null && replacement > 0 && HasNowhereElse(component) ? replacement : 0,
        };
    }

    private double DetectionHours(int component)
    {
        var delays = scenario.Repair.Delays;
        var type = component < tree.Drives ? hardware.Types[hardware.TypeOf[component]].Name : null;
        return (type is not null && delays.TryGetValue(type, out var own))
                || delays.TryGetValue(hardware.Levels[tree.Level(component)], out own)
            ? own.Hours
            : scenario.Repair.DetectionDelay?.Hours ?? 0;
    }

    // Whether a timed repair can write only to new hardware. Under manual sparing that is so by definition.
    private bool HasNowhereElse(int component) =>
        !HasStock(component) && (!roles.IsSpread(component) || component < tree.Drives && scenario.Spares is not null
            || room.Of(component) != LoneRoom.Lack.None);

    private double WaitAtStart(int component, HashSet<int> down)
    {
        if (component >= tree.Drives || !roles.IsSpread(component) || HasStock(component)
            || hardware.Drive(component).Repair is not { Time: not null, Replacement: { } replacement })
        {
            return 0;
        }

        var part = component;
        while (tree.Parent[part] is >= 0 and var parent && roles.UsedDrives(parent).All(down.Contains))
            part = parent;
        return room.Of(part) == LoneRoom.Lack.None ? 0 : replacement.Hours;
    }

    // With spares a drive has somewhere to write, and under a threshold the assumptions say that it has.
    private void WarnIfWithoutRoom(int component)
    {
        if (component < tree.Drives && scenario.Spares is not null)
            return;
        var level = hardware.Levels[tree.Level(component)];
        var lack = room.Of(component) switch
        {
            LoneRoom.Lack.Room => $"A failed {level}'s data does not fit on the other drives",
            LoneRoom.Lack.Place when scenario.Repair.Threshold is null =>
                $"The placement allows a failed {level}'s data on no other drives",
            _ => null,
        };
        if (lack is null)
            return;
        var key = hardware.KeyOf(component) + ".repair";
        notes.Warn($"{lack}, so the time of {key} must include the wait for new hardware. "
            + $"If it does not, the risk is understated: give that wait as {key}.replacement.");
    }

    private bool HasStock(int component) => component < tree.Drives && scenario.Spares is { Count: > 0 };
}
