using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Results;
using Perdure.Tests.Scenarios;

namespace Perdure.Tests.Results;

public class OutputTests
{
    private static readonly Result Simulated = new(Documents.Read(Documents.Plain + "mission: 2y"), Engine.Simulation)
    {
        Description = "10 drives",
        LossProbability = new(2e-9, 1.98e-9, 2.02e-9),
        MttdlHours = new(8.76e12, 4.38e12, 1.752e13),
        FractionLostPerEvent = Estimate.Exactly(0.25),
        UsableCapacity = DataSize.FromTerabytes(80),
        StoredUserBytes = 40e12,
        StorageEfficiency = 0.8,
        LossQuantiles = [new(0.5, 0.125), new(0.99, 1)],
        FaultTolerance = [new("drive", 2), new("node", 1), new("rack", 0)],
        Causes = new Dictionary<string, double> { [Cause.Drives] = 0.25, [Cause.With("node")] = 0.75 },
        Formulas =
        [
            new("chen", "Chen", 1.752e13, 2, new([], [], "One repair at a time.")),
            new("dire", "Dire", 1.752e13, 2, new([], [], "One repair at a time.")),
            new("series", "Series", null, null, new([], [], "Keeps one term.")) { LossProbability = 3e-9 },
        ],
        Warnings = ["One rack holds everything."],
    };

    [Theory]
    [InlineData("The chance of losing data within 2 years is 1 in 500 million (8.99 nines a year).")]
    [InlineData("2e-9 ±1% in 2 years")]
    [InlineData("1e9 years to a loss (MTTDL)")]
    [InlineData("1e9 years (5e8 years to 2e9 years)")]
    [InlineData("10 TB, 25% of the data (median 5 TB, p99 40 TB)")]
    [InlineData("80 TB, 80% of raw")]
    [InlineData("the loss of any 2 drives or 1 node, but not of a rack")]
    [InlineData("75% with a failed node, 25% drives alone")]
    [InlineData(" 2  Chen / Dire: One repair at a time.")]
    public void The_screen_gives_each_figure_in_words(string expected) => Assert.Contains(expected, Screen(Simulated with { LossProbability = new(2.000001e-9, 1.98e-9, 2.02e-9) }));

    [Theory]
    [InlineData(1, "100%")]
    [InlineData(0.99999, "over 99.9%")]
    [InlineData(0.125, "12.5%")]
    [InlineData(3.369e-4, "1 in 2,970")]
    [InlineData(1.0001e-6, "1 in 1 million")]
    [InlineData(2.905e-11, "1 in 34.4 billion")]
    [InlineData(2.914e-22, "1 in 3.43e21")]
    public void A_chance_reads_as_people_say_it(double probability, string words) => Assert.Equal(words, Figures.Chance(probability));

    [Theory]
    [InlineData(7.94, "7.9 times")]
    [InlineData(72_400, "72,000 times")]
    [InlineData(997_000, "1 million times")]
    [InlineData(1.9e6, "1.9 million times")]
    public void So_does_a_ratio(double factor, string words) => Assert.Equal(words, Phrases.Times(factor));

    [Fact]
    public void A_run_that_saw_no_loss_gives_bounds_and_says_that_it_stopped()
    {
        var result = Simulated with { LossProbability = new(0, 0, 2e-6), MttdlHours = new(double.PositiveInfinity, 8760e5, double.PositiveInfinity), Converged = false };
        var screen = Screen(result);
        Assert.All(["No loss was seen", "below 1 in 500,000", "below 2e-6", "above 5.99", "above 100,000 years", "not converged"], part => Assert.Contains(part, screen));
        Assert.Equal(JsonValueKind.Null, Json(result).GetProperty("annual_nines").ValueKind);
        Assert.Equal(JsonValueKind.Null, Json(result).GetProperty("mttdl_hours").GetProperty("value").ValueKind);
    }

    [Theory]
    [InlineData(8.9, true, "is met")]
    [InlineData(8.998, false, "not shown to be met")]
    [InlineData(11, false, "missed by 2.")]
    public void A_target_is_met_only_by_the_whole_interval(double nines, bool isMet, string verdict)
    {
        var target = new NinesTarget(nines, Simulated);
        Assert.Equal(isMet, target.IsMet);
        Assert.Contains(verdict, target.ToString());
        Assert.False(new NinesTarget(nines, Simulated with { LossProbability = null }).IsMet);
    }

    [Fact]
    public void Json_and_csv_give_the_same_figures_for_the_system_and_each_pool()
    {
        var result = Simulated with { Pools = [new("index", Simulated with { LossProbability = Estimate.Exactly(1e-12) })] };
        var (json, csv) = (Json(result), ResultCsv.Create(result));
        Assert.Equal(1e13, json.GetProperty("bytes_lost_per_event").GetProperty("value").GetDouble());
        Assert.Equal(2, json.GetProperty("formulas").GetProperty("chen").GetProperty("ratio").GetDouble());
        Assert.Equal(["", "index"], csv.Rows.Select(row => row[1].Text));
        foreach (var (row, figures) in csv.Rows.Zip([json, json.GetProperty("pools")[0]]))
        {
            foreach (var (column, cell) in csv.Columns.Zip(row).Where(pair => pair.Second.Value is not null && pair.First.Heading != "mission_hours"))
            {
                var end = column.Heading.Split('_')[^1];
                var figure = end is "low" or "high" ? figures.GetProperty(column.Heading[..^(end.Length + 1)]).GetProperty(end) : figures.GetProperty(column.Heading);
                Assert.Equal(cell.Value, (figure.ValueKind == JsonValueKind.Object ? figure.GetProperty("value") : figure).GetDouble());
            }
        }
    }

    [Fact]
    public void Every_json_key_is_documented()
    {
        var page = File.ReadAllText(Path.Combine(CommandRun.Repository, "docs", "results.md"));
        Assert.All(Json(Simulated).EnumerateObject(), key => Assert.Contains($"`{key.Name}`", page));
    }

    [Fact]
    public void A_name_stays_text_in_every_format()
    {
        const string Name = "=1+1,\"a\"\n\u001b[2J<b>|[x](y)";
        var result = new Result(Simulated.Scenario with { Name = Name }, Engine.Exact) { Description = "10 drives" };
        using StringWriter csv = new(), markdown = new();
        CsvWriter.Write(ResultCsv.Create(result), csv);
        MarkdownWriter.Write(ResultReport.Create(result), markdown);
        Assert.Equal(Name, Json(result).GetProperty("name").GetString());
        Assert.Contains("=1+1,\"a\" \\u001b[2J<b>|[x](y): 10 drives", Screen(result));
        Assert.Contains("\n\"'=1+1,\"\"a\"\" \\u001b[2J<b>|[x](y)\",,exact,", csv.ToString());
        Assert.StartsWith("# =1+1,\"a\" \\\\u001b\\[2J\\<b\\>\\|\\[x\\](y): 10 drives", markdown.ToString());
    }

    private static JsonElement Json(Result result) => JsonElement.Parse(JsonOutput.Document(json => ResultJson.Write(json, result)));

    private static string Screen(Result result)
    {
        using var screen = new StringWriter();
        TerminalWriter.Write(ResultReport.Create(result), screen, width: 200);
        return screen.ToString();
    }
}
