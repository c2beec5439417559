using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Html;
using Perdure.Reporting.Reports;

namespace Perdure.Tests.Reporting;

public sealed partial class ReportTests
{
    private const string Drive = "drive: {capacity: 10TB, failure: {afr: 2%}, repair: {time: 24h, distribution: exponential}}\n", Shelf = "code: 8+2\n" + Drive;
    private const string Log = "model,hours,failed,count\nA,900,1,3\nA,9000,1,5\nA,20000,1,9\nA,30000,0,400\nB,5000,1,2\nB,8000,0,90\n";

    [Theory]
    [InlineData(Shelf, "eval - --sensitivity", "What moves the answer|Chance of loss over time|Chance against size of loss|Beside the published formulas|Layout")]
    [InlineData("code: 4+1 over 4+1\ndrive: {failure: {afr: 2%}, repair: none}\nnode: {failure: {afr: 1%}, repair: none}", "eval -", "Drive failures up to the loss|Losses by cause")]
    [InlineData(Shelf, "compare - --code 8+2,3x", "Durability|Cost|Chance of loss over time")]
    [InlineData(Shelf, "design - --nines 9 --max-width 6", "Cost against durability")]
    [InlineData(Shelf, "design - --nines 90 --max-width 4", "Cost against durability")]
    [InlineData(Shelf, "sweep - --vary code=8+2,3x,0+0 --vary drive.failure.afr=1%,2%,4%", "Chance of loss|Data lost in an average year")]
    [InlineData(Shelf, "sweep - --vary code=8+2,3x", "Chance of loss")]
    [InlineData(Log, "fit -", "Failure rate by model|Survival of A|Hazard of A")]
    [InlineData("", "reproduce dire --precision 50% --max-time 0.02s", "MTTDL of the six clusters")]
    public void A_report_stands_alone_and_has_its_charts(string input, string line, string charts)
    {
        var html = Html(input, line);
        Assert.Superset(charts.Split('|').ToHashSet(), Drawings(html).Select(svg => svg.Attribute("aria-label")!.Value).ToHashSet());
        Assert.DoesNotMatch(@"\b(src|href)=""(?!data:,)|url\(|@import|""[^""<>]*NaN", html);
        Assert.Contains($"By Perdure {HtmlWriter.Version}{(line.StartsWith("fit", StringComparison.Ordinal) ? "." : ", with seed 1,")}", html);
        Assert.True(html.IndexOf("class=\"lead\"", StringComparison.Ordinal) is > 0 and var lead && lead < html.IndexOf("<svg", StringComparison.Ordinal));
    }

    [Fact]
    public void No_line_breaks_within_odds_or_an_option()
    {
        Report report = new("A pool") { Lead = "It is safe. The chance is 1 in 1.14 million; <see> --details." };
        Assert.Contains(
            "is <span class=\"unbroken\">1 in 1.14 million</span>; &lt;see&gt; <span class=\"unbroken\">--details</span>.",
            HtmlWriter.Write(new HtmlReport(report)));
    }

    [Fact]
    public void The_scenario_and_seed_in_a_report_give_its_answer_again()
    {
        const string Run = "eval - --engine simulation --precision 20% --seed 12345678901234567";
        var html = Html("# Rates from the vendor.\n" + Shelf, Run + " --drives 40 --set drive.failure.afr=7%");
        Assert.Contains("with seed 12345678901234567,", html);
        Assert.Contains("# Rates from the vendor.", html);
        var again = Html(WebUtility.HtmlDecode(Scenario().Match(html).Groups[1].Value), Run);
        Assert.Equal(html[..html.IndexOf("<footer>", StringComparison.Ordinal)], again[..again.IndexOf("<footer>", StringComparison.Ordinal)]);
    }

    [Theory]
    [InlineData("name: '$'\ntopology: {tree: [{level: '$', name: '$', count: 4, children: [{level: drive}]}]}\npools: [{name: '$', code: 3x}, {name: b, code: 2x}]\n" + Drive, "eval - --precision 50%")]
    [InlineData(Shelf, "compare - --vary name=a,$")]
    [InlineData(Shelf, "sweep - --vary name=a,$ --vary mission=1y,2y")]
    [InlineData("model,hours,failed\n$,900,1\n$,2000,0\nB,5000,1\n", "fit -")]
    public void Users_text_stays_text(string input, string line)
    {
        const string Text = "</svg><i>&";
        var html = Html(input.Replace("$", Text), line.Replace("$", Text));
        Assert.DoesNotContain("<i>", html);
        Assert.Contains(Drawings(html), svg => svg.Value.Contains("/svg><i>", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("code: 8+2", 8, 2, 0)]
    [InlineData("code: lrc:12,2,2", 12, 4, 0)]
    [InlineData("code: 4+1 over 3+1", 12, 8, 0)]
    [InlineData("groups: [{code: 4+2, count: 2}, {code: 3x}]", 9, 6, 0)]
    [InlineData("code: 4+2\ntopology: {racks: 6, nodes: 12, drives: 48}\nplacement: {scheme: declustered, domain: rack}", 4, 2, 42)]
    public void The_layout_shows_each_drive_once(string layout, int data, int parity, int others)
    {
        var scenario = Formats.ScenarioDocument.Parse($"{layout}\n{Drive}").ToScenario();
        var svg = XElement.Parse(LayoutPicture.Of(scenario, 1).ToSvg(900).ToString());
        var cells = svg.Elements().Where(element => element.Name.LocalName == "rect" && element.Attribute("fill")!.Value != Ink.Panel && (double)element.Attribute("width")! != 11).ToList();
        Assert.Equal((data, parity, others), (cells.Count(cell => cell.Value.EndsWith("Data", StringComparison.Ordinal)), cells.Count(cell => cell.Value != "") - data, cells.Count(cell => cell.Value == "")));
    }

    [Fact]
    public void A_large_system_makes_a_small_report_that_says_what_is_left_out()
    {
        var html = Html(Shelf, "eval - --drives 200000");
        Assert.Contains("12 of the 20,000 groups are drawn", html);
        Assert.InRange(html.Length, 1, 200_000);
    }

    private static string Html(string input, string line)
    {
        var run = CommandRun.WithInput(input, [.. line.Split(' '), "--format", "html"]);
        Assert.True(run.ExitCode is 0 or 1, run.Error);
        return run.Output;
    }

    private static List<XElement> Drawings(string html) => [.. Svg().Matches(html).Select(match => XElement.Parse(match.Value))];

    [GeneratedRegex("<svg .*?</svg>", RegexOptions.Singleline)]
    private static partial Regex Svg();

    [GeneratedRegex("<pre class=\"scenario\"[^>]*>(.*?)</pre>", RegexOptions.Singleline)]
    private static partial Regex Scenario();
}
