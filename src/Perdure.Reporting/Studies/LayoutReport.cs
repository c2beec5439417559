using Perdure.Analysis.Layout;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Studies.Layouts;

namespace Perdure.Reporting.Studies;

/// <summary>A layout for people and spreadsheets.</summary>
internal sealed class LayoutReport(LayoutView view)
{
    private readonly ArrayLayout layout = view.Layout;

    private Code Code => layout.Code;

    public Report ToReport() => new(
        Code.Levels is { } levels ? $"{Code}, {(levels.IsChained ? "chained" : "node")} recovery" : Code.ToString())
    {
        Lead = Lead(),
        Sections = [Summary(), .. Maps(), .. view.Write is { } write ? WriteSections(write) : [], Recovery()],
    };

    /// <summary>The write's steps if there is a write; else the recovery if anything has failed; else the map.</summary>
    public Table ToTidyTable() => view.Write is { } write ? Steps(write) : view.Recoveries.Count > 0 ? RecoverySteps() : new(
        ["stripe", "drive", "node", "kind", "label"],
        [.. from stripe in view.Stripes
            from drive in Enumerable.Range(0, layout.Drives)
            select new Cell[]
            {
                Number(stripe.Number),
                Number(drive),
                Number(layout.NodeOf(drive)),
                LayoutView.Name(stripe.On(drive).Kind),
                view.Label(stripe, drive),
            }]);

    private static Cell Number(long number) => new($"{number}", number);

    private static Column Numbers(string heading) => Column.Numbers(heading, heading.ToLowerInvariant());

    private static Column Text(string heading, string key) => new(heading) { Key = key };

    private static IEnumerable<string> Sentences(SystemOutcome system)
    {
        var (probability, fraction, pools, code, missing) = system.Aftermath;
        var share = fraction is { } known ? $": {Words.Percent(known)} of all data" : "";
        var where = pools.Count > 0 ? $" in {(pools.Count == 1 ? "pool" : "pools")} {Words.List(pools)}" : "";
        var verdict = probability == 0 ? "no data is lost anywhere in the system"
            : probability == 1 ? $"data is lost{where}{share}"
            : $"the chance that data is lost{where} is {Figures.Chance(probability)}";
        yield return $"With {Words.Count(system.FailedNodes.Length)} of the {Words.Count(system.Nodes, "node")} failed "
            + $"({Words.Count(system.DrivesDown, "drive")} down), {verdict}.";
        if (missing.Length > 0)
        {
            yield return $"The map is of the worst-hit stripe of {code}, "
                + $"which misses {Words.Count(missing.Length, "symbol")}; its drives are numbered within it.";
        }

        if (system.IsPlacementDrawn)
        {
            yield return "That is for one random placement: "
                + $"eval --at-once node={system.FailedNodes.Length} gives the chance over all choices of nodes.";
        }
    }

    private string? Lead()
    {
        List<string> sentences = [];
        if (view.System is { } system)
        {
            sentences.AddRange(Sentences(system));
        }
        else if (view.Recoveries is [var plan, ..])
        {
            var givenUp = plan.Unavailable.Count - view.Failed.Count;
            sentences.Add($"With {Words.Count(view.Failed.Count, "drive")} "
                + $"failed{(givenUp > 0 ? $" and {Words.Count(givenUp)} more given up with their nodes" : "")}, "
                + (view.IsLost
                    ? "data is lost: in every stripe, "
                        + $"the strips on {Words.Count(plan.Lost.Count, "drive")} cannot be restored."
                    : $"every stripe can be restored. Stripe {plan.Stripe.Number} takes "
                        + $"{Words.Count(plan.Steps.Count, "step")} and {Words.Count(plan.Reads, "read")}."));
            if (view.IsLost
                && Code.Levels is { IsChained: false } levels
                && !(levels with { Recovery = Perdure.Recovery.Chained }).Loses([.. view.Failed]))
                sentences.Add("Chained recovery would restore them.");
        }

        if (view.Write is { } write)
        {
            sentences.Add($"A small write to D{view.Written} takes {Words.Count(write.Locks.Count, "lock")}, "
                + $"{Words.Count(write.Count(StepKind.Read), "read")}, "
                + $"{Words.Count(write.Count(StepKind.Write), "write")} and "
                + $"{Words.Count(write.Count(StepKind.Send), "message")} between nodes.");
        }
        else if (view.Written is not null)
        {
            sentences.Add($"D{view.Written} cannot be written, since its stripe is lost.");
        }

        return sentences.Count == 0 ? null : string.Join(' ', sentences);
    }

    private Section Summary()
    {
        var limits = FailureLimits.Of(Code);
        Cell[][] rows =
        [
            ["Drives", Words.Count(layout.Drives)
                + (layout.Nodes > 1 ? $" in {Words.Count(layout.Nodes, "node")}" : "")
                + (Code.Groups > 1 ? $" in each of {Words.Count(Code.Groups, "group")}" : "")],
            [
                "Stripe",
                $"{Words.Count(Code.Data, "data strip")} and {Words.Count(Code.Parity, "check")}, "
                    + $"{Words.Percent((double)Code.Data / Code.Width)} data",
            ],
            ["Survives", limits.ToString()],
            ["Map repeats", $"after {Words.Count(layout.Period, "stripe")}"],
        ];
        return new() { Table = new(["Property", "Value"], rows) { ShowsHeadings = false } };
    }

    private IEnumerable<Section> Maps()
    {
        var drives = Enumerable.Range(0, layout.Drives).ToArray();
        if (view.IsNarrow)
        {
            yield return new("Strips by drive")
            {
                Text = Legend(),
                Table = new(
                    [Numbers("Stripe"), .. drives.Select(drive => new Column(view.DriveName(drive)))],
                    [.. view.Stripes.Select(stripe => Row(stripe.Number, drives.Select(drive => Strip(stripe, drive))))]),
            };
        }
        else if (Code.Levels is null)
        {
            yield return new("Strips by stripe")
            {
                Text = Legend(),
                Table = new(
                    [Numbers("Drive"), .. view.Stripes.Select(stripe => new Column($"{stripe.Number}"))],
                    [.. drives.Select(drive => Row(drive, view.Stripes.Select(stripe => Strip(stripe, drive))))]),
            };
        }
        else
        {
            foreach (var stripe in view.Stripes)
            {
                yield return new($"Stripe {stripe.Number}, by node and drive")
                {
                    Text = stripe == view.Stripes[0] ? Legend() : null,
                    Table = new(
                        [Numbers("Node"), .. layout.DrivesOf(0).Select(drive => new Column($"{drive}"))],
                        [.. Enumerable.Range(0, layout.Nodes)
                            .Select(node => Row(node, layout.DrivesOf(node).Select(drive => Strip(stripe, drive))))]),
                };
            }
        }

        static Cell[] Row(long number, IEnumerable<Cell> strips) => [Number(number), .. strips];
    }

    private Cell Strip(Stripe stripe, int drive)
    {
        var label = view.Label(stripe, drive);
        return view.Recoveries is [var plan, ..] && plan.Unavailable.Contains(drive) ? $"[{label}]"
            : view.Write is { } write && write.Stripe == stripe && write.Locks.Contains(new(drive, IsExclusive: true))
                ? label + "*"
            : label;
    }

    private string Legend() =>
        (Code.Levels is not null
            ? "D is data, P a check within its node, and Q a check across nodes. Drive 2.1 is drive 1 of node 2."
            : Code.LocalGroups > 0 ? "D is data, P a local parity, and Q a global one."
            : Code.Data == 1 ? "D is data, and P a copy."
            : "D is data, and P a check.")
        + (view.Failed.Count > 0 ? " Missing strips are in brackets." : "")
        + (view.Write is not null ? " A star marks those that the write changes." : "");

    private IEnumerable<Section> WriteSections(Transaction write)
    {
        yield return new($"Write of D{view.Written}")
        {
            Text = $"{(layout.Nodes > 1 ? $"Node {write.Coordinator} coordinates. " : "")}Locks are taken by "
                + "rising drive number, so that no two requests can deadlock, and held to the end: "
                + string.Join(
                    ", ",
                    write.Locks.Select(held =>
                        view.Place(write.Stripe, held.Drive) + (held.IsExclusive ? "" : " (shared)")))
                + ".",
            Table = Steps(write),
        };
        if (layout.Nodes > 1)
        {
            yield return new("Work by node")
            {
                Table = new(
                    [
                        Numbers("Node"),
                        Numbers("Locks"),
                        Numbers("Reads"),
                        Numbers("Writes"),
                        Numbers("Sent"),
                        Numbers("Received"),
                    ],
                    [.. view.NodesOf(write)
                        .Select(node => Array.ConvertAll(
                            [node.Node, node.Locks, node.Reads, node.Writes, node.Sent, node.Received],
                            count => Number(count)))]),
            };
        }
    }

    private Table Steps(Transaction write)
    {
        string Value(StripValue value) =>
            $"{(value.Kind == ValueKind.Difference ? "change in" : JsonOutput.Name(value.Kind))} "
                + $"{view.Place(write.Stripe, value.Drive)}";
        return new(
            [Numbers("Step"), Numbers("Node"), Text("Action", "action"), Text("Block", "block"), Text("From or to", "detail")],
            [.. write.Steps.Select((step, index) => new Cell[]
            {
                Number(index + 1), Number(step.Node), JsonOutput.Name(step.Kind), Value(step.Value),
                step.Receiver is { } node ? $"to node {node}"
                    : step.Inputs.Count > 0 ? "from " + string.Join(", ", step.Inputs.Select(Value))
                    : null,
            })]);
    }

    private Section Recovery() => view.Recoveries.Count == 0 ? new() : new("Recovery")
    {
        Text = view.Recoveries.Any(plan => plan.Restripe().Any() && !plan.IsLost)
            ? "Restored strips go to replacement drives. Restriping would write them over the checks named instead."
            : null,
        Table = RecoverySteps(),
    };

    private Table RecoverySteps()
    {
        List<Cell[]> rows = [];
        foreach (var plan in view.Recoveries)
        {
            string Places(IEnumerable<int> drives) => string.Join(' ', drives.Select(drive => view.Place(plan.Stripe, drive)));
            var moves = (plan.IsLost ? [] : plan.Restripe()).ToLookup(move => move.From, move => move.To);
            rows.AddRange(plan.Steps.Select((step, index) => new Cell[]
            {
                Number(plan.Stripe.Number), Number(index + 1), CodeName(step.Level), Places(step.Restored),
                Places(step.Restored.SelectMany(drive => moves[drive])), Places(step.Sources),
            }));
            if (plan.IsLost)
                rows.Add([Number(plan.Stripe.Number), "", "lost", Places(plan.Lost), "", ""]);
        }

        return new(
            [
                Numbers("Stripe"),
                Numbers("Step"),
                Text("Code", "code"),
                Text("Strips", "strips"),
                Text("Restriped over", "restriped_over"),
                Text("Decoded from", "sources"),
            ],
            rows);
    }

    private string CodeName(CodeLevel level) =>
        Code.Levels is not null ? JsonOutput.Name(level)
            : Code.LocalGroups == 0 ? Code.ToString()
            : level == CodeLevel.Inner ? "local"
            : "global";
}
