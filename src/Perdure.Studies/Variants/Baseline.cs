using System.Globalization;
using Perdure.Formats;
using Perdure.Formats.Scenarios;
using Perdure.Structure;

namespace Perdure.Studies.Variants;

/// <summary>A scenario's hardware, freed of what ties it to its present code.</summary>
/// <param name="Document">The scenario as given.</param>
/// <param name="Settings">The overrides that free it.</param>
/// <param name="Prefix">What comes before <c>code</c> and <c>placement</c>: nothing, or the path of the pool.</param>
/// <param name="Scenario">The result, with one copy as its code.</param>
/// <param name="Hardware">Its parts.</param>
/// <param name="Notes">What the freeing assumed.</param>
internal sealed record Baseline(
    ScenarioDocument Document,
    IReadOnlyList<Setting> Settings,
    string Prefix,
    Scenario Scenario,
    Hardware Hardware,
    IReadOnlyList<string> Notes)
{
    public const string Origin = "design";

    /// <summary>False if the scenario leaves the number of drives to the code.</summary>
    public bool HasDriveCount => Scenario.Topology.Drives is not null || Scenario.Topology.Tree.Count > 0;

    public Placement Placement => Scenario.Pools is [var pool] ? pool.Placement : Scenario.Placement;

    /// <summary>The scenario's own two-level code, if it has one.</summary>
    public TwoLevels? Levels { get; init; }

    /// <summary>Whether the scenario's own code is a raidz or a dRAID.</summary>
    public bool IsZfs { get; private init; }

    /// <summary>What comes before every key: nothing, or the path of the copy that is designed.</summary>
    public string Root { get; private init; } = "";

    /// <summary>
    /// As <see cref="Of"/> for one of the scenario's copies, by default the first. The others stay as they are.
    /// </summary>
    /// <exception cref="ScenarioException">The scenario is invalid, or has no such copy.</exception>
    public static Baseline OfCopy(ScenarioDocument document, string? copyName, string? poolName)
    {
        if (!document.Has("copies.0"))
        {
            return copyName is null
                ? Of(document, poolName)
                : throw new ScenarioException("", "The scenario has no copies.", "Leave --copy out.");
        }

        var scenario = document.ToScenario();
        string[] names = document.Located(() =>
        {
            Validation.Validator.Check(scenario);
            return scenario.Copies.Select(copy => copy.Name!).ToArray();
        });
        var index = copyName is null ? 0 : Array.IndexOf(names, copyName);
        if (index < 0)
            throw new ScenarioException("copies", $"There is no copy '{copyName}'.", Spelling.Suggest(copyName!, names));
        var own = Validation.CopyChecks.Inside(index, () => Of(document.Copy(index), poolName));
        var root = Validation.Keys.Copy(index);
        return own with
        {
            Document = document,
            Root = root,
            Prefix = root + own.Prefix,
            Settings = [.. own.Settings.Select(setting => setting with { Key = root + setting.Key })],
            Notes =
            [
                $"The layouts are those of copy {names[index]}, and the figures those of all the copies. "
                    + "--copy names another.",
                .. own.Notes,
            ],
        };
    }

    /// <summary>The system that is designed, in a scenario that was made from this one.</summary>
    public Scenario SystemIn(Scenario whole) =>
        whole.Copies.Where((_, index) => Validation.Keys.Copy(index) == Root).SingleOrDefault(whole);

    /// <param name="document">It need not have a code.</param>
    /// <param name="poolName">Which of several pools to keep.</param>
    /// <exception cref="ScenarioException">The scenario is invalid, or has several pools and none is named.</exception>
    public static Baseline Of(ScenarioDocument document, string? poolName)
    {
        var given = (document.Has("code") || document.Has("groups") || document.Has("pools")
            ? document
            : document.With("code", "1x", Origin))
            .ToScenario();
        var pool = document.Located(() => Pool(given, poolName));
        var hardware = document.Located(() =>
        {
            Validation.Validator.Check(given);
            return HardwareBuilder.Build(new(given), new());
        });
        List<Setting> settings = [.. DrivesOfGroups(document)];
        List<string> notes = [];
        if (given is { Code.Levels: not null, Topology.Tree.Count: 0 })
        {
            settings.AddRange(
                [
                    new("topology.nodes", Text(hardware.CountAt(hardware.LevelNamed(Topology.NodeLevel)))),
                    new("topology.drives", Text(hardware.Drives)),
                ]);
        }

        if (given.Degraded.Count > 0)
        {
            settings.Add(new("degraded", "null"));
            notes.Add("A new layout starts healthy, so the failed drives count as replaced.");
        }

        var placement = pool?.Placement ?? given.Placement;
        var freed = placement.Groups.Count > 0 ? Random(placement, hardware, notes)
            : given.Code?.Levels is not null && placement.Domain is null ? placement with { Domain = Topology.NodeLevel }
            : placement;
        if (pool is not null && (given.Pools.Count > 1 || freed != placement))
        {
            var alone = pool with { Placement = freed, Needs = [], IsExpendable = null };
            settings.Add(new("pools", $"[{YamlWriter.Inline(PlacementKeys.Pool.Write(alone))}]"));
        }
        else if (freed != placement)
        {
            settings.Add(new("placement", YamlWriter.Inline(PlacementKeys.Placement.Write(freed))));
        }

        if (given.Pools.Count > 1)
            notes.Add($"Pool {pool!.Name} is taken to fill its drives alone.");

        var prefix = pool is null ? "" : "pools.0.";
        var bare = Setting.Apply(document, [.. settings, new(prefix + "code", "1x")], Origin).ToScenario();
        return new(document, settings, prefix, bare, HardwareBuilder.Build(new(bare), new()), notes)
        {
            Levels = given.Code?.Levels,
            IsZfs = (pool is null ? given.Codes : [pool.Code]).Any(code => code.Vdev != Vdev.None),
        };
    }

    /// <summary>
    /// A code replaces <c>groups</c>, and with them the drives that they give. This keeps those drives as a topology.
    /// </summary>
    public static Setting[] DrivesOfGroups(ScenarioDocument document)
    {
        if (!document.Has("groups"))
            return [];
        Branch[] sets = [.. document
            .ToScenario()
            .Groups.Select(set => new Branch(Topology.DriveLevel)
            {
                Count = (int)Math.Min((long)set.Count * set.Code.Drives, Limits.Drives + 1),
                DriveType = set.DriveType,
            })];
        return Array.TrueForAll(sets, set => set.DriveType is null)
            ? [new("topology.drives", Text(sets.Sum(set => (long)set.Count)))]
            : [new("topology", YamlWriter.Inline(TopologyKeys.Topology.Write(new() { Tree = sets })))];
    }

    public static string Text(long count) => count.ToString(CultureInfo.InvariantCulture);

    /// <summary>The pool of this name, or the only one; null for a scenario without pools.</summary>
    /// <exception cref="ScenarioException">There is no such pool, or there are several and none is named.</exception>
    public static Pool? Pool(Scenario scenario, string? name) => (scenario.Pools, name) switch
    {
        (_, not null) => scenario.PoolNamed(name),
        ([], _) => null,
        ([var only], _) => only,
        var (pools, _) => throw new ScenarioException(
            "pools",
            "A search is for one pool at a time.",
            $"Add --pool with {Words.List(pools.Select(pool => pool.Name), "or")}."),
    };

    /// <summary>
    /// Listed groups fit only their own code. As many random ones take their place, kept as far apart as they were.
    /// </summary>
    public static Placement Random(Placement listed, Hardware hardware, List<string> notes)
    {
        var domain = listed.Domain ?? hardware.Levels[hardware.LevelsUpward().LastOrDefault(level =>
            listed.Groups.All(group => group
                .Where(drive => drive < hardware.Drives)
                .Select(drive => hardware.Tree.At(drive, level))
                .Where(part => part >= 0)
                .Distinct().Count() == group.Length))];
        notes.Add("The listed placement groups fit only their own code, "
            + $"so {Words.Count(listed.Groups.Count, "random one")} across {Words.Plural(domain)} take their place.");
        return listed with
        {
            Groups = [],
            Scheme = PlacementScheme.Declustered,
            PlacementGroups = listed.Groups.Count,
            Domain = domain,
        };
    }
}
