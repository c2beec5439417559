using Perdure.Analysis.Formulas;
using Perdure.Analysis.Performance;
using Perdure.Formats.Tables;
using Perdure.Pipeline;
using Perdure.Pipeline.Effects;

namespace Perdure.Studies.Papers;

/// <summary>Iliadis's 10 PB study: RAID-5 and RAID-6 against the sector error probability.</summary>
internal static class IliadisSectors
{
    private const double UserBytes = 1e16, Mttf = 500_000, Mttr = 17.8, SataProbability = 4.096e-11, WriteFraction = 2.0 / 3;

    private static readonly int[] ScrubDays = [30, 7, 1];

    private static readonly Code[] Codes = [Code.Parse("raid5:8"), Code.Parse("raid6:16")];

    private static readonly Variant Bare = new("Bare", new());

    private static readonly Variant[] Independent =
    [
        Bare,
        new("Scrubbed", new() { Scrub = new(Duration.FromDays(7)) { AccessesPerYear = 36.5 } }),
        new("SPC", new() { IntraDisk = new(IntraDiskScheme.SingleParity) }),
        new("IPC", new() { IntraDisk = new(IntraDiskScheme.InterleavedParity) }),
        new("RS", new() { IntraDisk = new(IntraDiskScheme.ReedSolomon) }),
    ];

    private static readonly Variant[] Variants =
        [.. Independent, .. Independent
            .Where(variant => variant.Errors.IntraDisk is not null)
            .Select(variant => new Variant(variant.Name + ", bursty", variant.Errors with { Pattern = ErrorPattern.Bursty }))];

    public static int Simulations => Codes.Length * (Variants.Length + 1);

    public static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        yield return Base(run);
        foreach (var code in Codes)
        {
            double[] probabilities = [.. Enumerable.Range(-14, 11).Select(power => Math.Pow(10, power))];
            yield return new(
                $"raid{4 + code.Parity}_sector_errors",
                new Chart(
                    $"MTTDL in hours of 10 PB on {Name(code)}, by the formula",
                    new("Sector error probability", IsLogarithmic: true),
                    new("MTTDL (hours)", IsLogarithmic: true),
                    [.. Variants.Select(variant => new Series(
                        variant.Name,
                        [.. probabilities.Select(probability =>
                            new ChartPoint(probability, Formula(code, variant, probability)))]))]));
        }

        yield return Costs();
    }

    private static Exhibit Costs()
    {
        Variant[] remedies =
        [
            Bare,
            .. from days in ScrubDays
               from schedule in Enum.GetValues<ScrubSchedule>()
               let scrub = new Scrub(Duration.FromDays(days)) { Schedule = schedule, AccessesPerYear = 36.5 }
               select new Variant($"Scrub {days} d, {schedule.ToString().ToLowerInvariant()}", new() { Scrub = scrub }),
            .. Variants.Where(variant => variant.Errors is { IntraDisk: not null, Pattern: ErrorPattern.Bursty }),
        ];
        var figures = Array.ConvertAll(remedies, remedy =>
        {
            var variant = remedy with { Errors = remedy.Errors with { IsPerWrite = true, WriteFraction = WriteFraction } };
            var array = new Scenario(Codes[0], variant.Drive(SataProbability))
            {
                Workload = new(0) { WriteFraction = WriteFraction },
            };
            var model = ModelBuilder.Build(array, 1, new());
            return (
                remedy.Name,
                Mttdl: Formula(Codes[0], variant, SataProbability),
                Iops: PerformanceModel.HealthyIops(model, 1),
                Bytes: model.UserData);
        });
        Column[] columns =
        [
            new("Remedy") { Key = "remedy" },
            Column.Numbers("MTTDL (h)", "formula_mttdl_hours"),
            Column.Numbers("Gain", "mttdl_ratio"),
            Column.Numbers("Max IOPS", "max_iops"),
            Column.Numbers("IOPS lost (%)", "iops_lost_percent"),
            Column.Numbers("Capacity lost (%)", "capacity_lost_percent"),
        ];
        var bare = figures[0];
        var rows = figures.Select(each => new[]
        {
            each.Name,
            Cell.Number(each.Mttdl),
            Cell.Number(each.Mttdl / bare.Mttdl),
            Cell.Number(each.Iops),
            Cell.Number(100 * (1 - each.Iops / bare.Iops), 2),
            Cell.Number(100 * (1 - each.Bytes / bare.Bytes), 2),
        });
        var best = figures.MaxBy(each => each.Mttdl);
        return new(
            "remedies",
            $"What scrubbing and intra-disk parity give and cost, on {Name(Codes[0])}",
            new(columns, [.. rows]))
        {
            Text = $"A write spoils its sector with P_w = {Words.Number(SataProbability, 4)}, "
                + $"and r_w = {Words.Number(WriteFraction)} of the accesses write. The MTTDL is that of 10 PB, "
                + "and the IOPS those of one array. The slides name no drive, so access times are our defaults.",
            Notes =
            [
                $"The safest is {best.Name}: {Words.Number(best.Mttdl / bare.Mttdl)} times the MTTDL, "
                    + $"for {Words.Percent(1 - best.Iops / bare.Iops, 2)} of the IOPS and "
                    + $"{Words.Percent(1 - best.Bytes / bare.Bytes, 2)} of the capacity.",
            ],
        };
    }

    private static string Name(Code code) => $"RAID-{4 + code.Parity}";

    private static Exhibit Base(PaperRun run)
    {
        var cases = Variants
            .Select(variant => (Variant: variant, variant.Name, Probability: SataProbability))
            .Prepend((Bare, "No errors", 0));
        Cell[][] rows = [.. from code in Codes from each in cases select Row(code, each.Variant, each.Name, each.Probability)];
        Column[] columns =
        [
            new("Code") { Key = "code" },
            new("Sectors") { Key = "sectors" },
            Column.Numbers("Arrays", "arrays"),
            Column.Numbers("h", "h"),
            Column.Numbers("MTTDL (h)", "formula_mttdl_hours"),
            Column.Numbers("Simulated", "mttdl_hours"),
            Column.Numbers("95%", "mttdl_margin"),
        ];
        var ipc = Array.Find(Variants, variant => variant.Name == "IPC")!;
        var bursty = Array.Find(Variants, variant => variant.Name == "IPC, bursty")!;
        return new("ten_petabytes", "10 PB with sector errors", new(columns, rows))
        {
            Text = $"300 GB drives with an MTTF of {Words.Number(Mttf)} hours, exponential repairs of "
                + $"{Words.Number(Mttr)} hours and a sector error probability of {Words.Number(SataProbability, 4)}. "
                + "The slides leave the rest open, so it is our choice: "
                + "a weekly scrub with a tenth of the data accessed a day, segments of 128 sectors with single parity "
                + "(SPC) or 8 of interleaved (IPC) or Reed-Solomon (RS) parity, and our default burst lengths.",
            Notes =
            [
                "The slides write 10 PB as 1e15 bytes. Their 4,762 and 2,381 arrays hold 1e16.",
                .. Codes.Select(code =>
                    $"{Name(code)}: scrubbing lifts the formula's MTTDL {Gain(code, Independent[1])} times, "
                        + $"and IPC {Gain(code, ipc)} times, or {Gain(code, bursty)} under bursts. "
                        + "The slides claim over 100 for intra-disk redundancy."),
                $"The simulation gives {OverFormula(Codes[0])} times the formula's MTTDL for RAID-5, "
                    + $"and {OverFormula(Codes[1])} times for RAID-6, "
                    + "where our two repairs run at once and the stripes that the first has passed are safe.",
            ],
        };

        Cell[] Row(Code code, Variant variant, string name, double probability)
        {
            var raid = Raid(code, variant, probability);
            var simulated = run.Evaluate(
                new(code, variant.Drive(probability)) { Drives = Arrays(raid) * code.Width },
                Metrics.Mttdl,
                Engine.Simulation).MttdlHours;
            return
            [
                Name(code),
                name,
                Cell.Count(Arrays(raid)),
                Cell.Number(raid.CriticalFailure, 4),
                Cell.Number(raid.MttdlHours / Arrays(raid), 5),
                Cell.Number(simulated?.Value),
                Exhibit.Margin(simulated),
            ];
        }

        string OverFormula(Code code) =>
            Exhibit.Span(rows.Where(row => row[0].Text == Name(code)).Select(row => row[5].Value / row[4].Value));

        static string Gain(Code code, Variant variant) =>
            Words.Number(Formula(code, variant, SataProbability) / Formula(code, Bare, SataProbability));
    }

    private static IliadisRaid Raid(Code code, Variant variant, double probability) =>
        new(code, SectorModel.Apply(new(variant.Drive(probability)), "drive.sector_errors", new()), Mttr);

    private static int Arrays(IliadisRaid raid) =>
        (int)Math.Ceiling(UserBytes / (raid.Code.Data * raid.Drive.StoredBytes!.Value));

    private static double Formula(Code code, Variant variant, double probability)
    {
        var raid = Raid(code, variant, probability);
        return raid.MttdlHours / Arrays(raid);
    }

    private sealed record Variant(string Name, SectorErrors Errors)
    {
        public Drive Drive(double probability) =>
            new(Lifetime.FromMttf(Duration.FromHours(Mttf)), Repair.Exponential(Duration.FromHours(Mttr)))
            {
                Capacity = DataSize.FromBytes(300e9),
                SectorErrors = Errors with { Probability = probability },
            };
    }
}
