namespace Perdure.Tests.Copies;

/// <summary>Some groups of drives, each lost whole and restored by itself, with times in days.</summary>
internal sealed record Vault(int Data, int Parity, double MeanLife, double Repair, double Restore)
{
    public int Groups { get; init; } = 1;

    public double Shape { get; init; } = 1;

    public double Age { get; init; }

    public bool IsDegraded { get; init; }

    public bool Lags { get; init; }

    public string Yaml(int number) =>
        $"{{name: c{number}, code: {Data}+{Parity}, {Layout}, restore: {Days(Restore, "never")}, lag: {(Lags ? 1 : 0)}d, "
        + $"degraded: [{(IsDegraded ? "{drive: 0}" : "")}], "
        + $"drive: {{age: {Days(Age)}, repair: {Days(Repair, "none")}, failure: {{mttf: {Days(MeanLife)}{Law}" + "}}}";

    private string Layout => Groups == 1 ? "loss: pool" : $"topology: {{drives: {Groups * (Data + Parity)}}}";

    private string Law => Shape == 1 ? "" : FormattableString.Invariant($", distribution: weibull, shape: {Shape}");

    private static string Days(double days, string endless = "") => double.IsInfinity(days) ? endless : FormattableString.Invariant($"{days}d");
}

/// <summary>Follows every drive of every copy, and shares nothing with the product. A threat leaves the drives as they are.</summary>
internal sealed class DirectSimulation(Vault[] vaults, (double PerYear, int[] Taken)[] threats, double mission)
{
    private readonly Random random = new(7);

    /// <summary>The shares of the missions that lose data, that lose the block in each copy's first group, and that lose only the newest writes.</summary>
    public (double Loss, double Block, double Newest) Run(int missions)
    {
        var (lost, block, newest) = (0.0, 0.0, 0.0);
        for (var run = 0; run < missions; run++)
        {
            var strikes = threats.SelectMany(threat => Arrivals(threat.PerYear / 365).Select(time => (Time: time, threat.Taken))).ToList();
            var ofBlock = vaults.Select((vault, number) => Waits(vault)
                .Concat(strikes.Where(strike => strike.Taken.Contains(number)).Select(strike => (strike.Time, strike.Time + vault.Restore)))
                .ToList()).ToList();
            var waits = vaults.Zip(ofBlock, (vault, first) => first.Concat(Enumerable.Repeat(vault, vault.Groups - 1).SelectMany(Waits)).ToList()).ToList();
            if (Meet(waits))
                lost++;
            else if (Meet([.. waits.Where((_, number) => !vaults[number].Lags)]))
                newest++;
            if (Meet(ofBlock))
                block++;
        }

        return (lost / missions, block / missions, newest / missions);
    }

    private static bool Meet(List<List<(double From, double To)>> waits) => waits.Exists(own => own.Exists(start =>
        waits.TrueForAll(other => other.Exists(wait => wait.From <= start.From && start.From < wait.To))));

    private double Exponential() => -Math.Log(1 - random.NextDouble());

    private IEnumerable<double> Arrivals(double rate)
    {
        for (var time = Exponential() / rate; time < mission; time += Exponential() / rate)
            yield return time;
    }

    private double Life(Vault vault, double age)
    {
        if (vault.Shape == 1)
            return vault.MeanLife * Exponential();
        var scale = vault.MeanLife / MathNet.Numerics.SpecialFunctions.Gamma(1 + 1 / vault.Shape);
        return scale * Math.Pow(Math.Pow(age / scale, vault.Shape) + Exponential(), 1 / vault.Shape) - age;
    }

    private List<(double From, double To)> Waits(Vault vault)
    {
        var waits = new List<(double, double)>();
        var fails = new double[vault.Data + vault.Parity];
        var backAt = new double[fails.Length];
        for (var drive = 0; drive < fails.Length; drive++)
            fails[drive] = drive == 0 && vault.IsDegraded ? 0 : Life(vault, vault.Age);
        while (true)
        {
            var next = Array.IndexOf(fails, fails.Min());
            var now = fails[next];
            if (now >= mission)
                return waits;
            if (backAt.Count(time => time > now) < vault.Parity)
            {
                backAt[next] = now + vault.Repair;
                fails[next] = backAt[next] + Life(vault, 0);
                continue;
            }

            waits.Add((now, now + vault.Restore));
            Array.Clear(backAt);
            for (var drive = 0; drive < fails.Length; drive++)
                fails[drive] = now + vault.Restore + Life(vault, 0);
        }
    }
}
