using Perdure.Formats.Scenarios;
using Perdure.Validation;

namespace Perdure.Studies.Advising;

/// <summary>The changes that an owner of several copies could make: to one of them, or to what they share.</summary>
internal static class CopyProposals
{
    // A threat with a smaller share of the risk is not worth moving a copy for.
    private const double LeastShare = 0.2;

    /// <summary>The proposals for each copy as a system of its own, with the keys and the name of that copy.</summary>
    public static IEnumerable<Proposal> ForEach(Result result, Func<Result, IEnumerable<Proposal>> propose) =>
        result.Copies.Count == 0
            ? propose(result)
            : result.Copies.SelectMany((copy, index) => propose(copy.Result).Select(proposal => proposal with
            {
                Text = $"In {copy.Name}: {char.ToLowerInvariant(proposal.Text[0])}{proposal.Text[1..]}",
                Settings =
                    [.. proposal.Settings.Select(setting => setting with { Key = Keys.Copy(index) + setting.Key })],
            }));

    public static IEnumerable<Proposal> Shared(Result result)
    {
        var scenario = result.Scenario;
        if (scenario.Copies.Count < 2)
            yield break;
        foreach (var (index, copy) in scenario.Copies.Index())
        {
            var time = double.IsInfinity(copy.RestoreHours) ? "7d" : Values.Spell(Duration.FromHours(copy.RestoreHours / 2));
            yield return new(
                ProposalKind.FasterRestore,
                $"Restore {copy.Name} within {time} of its loss",
                [new(Keys.Copy(index) + "restore", time)]);
        }

        // One copy moves out of the reach of the threats that matter.
        var grave = scenario.Threats
            .Index()
            .Where(threat => result.Causes.GetValueOrDefault(threat.Item.Name) >= LeastShare)
            .ToList();
        foreach (var name in scenario.Copies.Skip(1).Select(copy => copy.Name!))
        {
            var shared = grave.FindAll(threat => threat.Item.Takes(name) && Others(threat.Item, name).Length > 0);
            if (shared.Count == 0)
                continue;
            yield return new(
                ProposalKind.Apart,
                $"Keep {name} out of the reach of {Words.List(shared.Select(threat => threat.Item.Name))}",
                [.. shared.Select(threat => new Setting($"threats.{threat.Index}.copies", Inline(Others(threat.Item, name))))]);
        }

        string[] Others(Threat threat, string name) =>
            [.. scenario.Copies.Select(copy => copy.Name!).Where(other => other != name && threat.Takes(other))];
    }

    private static string Inline(string[] names) =>
        YamlWriter.Inline(new ListNode([.. names.Select(name => new ScalarNode(name))]));
}
