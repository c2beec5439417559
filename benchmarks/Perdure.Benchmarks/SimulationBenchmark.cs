namespace Perdure.Benchmarks;

/// <summary>Times <c>perdure eval</c>. Each public method writes one table.</summary>
internal sealed class SimulationBenchmark(Builds builds)
{
    private static readonly string[] Plain = ["--engine", "plain", "--metrics", "loss_probability", "--precision", "2%", "--threads"];

    private readonly Baseline baseline = new(builds);

    public void Systems() => baseline.WriteTable("systems", "System", Each(Workloads.Operated, ["--precision", "5%"]));

    public void Hard() =>
        baseline.WriteTable("hard", "System", Each(Workloads.Hard, ["--precision", "5%", "--metrics", "loss_probability"]));

    public void References()
    {
        var runs = Each(Scenarios.References, Simulated("1%")).ToList();
        baseline.WriteTable("references", "System", [.. runs.Take(3), runs[runs.Count / 2], runs[^1]]);
    }

    // The options are those that the page sends.
    public void Presets()
    {
        var files = Directory.GetFiles(Path.Combine(Docs.Root, "src", "Perdure.Cli", "Web", "Presets")).Order();
        baseline.WriteTable("presets", "Preset", files.SelectMany(file => new[]
        {
            Timed($"`{Path.GetFileNameWithoutExtension(file)}`, first figure", File.ReadAllText(file), ["--precision", "10%"]),
            Timed($"`{Path.GetFileNameWithoutExtension(file)}`, in full", File.ReadAllText(file), ["--advice"]),
        }));
    }

    public void Threads()
    {
        var one = Eval(builds.Tool, Scenarios.Plain, [.. Plain, "1"]);
        var two = Eval(builds.Tool, Scenarios.Plain, [.. Plain, "2"]);
        if (two.Json.GetProperty("loss_probability").GetRawText() != one.Json.GetProperty("loss_probability").GetRawText())
            throw new InvalidOperationException("One thread and two gave different figures.");

        // Processes share nothing but the machine, so this shows what it takes from each of two busy cores.
        var other = Task.Run(() => Eval(builds.Tool, Scenarios.Plain, [.. Plain, "1"]));
        var beside = Eval(builds.Tool, Scenarios.Plain, [.. Plain, "1"]);
        other.Wait();
        baseline.WriteTable("threads", "Run", [("One thread", one), ("Two threads", two), ("One thread, beside a second such process", beside)]);
    }

    public void Sizes()
    {
        var large = Timed("Cluster of 100,000 drives and 1,000,000 placement groups, ±5%", Scenarios.Cluster(100_000), Simulated("5%"));
        baseline.WriteTable("sizes", "System",
        [
            Timed("Array of 1,000 drives, ±1%", Scenarios.Array(1_000), Simulated("1%")),
            Timed("Array of 10,000 drives, ±1%", Scenarios.Array(10_000), Simulated("1%")),
            Timed("Cluster of 10,000 drives and 100,000 placement groups, ±5%", Scenarios.Cluster(10_000), Simulated("5%")),
            large,
        ]);
        var vault = Eval(builds.Tool, Scenarios.Vault, Simulated("2%"));
        Docs.Write(Path.Combine(Docs.Root, "README.md"), "speed",
            $"On {Docs.Processor}, the installed command simulates 17+3 to ±2% in {vault.Seconds:F2} s, and 100,000 drives with a million\n"
            + $"placement groups to ±5% in {large.Run.Seconds:F1} s.");
    }

    public void Forms()
    {
        (string Name, string Path)[] forms = [("`dotnet build`", Builds.Portable), ("Tool", builds.Tool), ("Native", builds.Native)];
        Docs.WriteTable("builds", ["Build", "Exact 17+3", "Simulated 17+3, ±2%", "Plain, one thread, ±2%", "Plain, two threads"], forms.Select(form => new[]
        {
            form.Name,
            Eval(form.Path, Scenarios.Exact, ["--engine", "exact"]).Cells[0],
            Eval(form.Path, Scenarios.Vault, Simulated("2%")).Cells[0],
            Eval(form.Path, Scenarios.Plain, [.. Plain, "1"]).Cells[0],
            Eval(form.Path, Scenarios.Plain, [.. Plain, "2"]).Cells[0],
        }));
    }

    private static string[] Simulated(string precision) => ["--engine", "simulation", "--precision", precision];

    private static Timing Eval(string program, string scenario, string[] options) =>
        Timing.Best([program, "eval", "-", "--format", "json", "--max-time", "30s", .. options], scenario);

    private IEnumerable<(string Name, Timing Run)> Each((string Name, string Yaml)[] systems, string[] options) =>
        systems.Select(system => Timed(system.Name, system.Yaml, options)).OrderByDescending(each => each.Run.Seconds);

    private (string Name, Timing Run) Timed(string name, string scenario, string[] options)
    {
        var run = Eval(builds.Tool, scenario, options);
        return (run.Json.GetProperty("converged").GetBoolean() ? name : $"{name} (not converged)", run);
    }
}
