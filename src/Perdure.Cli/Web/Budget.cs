using Perdure.Formats;
using Perdure.Studies;
using Perdure.Studies.Variants;

namespace Perdure.Cli.Web;

/// <summary>
/// Refuses a scenario whose model would take long to build or fill the memory.
/// Building cannot be interrupted, so the time limit is no help there.
/// </summary>
internal static class Budget
{
    public const int WidestCode = 256, WidestTwoLevel = 4096, WidestSearch = 64, MostPools = 32, SymbolsPerDrive = 20;
    public const int MostPoints = 1000, MostStrips = 4096;

    /// <param name="document">The scenario.</param>
    /// <param name="limits">The server's.</param>
    /// <param name="widest">The widest code that a search may put in place of the scenario's.</param>
    public static void Check(ScenarioDocument document, ServerOptions limits, int widest = 0) => document.Located(() =>
    {
        var scenario = document.ToScenario();
        Validation.Validator.Check(scenario);
        if (scenario.Copies.Count == 0)
            Check(scenario, limits, widest);
        foreach (var (index, copy) in scenario.Copies.Index())
            Validation.CopyChecks.Inside(index, () => Check(copy, limits, widest));
        return scenario;
    });

    /// <summary>Checks the number of points, and the system at each. One that is invalid is left to make its own row.</summary>
    public static void CheckSweep(
        ScenarioDocument document,
        IEnumerable<string> varied,
        ServerOptions limits,
        CancellationToken cancellation)
    {
        List<Dimension> dimensions = [];
        var points = 1.0;
        foreach (var text in varied)
        {
            // The command says what is wrong with it, before any work.
            if (!Dimension.TryParse(text, out var dimension))
                return;
            dimensions.Add(dimension);
            points *= dimension.Values.Count;
            Require(points, MostPoints, "", "points");
        }

        foreach (var point in new Grid(dimensions, MostPoints).Points)
        {
            cancellation.ThrowIfCancellationRequested();
            if (ValidAt(document, point) is { } changed)
                Check(changed, limits);
        }
    }

    /// <summary>The plans of a map grow with the square of its width, and cannot be interrupted.</summary>
    public static void CheckLayout(ScenarioDocument document, long stripes, ServerOptions limits)
    {
        Check(document, limits);
        Require(stripes * document.ToScenario().Codes.Max(code => code.Width), MostStrips, "", "strips");
    }

    private static ScenarioDocument? ValidAt(ScenarioDocument document, Setting[] point)
    {
        try
        {
            var changed = Setting.Apply(document, point, "--vary");
            Validation.Validator.Check(changed.ToScenario());
            return changed;
        }
        catch (ScenarioException)
        {
            return null;
        }
    }

    private static void Check(Scenario scenario, ServerOptions limits, int widest)
    {
        (Code Code, Placement Placement, string Prefix)[] pools =
        [
            .. scenario.Code is { } code ? [(code, scenario.Placement, "")] : Array.Empty<(Code, Placement, string)>(),
            .. scenario.Pools.Select((pool, index) => (pool.Code, pool.Placement, $"pools.{index}.")),
            .. scenario.Groups.Select((set, index) => (set.Code, new Placement(), $"groups.{index}.")),
        ];
        var (drives, key) = Drives(scenario, pools.Max(pool => (double)pool.Code.Drives));
        Require(drives, limits.MaxDrives, key, "drives", canBeRaised: true);
        Require(scenario.Pools.Count, MostPools, "pools", "pools");
        var symbols = 0.0;
        foreach (var (each, placement, prefix) in pools)
        {
            Require(each.Width, each.Levels is null ? WidestCode : WidestTwoLevel, prefix + "code", "symbols in a stripe");
            if (scenario.Groups.Count > 0)
                continue;

            // Each copyset gives a drive width - 1 more partners.
            var copysets = drives
                * Math.Ceiling((placement.ScatterWidth ?? 0) / Math.Max((widest > 0 ? 2 : each.Width) - 1.0, 1));
            symbols += Math.Max(
                Math.Max(
                    (double)(placement.PlacementGroups ?? placement.Groups.Count) * Math.Max(each.Width, widest),
                    copysets),
                drives);
            Require(
                symbols,
                (double)SymbolsPerDrive * Math.Max(limits.MaxDrives, new ServerOptions().MaxDrives),
                prefix + "placement",
                "placed symbols",
                canBeRaised: true);
        }
    }

    private static (double Count, string Key) Drives(Scenario scenario, double width) => scenario switch
    {
        { Groups.Count: > 0 } => (scenario.Groups.Sum(set => (double)set.Count * set.Code.Drives), "groups"),
        { Topology.Tree.Count: > 0 } => (Drives(scenario.Topology.Tree), "topology.tree"),
        { Topology.Drives: { } drives } => (drives, "topology.drives"),
        { Topology.Nodes: { } nodes } =>
            (Math.Max(width, (double)nodes * (scenario.Code?.Levels?.SetSize ?? 1)), "topology.nodes"),
        { Topology.Racks: { } racks } when racks > width => (racks, "topology.racks"),
        _ => (width, "code"),
    };

    private static double Drives(IReadOnlyList<Branch> branches) =>
        branches.Sum(branch => Math.Max(branch.Count, 0) * Math.Max(Drives(branch.Children), 1));

    private static void Require(double count, double most, string key, string noun, bool canBeRaised = false)
    {
        if (count > most)
        {
            throw new ScenarioException(
                key,
                $"{(count < 1e15 ? Words.Count((long)count) : Words.Number(count))} {noun} are more than "
                    + $"this server's limit of {Words.Count((long)most)}.",
                canBeRaised ? "Use the command line, or start the server with a larger --max-drives." : "Use the command line.");
        }
    }
}
