using System.CommandLine;
using System.Text.RegularExpressions;
using Perdure.Cli;
using Perdure.Cli.Shell;
using Perdure.Tests.Importing;

namespace Perdure.Tests.Docs;

/// <summary>Runs the commands and scenarios of the manual, and holds the output that it shows to what they print.</summary>
public sealed partial class DocsTests : IDisposable
{
    private static readonly RootCommand Root =
        App.Commands(new Terminal(Stream.Null, TextWriter.Null, TextWriter.Null, default));

    // These are only parsed, for the reason given.
    private static readonly Dictionary<string, string> NotRun = new()
    {
        ["serve"] = "It runs until it is stopped. Perdure.Web.Tests starts the server.",
        ["--slurm"] = "It needs a cluster. .ci/checks/slurm starts one.",
    };

    // What a reader's own system would print, by the first tool of the pipeline.
    private static readonly Dictionary<string, Func<string>> Tools = new()
    {
        ["zpool status"] = () => Manual.Read("examples/zpool-status.txt"),
        ["ceph report"] = () => new CephReport().Pool("vms", 3, 32).ToString(),
    };

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("perdure-");

    // The files that a page's commands know by these names.
    private readonly Dictionary<string, string> files = [];

    public static TheoryData<string> PagesWithCommands =>
        [.. Manual.Pages.Where(page => ShownCommand.Of(page).Any())];

    public static TheoryData<string> Scenarios =>
    [
        .. Manual.Pages.SelectMany(Manual.Blocks).Where(block => block.Language == "yaml").Select(block => block.Text),
    ];

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void The_commands_of_a_page_print_what_it_shows(string page)
    {
        File.WriteAllText(NewFile("/proc/mdstat"), Systems.Mdstat);
        foreach (var command in ShownCommand.Of(page))
        {
            if (command.Arguments.Any(NotRun.ContainsKey))
            {
                Assert.Empty(Root.Parse(command.Arguments).Errors);
                continue;
            }

            var run = command.Printed is { } file ? new(0, File.ReadAllText(files[file]), "") : Run(command);
            var printed = run.Output + run.Error;
            Assert.True(
                run.ExitCode == 0 && printed.Length > 0,
                $"{command.Line}\nExit code {run.ExitCode}: {printed}");
            if (command.Target is { } target)
                File.WriteAllText(NewFile(target), run.Output);
            Assert.True(
                command.Output.Length == 0 || ShownOutput.IsScreenOf(command.Output, printed),
                $"{page} is out of date. {command.Line} prints:\n{printed}");
            var names = Math.Max(1, command.Arguments is ["sweep", ..] ? command.Arguments.Count("--vary") : 0);
            if (HasTable(command))
                ShownOutput.CheckTable(command.After, names, run.Output);
        }
    }

    [Theory]
    [MemberData(nameof(Scenarios))]
    public void A_scenario_of_the_manual_evaluates(string text)
    {
        // Its files are those of the examples.
        var scenario = text.Replace("file: ", $"file: {Manual.PathOf("examples")}/", StringComparison.Ordinal);
        var line = "eval - --metrics loss_probability --precision 50% --format json";
        var json = CommandRun.WithInput(scenario, line.Split(' ')).Json;
        Assert.True(json.GetProperty("converged").GetBoolean());
        Assert.InRange(json.GetProperty("loss_probability").GetProperty("value").GetDouble(), 1e-50, 0.5);
    }

    [Fact]
    public void No_command_hides_from_the_tests_in_an_indented_block() =>
        Assert.All(Manual.Pages, page => Assert.DoesNotContain("\n    perdure ", Manual.Prose(page)));

    [Fact]
    public void Every_option_is_in_the_manual_and_every_one_in_it_exists()
    {
        HashSet<string> options =
            [.. Root.Subcommands.Append(Root).SelectMany(command => command.Options).Select(option => option.Name)];
        HashSet<string> named =
            [.. Manual.Pages.SelectMany(page => OwnOption().Matches(Manual.Prose(page))).Select(match => match.Value)];
        var shown = Manual.Pages.SelectMany(ShownCommand.Of).SelectMany(command => command.Arguments);
        Assert.Empty(options.Except(named).Except(shown).Except(["--version"]));

        // These two are MinIO's and node_exporter's.
        Assert.Empty(named.Except(options).Except(["--json", "--collector"]));
    }

    [Theory]
    [InlineData("1 in 243 (3.08 nines) on 12 drives", true)]
    [InlineData("1 in 246 (3.10 nines) ±1%\non 12 drives", true)]
    [InlineData("...\n(3.08 nines)\n...", true)]
    [InlineData("1 in 270 (3.08 nines) on 12 drives", false)]
    [InlineData("1 in 243 (3.15 nines) on 12 drives", false)]
    [InlineData("1 in 243 (3.08 nines) on 13 drives", false)]
    [InlineData("1 in 243 (3.08 nines) on 12 disks", false)]
    [InlineData("1 in 243 (3.08 nines)", false)]
    [InlineData("(3.08 nines)\n...", false)]
    [InlineData("...\n12 drives\n...\n(3.08 nines)\n...", false)]
    public void Shown_output_may_differ_only_by_sampling_error(string shown, bool agrees) =>
        Assert.Equal(agrees, ShownOutput.IsScreenOf(shown, "1 in 243 (3.08 nines) on 12 drives\n"));

    private static bool HasTable(ShownCommand command) =>
        command.After.Split('\n')[0].Contains("| Nines |", StringComparison.Ordinal);

    // A busy machine must not cut a run short, and one whose figures the page does not show may be rough.
    // A stored sweep keeps the options of its plan.
    private static List<string> Adapted(ShownCommand command)
    {
        List<string> words = [.. command.Arguments];
        var isSolving = Root.Subcommands.Single(each => each.Name == words[0])
            .Options.Any(option => option.Name == "--precision");
        if (!isSolving || words.Contains("--state"))
            return words;
        Set("--max-time", "20min");
        if (command.Output.Length == 0 && !HasTable(command))
            Set("--precision", "30%");
        return words;

        void Set(string option, string value)
        {
            if (words.IndexOf(option) is >= 0 and var at)
                words.RemoveRange(at, 2);
            words.AddRange([option, value]);
        }
    }

    private CommandRun Run(ShownCommand command)
    {
        Assert.Empty(Root.Parse(command.Arguments).Errors);
        var words = Adapted(command);
        if (words.IndexOf("--state") is >= 0 and var at)
            NewFile(words[at + 1]);
        var input = command.Source is { } source ? Tools[source.TrimStart('(').Split(';')[0]]() : "";
        return CommandRun.WithInput(input, [.. words.Select(Located)]);
    }

    private string Located(string word) =>
        word.StartsWith("examples/", StringComparison.Ordinal) ? Manual.PathOf(word) : files.GetValueOrDefault(word, word);

    private string NewFile(string name) => files[name] = Path.Combine(folder.FullName, Path.GetFileName(name));

    // An option of another tool follows that tool's name, within the same quotes.
    [GeneratedRegex(@"(?<=`(?:(?:perdure )?(?:eval|compare|design|sweep|fit|replay|layout|keys|COMMAND) [^`]*|perdure |--[^`]* )?)--[a-z][a-z-]*")]
    private static partial Regex OwnOption();
}
