using Perdure.Formats.Results;
using Perdure.Formats.Scenarios;
using Perdure.Structure;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Advising;

/// <summary>More redundancy, or a wider failure domain, for the data that sets the risk.</summary>
internal sealed class LayoutProposals
{
    // Changing the riskiest pool alone gains little while others are within this factor of it.
    private const double NearRisk = 30;

    private readonly Scenario scenario;
    private readonly Hardware hardware;
    private readonly Holder[] holders;

    public LayoutProposals(Result result)
    {
        scenario = result.Scenario;
        hardware = HardwareBuilder.Build(new(scenario), new());
        holders = [.. Holders(result)];
    }

    private string Where => scenario.Pools.Count > 1 ? $" in {ResultWarnings.Pools(holders.Select(holder => holder.Pool!))}" : "";

    public IEnumerable<Proposal> All() =>
        hardware.LevelsUpward().Skip(1).Select(WiderDomain).Prepend(MoreRedundancy()).OfType<Proposal>();

    private static IEnumerable<Holder> Holders(Result result)
    {
        var scenario = result.Scenario;
        if (scenario.Code is { } code)
            return [new("", code, scenario.Placement)];
        if (scenario.Groups.Count > 0)
            return RiskyGroups(result).Order().Select(index => new Holder($"groups.{index}.", scenario.Groups[index].Code, null));

        var sources = PoolRisks.Sources(result);
        var most = sources.Max(pool => pool.Result.LossProbability?.Value);
        var risky = sources
            .Where(pool => pool.Result.LossProbability?.Value * NearRisk >= most)
            .Select(pool => pool.Name)
            .ToHashSet();
        return scenario.Pools.Select((pool, index) => new Holder($"pools.{index}.", pool.Code, pool.Placement, pool.Name))
            .Where(holder => scenario.Pools.Count == 1 || holder.Pool == result.PoolName || risky.Contains(holder.Pool!));
    }

    // Where they were not ranked, those with the least redundancy are the likeliest.
    private static IEnumerable<int> RiskyGroups(Result result)
    {
        if (result.Groups is [{ LossProbability.Value: > 0 and var most }, ..])
            return result.Groups.Where(group => !(group.LossProbability?.Value * NearRisk < most)).Select(group => group.Index);
        var sets = result.Scenario.Groups;
        var weakest = sets.Min(set => set.Code.Distance);
        return Enumerable.Range(0, sets.Count).Where(index => sets[index].Code.Distance == weakest);
    }

    private static Setting Placed(Holder holder, Placement placement) =>
        new(holder.Prefix + "placement", YamlWriter.Inline(PlacementKeys.Placement.Write(placement)));

    private Proposal? MoreRedundancy()
    {
        var changed = holders
            .Select(holder => (Holder: holder, Code: CodeVariants.WithMoreParity(holder.Code, 1)!))
            .Where(each => each.Code is not null)
            .ToList();
        if (changed.Count == 0)
            return null;
        var what = changed.TrueForAll(each => each.Holder.Code.Data == 1) ? "Keep one more copy" : "Use one more parity";
        var names = changed.Select(each =>
            each.Holder.Code.Levels is { } levels ? $"{each.Code} over {levels.Inner}" : each.Code);
        var codes = names.Distinct().ToArray() is [var only] ? $" ({only})" : "";
        return new(
            ProposalKind.Redundancy,
            what + codes + Where,
            [.. changed.SelectMany(each => Recoded(each.Holder, each.Code))]);
    }

    private IEnumerable<Setting> Recoded(Holder holder, string stronger)
    {
        var code = holder.Code;
        yield return new(holder.Prefix + (code.Levels is null ? "code" : "code.outer"), stronger);
        var grows = code is { Levels: null, IsDeclustered: false } and ({ Data: 1 } or { IsMds: false });
        if (grows && holder.Placement is { Groups.Count: > 0 } listed)
            yield return Placed(holder, Baseline.Random(listed, hardware, []));

        // Groups of their own drives each get one more, so that there are as many as before.
        var isBare = hardware.Levels.Count == 1 && scenario.DriveTypes.Count == 0;
        if (grows
            && isBare
            && holder is { Prefix: "", Placement: { EffectiveScheme: PlacementScheme.Clustered, Groups.Count: 0 } })
            yield return new("topology", $"{{drives: {Baseline.Text(hardware.Drives / code.Width * (code.Width + 1L))}}}");
        else if (code.Groups > 1 && holder.Prefix.Length == 0 && scenario.Topology is { Drives: null, Tree.Count: 0 })
            yield return new("topology.drives", Baseline.Text(hardware.Drives));
    }

    // Only a level that can fail is worth spreading over, as far as the figures can show.
    private Proposal? WiderDomain(int level)
    {
        var name = hardware.Levels[level];
        var canFail = scenario.Levels.ContainsKey(name)
            || (scenario.Correlation.Bursts is { } bursts && (bursts.Level ?? Topology.NodeLevel) == name);
        string[] below = [.. hardware.LevelsUpward().TakeWhile(other => other != level).Select(other => hardware.Levels[other])];
        Setting[] settings =
        [
            .. from holder in holders
               where canFail && holder is { Placement: not null, Code.Levels: null }
               let placement =
                   holder.Placement!.Groups.Count > 0 ? Baseline.Random(holder.Placement, hardware, []) : holder.Placement
               let domain = placement.Domain ?? Topology.DriveLevel
               let each = (holder.Code.Width + hardware.CountAt(level) - 1) / hardware.CountAt(level)
               where each < holder.Code.Distance
                   && (below.Contains(domain) || (domain == name && each < placement.SymbolsPerDomain))
               select Placed(holder, placement with { Domain = name, SymbolsPerDomain = each > 1 ? each : null }),
        ];
        return settings.Length == 0
            ? null
            : new(ProposalKind.WiderDomain, $"Spread each stripe evenly over {Words.Plural(name)}{Where}", settings);
    }

    /// <param name="Prefix">What comes before its keys.</param>
    /// <param name="Code">Its code.</param>
    /// <param name="Placement">Null for one of <c>groups</c>, which has none.</param>
    /// <param name="Pool">Its name, if it is a pool.</param>
    private sealed record Holder(string Prefix, Code Code, Placement? Placement, string? Pool = null);
}
