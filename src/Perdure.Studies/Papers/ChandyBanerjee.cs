using Perdure.Analysis.Formulas;
using Perdure.Distributions;
using Perdure.Formats.Tables;

namespace Perdure.Studies.Papers;

/// <summary>The series behind the six figures, which print no numbers, and the text's claims about them.</summary>
internal static class ChandyBanerjee
{
    private const double Mttf = 40_000, IdleSeconds = 17_612 / 60.0, Busy = 200, Coefficient = 0.001;
    private const int Groups = 2;

    private static readonly Duration Idle = Duration.FromHours(IdleSeconds / Duration.SecondsPerHour);

    private static readonly double[] Sizes = [16, 32, 64, 128, 256, 512, 1024], Loads = [25, 50, 75, 100, 125, 150, 175, 200];
    private static readonly double[] Coefficients = [0.0001, Coefficient, 0.01], LoadedSizes = [16, 64];
    private static readonly Axis BySize = new("Drives", IsLogarithmic: true), ByLoad = new("Requests a second");
    private static readonly Uniform Manual = new(4, 24);

    private static readonly Strategy Hot = new("RAID-5, hot", SparingScheme.Hot),
        Parity = new("RAID-5, parity", SparingScheme.Parity),
        Distributed = new("RAID-5, distributed", SparingScheme.Distributed);
    private static readonly Strategy BlockHot = new("Block, hot", SparingScheme.Hot, IsBlock: true);
    private static readonly Strategy BlockParity = new("Block, parity", SparingScheme.Parity, IsBlock: true);
    private static readonly Strategy[] Strategies = [Hot, Parity, Distributed, BlockHot, BlockParity];

    private static readonly (string Name, LoadHazard? Load)[] Models =
    [
        ("Constant", null),
        ("Linear", new(HazardModel.Linear, Coefficient)),
        ("Exponential", new(HazardModel.Exponential, Coefficient)),
    ];

    public static Paper Paper { get; } = new(
        "chandy-banerjee",
        "Chandy and Banerjee, Reliability Evaluation of Disk Array Architectures (1993)",
        "MTTDL of 16 to 1,024 drives by sparing and load, and the text's claims",
        Exhibits)
    { Simulations = Sizes.Length * Models.Length + 3 };

    private static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        yield return new(
            "table_2",
            "Table 2: seconds to rebuild at 200 requests a second",
            new Chart(
                "",
                BySize,
                new("Seconds"),
                [.. Strategies.Select(each => Line(
                    each.Name,
                    Sizes,
                    size => Automatic(run, each, size, Busy).RebuildHours!.Value * Duration.SecondsPerHour))])
                .ToTable())
        {
            Text = $"Drives have an MTTF of {Words.Number(Mttf)} hours, "
                + $"and an idle rebuild takes {Words.Number(IdleSeconds)} seconds. "
                + $"RAID-5 has {Groups} groups; in a block design any two failures lose data.",
            Notes =
            [
                "The table does not define D. "
                    + "We read it as a group's data drives for RAID-5, and D+2 as all the drives of a block design.",
            ],
        };
        yield return Figure(
            1,
            "by sparing, at 200 requests a second",
            BySize,
            Strategies.Select(each => Line(each.Name, Sizes, size => Hours(run, each, size, Busy)))) with
        {
            Text = "Each figure is a scenario with spares and drive.repair.load: chandy_banerjee, "
                + "solved exactly for exponential rebuilds. As in the paper, a used spare is made good at once.",
            Notes = ["Distributed sparing keeps one more drive active, and that drive can fail too."],
        };
        Series[] manual =
        [
            .. Models.Select(model => Series.Of(
                model.Name,
                Sizes.Select(size =>
                    (size, Mttdl(run, Hot.Array(size, Busy, model.Load, Repair.Timed(Manual)) with { Spares = null }))),
                Mark.Line)),
            Line("Patterson", Sizes, size => new RaidGroup((int)size / Groups, 1, Mttf, Manual.Mean).Chen / Groups),
        ];
        yield return Figure(2, "of RAID-5 by failure model, with manual repair in 4 to 24 hours", BySize, manual);
        yield return Figure(
            3,
            "of 64 drives with hot sparing, by failure model",
            ByLoad,
            Models.Select(model => Line(model.Name, Loads, load => Hours(run, Hot, 64, load, model.Load))));
        yield return Figure(
            4,
            "with hot sparing, by coefficient",
            BySize,
            from model in Enum.GetValues<HazardModel>()
            from coefficient in Coefficients
            select Line(
                $"{model} {Words.Number(coefficient)}",
                Sizes,
                size => Hours(run, Hot, size, Busy, new(model, coefficient))));
        foreach (var (index, size) in LoadedSizes.Index())
        {
            yield return Figure(
                5 + index,
                $"of {size} drives as load slows rebuilds",
                ByLoad,
                Strategies.Select(each => Line(each.Name, Loads, load => Hours(run, each, size, load))));
        }

        yield return Restocked(run);
        yield return new("claims", "The text's claims", new(
            [new("Claim") { Key = "claim" }, new("Holds") { Key = "holds" }, new("Our figures") { Key = "figures" }],
            [.. Claims(run, manual)
                .Select(claim => new Cell[]
                {
                    claim.Text,
                    claim.Cases.All(holds => holds) ? "yes" : claim.Cases.Any(holds => holds) ? "in part" : "no",
                    claim.Figures,
                })]));
    }

    private static IEnumerable<(string Text, bool[] Cases, string Figures)> Claims(PaperRun run, Series[] manual)
    {
        var smallest = Sizes[0];
        var largest = Sizes[^1];
        yield return (
            "Hot sparing is best for RAID-5",
            [.. Sizes.Select(size => Ratio(Hot, Parity, size) > 1 && Ratio(Hot, Distributed, size) > 1)],
            $"Its MTTDL is {Span(size => Ratio(Hot, Distributed, size), 5)} times that of distributed sparing, "
                + $"and {Span(size => Ratio(Hot, Parity, size), 5)} times that of parity sparing");
        yield return ("Hot sparing suits small block designs", [Ratio(BlockHot, BlockParity, smallest) > 1],
            $"{Span(size => Ratio(BlockHot, BlockParity, size))} times parity sparing");
        yield return (
            "RAID-5 outlasts block designs",
            [.. Sizes.SelectMany(size => new[] { Ratio(Hot, BlockHot, size) > 1, Ratio(Parity, BlockParity, size) > 1 })],
            $"{Span(size => Ratio(Hot, BlockHot, size))} times with hot sparing, "
                + $"{Span(size => Ratio(Parity, BlockParity, size))} with parity sparing");
        yield return (
            "That gap grows with the array",
            [
                Ratio(Hot, BlockHot, largest) > Ratio(Hot, BlockHot, smallest),
                Ratio(Parity, BlockParity, largest) > Ratio(Parity, BlockParity, smallest),
            ],
            $"As above. On the 64 drives of figure 6 it is {Number(Ratio(Hot, BlockHot, 64))} with hot sparing "
                + $"and {Number(Ratio(Parity, BlockParity, 64))} with parity sparing");

        var left = Hours(run, Hot, smallest, Busy) / Hours(run, Hot, smallest, 0);
        yield return (
            "Slower rebuilds cut the MTTDL to a third",
            [Math.Abs(3 * left - 1) < 0.1],
            $"{Number(left)} of the idle figure, for 16 drives with hot sparing");
        (Strategy Other, Strategy Hot)[] rivals = [(Parity, Hot), (Distributed, Hot), (BlockParity, BlockHot)];
        yield return (
            "Hot sparing gains as load rises",
            [
                .. from size in LoadedSizes
                   from pair in rivals
                   select Ratio(pair.Hot, pair.Other, size) > Ratio(pair.Hot, pair.Other, size, Loads[0]),
            ],
            "Over its rivals on 16 drives, from 25 to 200 requests: "
                + string.Join(
                    "; ",
                    rivals.Select(pair =>
                        $"{Number(Ratio(pair.Hot, pair.Other, 16, Loads[0]))} to "
                            + $"{Number(Ratio(pair.Hot, pair.Other, 16))} ({pair.Other.Name})")));

        yield return (
            "Patterson's formula fits constant rates, taken as within 10%",
            [.. Sizes.Select(size => Math.Abs(OverPatterson(0, size) - 1) < 0.1)],
            $"Ours is {Span(size => OverPatterson(0, size))} times it");
        yield return ("Where it does, it fails for rates that depend on load",
            [.. from model in Enumerable.Range(1, Models.Length - 1)
                from size in Sizes
                where Math.Abs(OverPatterson(0, size) - 1) < 0.1
                select Math.Abs(OverPatterson(model, size) - 1) > 0.1],
            $"On 16 drives, ours is {Number(OverPatterson(2, smallest))} times it under the exponential model");
        var spread = Hours(run, Hot, smallest, Busy, new(HazardModel.Exponential, 0.0001))
            / Hours(run, Hot, smallest, Busy, new(HazardModel.Exponential, 0.01));
        yield return (
            "The coefficient matters",
            [spread > 2],
            $"The exponential model's MTTDL falls {Number(spread)} times from 1e-4 to 0.01");

        double Ratio(Strategy one, Strategy other, double size, double load = Busy) =>
            Hours(run, one, size, load) / Hours(run, other, size, load);

        double OverPatterson(int model, double size) => At(manual[model], size) / At(manual[^1], size);

        string Span(Func<double, double> figure, int digits = 3) =>
            $"{Words.Number(figure(smallest), digits)} ({Number(smallest)} drives) to "
                + $"{Words.Number(figure(largest), digits)} ({Words.Number(largest, 4)})";

        static double At(Series series, double size) =>
            series.Points.FirstOrDefault(point => point.X == size)?.Y.Value ?? double.NaN;

        static string Number(double value) => Words.Number(value);
    }

    private static Series Line(string name, double[] xs, Func<double, double> y) =>
        new(name, [.. xs.Select(x => new ChartPoint(x, y(x)))]);

    private static Exhibit Figure(int number, string title, Axis x, IEnumerable<Series> series) => new(
        $"figure_{number}",
        new Chart($"Figure {number}: MTTDL in hours {title}", x, new("MTTDL (hours)", IsLogarithmic: true), [.. series]));

    // What the paper leaves out: until the new drive comes there is no spare, and merged groups have one parity between them.
    private static Exhibit Restocked(PaperRun run)
    {
        var rows = new[] { Hot, Parity, Distributed }.Select(strategy =>
        {
            var atOnce = Automatic(run, strategy, Sizes[0], Busy);
            var later = Mttdl(
                run,
                atOnce.Scenario with
                {
                    Spares = atOnce.Scenario.Spares! with { Restock = Duration.FromHours(Manual.Mean) },
                });
            return new[]
            {
                strategy.Name,
                Cell.Number(atOnce.MttdlHours?.Value),
                Cell.Number(later?.Value),
                Exhibit.Margin(later),
            };
        });
        Column[] columns =
        [
            new("Sparing") { Key = "sparing" },
            Column.Numbers("At once", "mttdl_hours"),
            Column.Numbers($"After {Words.Time(Manual.Mean)}", "restocked_mttdl_hours"),
            Column.Numbers("95%", "restocked_margin"),
        ];
        return new(
            "restocking",
            $"MTTDL in hours of {Words.Number(Sizes[0])} drives, by when the new drive comes",
            new(columns, [.. rows]))
        {
            Text = "This is not in the paper. The wait is the mean of its manual repairs.",
        };
    }

    private static double Hours(PaperRun run, Strategy strategy, double size, double load, LoadHazard? hazard = null) =>
        Automatic(run, strategy, size, load, hazard).MttdlHours!.Value.Value;

    private static Result Automatic(PaperRun run, Strategy strategy, double size, double load, LoadHazard? hazard = null) =>
        run.Evaluate(
            strategy.Array(size, load, hazard, Repair.Exponential(Idle) with { Load = RebuildLoad.ChandyBanerjee }),
            Metrics.Mttdl,
            withPerformance: false);

    private static Estimate? Mttdl(PaperRun run, Scenario scenario) =>
        run.Evaluate(scenario, Metrics.Mttdl, withPerformance: false).MttdlHours;

    private sealed record Strategy(string Name, SparingScheme Scheme, bool IsBlock = false)
    {
        // In any block design every two drives share a stripe, so all lose data as soon as the one with a single block,
        // which can be solved exactly. That one has no second group to merge with, and needs none if drives come at once.
        public Scenario Array(double size, double load, LoadHazard? hazard, Repair repair)
        {
            var drive = new Drive(Lifetime.FromMttf(Duration.FromHours(Mttf)) with { Load = hazard }, repair);
            return new(Code.Erasure((int)size / (IsBlock ? 1 : Groups) - 1, 1), drive)
            {
                Drives = (int)size + (Scheme == SparingScheme.Distributed ? 1 : 0),
                Placement = new() { Scheme = IsBlock ? PlacementScheme.Declustered : PlacementScheme.Clustered },
                Spares = new(IsBlock && Scheme == SparingScheme.Parity ? 0 : 1, Duration.FromHours(0)) { Scheme = Scheme },
                Workload = new(load),
            };
        }
    }
}
