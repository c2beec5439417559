using Perdure.Formats;

namespace Perdure.Tests.Simulation;

/// <summary>Evaluates a scenario to a precision, however long that takes, so that no test depends on the machine.</summary>
internal static class Run
{
    public static Result Simulated(string yaml, double precision = 0.02, Metrics metrics = Metrics.All) => Of(Parse(yaml), Engine.Simulation, precision, metrics);

    public static Result Plain(string yaml, double precision = 0.03, Metrics metrics = Metrics.All) => Of(Parse(yaml), Engine.Plain, precision, metrics);

    public static Result Of(Scenario scenario, Engine engine, double precision, Metrics metrics = Metrics.All, long seed = 1) =>
        Durability.Evaluate(scenario, Options(engine, precision, metrics, seed), TestContext.Current.CancellationToken);

    /// <summary>Probes even where counting losses would be cheaper, and gives up on the precision after so many rounds.</summary>
    public static Result Probed(Scenario scenario, double precision, Metrics metrics, int mostRounds, long seed) =>
        Whole(scenario, Options(Engine.Simulation, precision, metrics, seed) with { AlwaysProbes = true }, mostRounds);

    /// <summary>Stops once the whole system is done, since one pool's own losses may be too rare for plain paths.</summary>
    public static Result Whole(Scenario scenario, EvaluationOptions options, int mostRounds = int.MaxValue)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        var rounds = 0;
        return Durability.Evaluate(scenario, options with { Progress = Watch }, stop.Token);

        void Watch(RunProgress progress)
        {
            rounds++;
            if (progress.Done == 1 || rounds == mostRounds)
                stop.Cancel();
        }
    }

    public static EvaluationOptions Options(Engine engine, double precision, Metrics metrics = Metrics.All, long seed = 1) =>
        new() { Engine = engine, Precision = precision, Metrics = metrics, Seed = seed, Threads = 1, FurtherRuns = false, MaxTime = TimeSpan.FromMinutes(20) };

    public static Scenario Parse(string yaml) => ScenarioDocument.Parse(yaml).ToScenario();

    /// <summary>How many standard errors two independent estimates lie apart.</summary>
    public static double Distance(Estimate? first, Estimate? second) =>
        Math.Log(first!.Value.Value / second!.Value.Value) / StandardError(first.Value, second.Value);

    /// <summary>That of the log of the ratio of two independent estimates.</summary>
    public static double StandardError(Estimate first, Estimate second) =>
        double.Hypot(Math.Log(first.High / first.Low), Math.Log(second.High / second.Low)) / 4;

    /// <summary>Intervals wide enough agree with anything, so those fail too.</summary>
    public static void Agree(Estimate? first, Estimate? second, string context = "", double mostError = 0.06)
    {
        Assert.True(StandardError(first!.Value, second!.Value) <= mostError, $"{first} and {second} are too wide to compare. {context}");
        Assert.True(Math.Abs(Distance(first, second)) < 4, $"{first} and {second} disagree. {context}");
    }
}
