using Perdure.Cli.Commands;
using Perdure.Formats;
using Perdure.Studies;
using Perdure.Studies.Sweeps;
using static Perdure.Tests.Studies.Runs;

namespace Perdure.Tests.Sweeps;

public sealed class StateTests : IDisposable
{
    private const string Sweep = "sweep --engine simulation --precision 25% --metrics loss_probability --vary code=2x,4+2,70+2 --vary mission=1y..4y:4 --format csv";

    private static readonly Lazy<string> Whole = new(() => On(Shelf, Sweep).Succeeded().Output);

    private readonly Workspace work = new();

    private string PlanPath => Path.Combine(work.State, "plan.json");

    public void Dispose() => work.Dispose();

    [Fact]
    public void A_killed_sweep_resumes_to_the_same_table_with_nothing_repeated()
    {
        const int Points = 40;
        string[] sweep = ["sweep", "--code", "4+2", "--repair", "2d", "--vary", $"drive.failure.afr=1%..5%:{Points}", "--precision", "25%", "--format", "csv"];
        using (var process = work.Start(Workspace.Perdure([.. sweep, "--state", work.State, "--threads", "1"])))
        {
            Workspace.Await("the first points", () => process.HasExited || work.Written() >= 3);
            process.Kill();
            process.WaitForExit();
        }

        var before = work.Written();
        Assert.InRange(before, 3, Points - 1);
        var resumed = CommandRun.Of([.. sweep, "--state", work.State]).Succeeded();
        Assert.Contains($"Resuming with {before} points done and {Points - before} to go", resumed.Error);
        Assert.Equal(CommandRun.Of(sweep).Output, resumed.Output);
        Assert.Equal(Points, work.Written());
    }

    [Fact]
    public void A_point_cut_short_by_an_interrupt_is_not_kept()
    {
        using var stop = new CancellationTokenSource();
        var options = new EvaluationOptions { Engine = Engine.Plain, Precision = 0.2, Metrics = Metrics.LossProbability, Threads = 1 };

        // Plain simulation sees no loss of 8+8 before it is stopped.
        var state = SweepState.OpenOrCreate(work.State, SweepPlan.Create(ScenarioDocument.Parse(Shelf), [Dimension.Parse("code=1x,8+8")], options), shards: null);
        var table = state.Run(state.Read(Assert.Fail), shard: null, new(options, (done, _) => stop.CancelAfter(done > 0 ? 100 : -1), stop.Token));
        Assert.Equal([1], state.Missing(table));
        Assert.Equal([1], state.Missing(state.Read(Assert.Fail)));
    }

    [Fact]
    public void Torn_and_damaged_lines_are_solved_again()
    {
        Stored().Succeeded();
        var (path, text) = (work.Journals().Single(), File.ReadAllText(work.Journals().Single()));
        File.WriteAllText(path, text.Replace(",17520,", ",17521,")[..^20]);
        var resumed = Again("--format", "csv").Succeeded();
        Assert.Equal(Whole.Value, resumed.Output);
        Assert.Contains("2 lines that cannot be trusted", resumed.Error);
        Assert.Contains("9 points done and 3 to go", resumed.Error);
    }

    [Fact]
    public void Shards_merge_to_the_local_table_and_the_missing_are_named()
    {
        Assert.Contains("12 points in 5 shards", Stored("--shards", "5", "--plan").Succeeded().Error);
        Again("--shard", "3").Succeeded();
        Stored("--shard", "0").Succeeded();
        var merge = Again("--merge");
        Assert.Equal((1, ""), (merge.ExitCode, merge.Output));
        Assert.Contains("lacks 7 of its 12 points, in shards 1-2,4.", merge.Error);

        Parallel.For(0, 5, shard => Again("--shard", $"{shard}").Succeeded());
        Assert.Equal(Whole.Value, Again("--merge", "--format", "csv").Succeeded().Output);
        Assert.Equal(12, work.Written());
        Again("--shard", "5").Refused("0 to 4");
        Again("--shards", "6").Refused("has 5 shards");
    }

    [Fact]
    public void Shards_that_start_together_need_no_planning_step()
    {
        Parallel.For(0, 4, shard => Stored("--shards", "4", "--shard", $"{shard}").Succeeded());
        Assert.Equal(Whole.Value, Again("--merge", "--format", "csv").Succeeded().Output);
    }

    [Fact]
    public void A_changed_sweep_is_refused_and_a_changed_comment_is_not()
    {
        Stored("--plan").Succeeded();
        var plan = File.ReadAllText(PlanPath);
        On(Shelf.Replace("2%", "3%"), Sweep, "--state", work.State).Refused("drive.failure.afr was 2%, and is 3%");
        Stored("--set", "repair.discipline=serial").Refused("repair.discipline was not set");
        Stored("--vary", "drive.fill=50%").Refused("varied keys");
        Stored("--seed", "2").Refused("--seed has changed");
        Stored("--max-time", "5s").Refused("--max-time has changed");
        Again("--precision", "5%").Refused("without a scenario and its options");
        Assert.Equal((plan, 0), (File.ReadAllText(PlanPath), work.Written()));
        Assert.Equal(Whole.Value, On("# A note\n" + Shelf.Replace("  ", "    "), Sweep, "--state", work.State, "--threads", "1").Succeeded().Output);
    }

    [Fact]
    public void Another_version_or_an_edited_plan_adds_no_wrong_rows()
    {
        Stored("--shard", "0").Succeeded();
        var plan = File.ReadAllText(PlanPath);
        Edited("\"version\": 1", "\"version\": 2").Refused("version 2");
        Edited("\"annual_nines\"", "\"nines\"").Refused("does not know: nines");
        Edited("\"seed\": 1", "\"seed\": \"1\"").Refused("damaged");
        Assert.DoesNotContain("Resuming", Edited("afr: 2%", "afr: 3%").Succeeded().Error);

        CommandRun Edited(string from, string to)
        {
            File.WriteAllText(PlanPath, plan.Replace(from, to));
            return Again();
        }
    }

    [Fact]
    public void A_damaged_plan_is_refused_or_read_and_can_be_made_again()
    {
        Stored().Succeeded();
        var (plan, random) = (File.ReadAllBytes(PlanPath), new Random(1));
        for (var trial = 0; trial < 200; trial++)
        {
            File.WriteAllBytes(PlanPath, Damage.Bytes(plan, random));
            var merge = Again("--merge", "--format", "csv");
            Assert.True(merge.ExitCode is 1 or 2 || merge.Output == Whole.Value, merge.Error);
        }

        File.Delete(PlanPath);
        Assert.Contains("12 points done and 0 to go", Stored().Succeeded().Error);
    }

    [Fact]
    public void Other_files_are_left_alone()
    {
        File.WriteAllText(Path.Combine(work.Root, "results.csv"), "mine");
        On(Shelf, Sweep, "--state", work.Root).Refused("other files");
        On(Shelf, Sweep, "--state", Path.Combine(work.Root, "results.csv")).Refused("is a file");
        Again("--merge").Refused("no sweep");
        Assert.Single(Directory.GetFileSystemEntries(work.Root));
    }

    [Fact]
    public void Paths_stay_text_in_the_job_scripts()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The scripts need a POSIX shell.");
        var output = Path.Combine(Directory.CreateDirectory(work.State).FullName, "results.csv");
        string[] echo = ["printf", "%s|"];
        File.WriteAllText(Path.Combine(work.Root, "shard.sh"), Slurm.ShardScript(echo, work.State, threads: null));
        File.WriteAllText(Path.Combine(work.Root, "merge.sh"), Slurm.MergeScript(echo, work.State, "csv", output));
        Assert.Equal($"sweep|--state|{work.State}|--shard|7|--threads|4|", work.Finish("env", "SLURM_ARRAY_TASK_ID=7", "SLURM_CPUS_ON_NODE=4", "sh", "shard.sh").Succeeded().Output);
        work.Finish("sh", "merge.sh").Succeeded();
        Assert.Equal($"sweep|--state|{work.State}|--merge|--format|csv|", File.ReadAllText(output));
        Assert.Equal(3, Directory.GetFiles(work.Root, "*", SearchOption.AllDirectories).Length);
    }

    private CommandRun Stored(params string[] more) => On(Shelf, Sweep, ["--state", work.State, .. more]);

    private CommandRun Again(params string[] more) => CommandRun.Of(["sweep", "--state", work.State, .. more]);
}
