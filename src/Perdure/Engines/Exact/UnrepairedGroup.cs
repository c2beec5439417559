using MathNet.Numerics;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>
/// A group of a one-level code without repair. Its drives fail independently by any one law, so the number failed is
/// binomial and their order is random.
/// </summary>
internal sealed class UnrepairedGroup : UnrepairedLaw
{
    private readonly Ageing life;
    private readonly double coverage;
    private readonly Binomial failures;

    // By the number of failures: the probabilities that the group has survived them, that it has not, and that it has
    // but the next is fatal.
    private readonly double[] alive, lost, lostNext;

    public UnrepairedGroup(Code code, LoweredDrive drive, IReadOnlyList<FailedDrive> degraded)
    {
        life = Ageing.Of(drive);
        coverage = drive.Coverage ?? 1;
        var working = code.Width - degraded.Count;
        failures = new(working);
        var (decodable, fatal) = Patterns(new Symbols(code), degraded, working);
        alive = new double[working + 1];
        lost = new double[working + 1];
        lostNext = new double[working + 1];
        alive[0] = 1;
        for (var count = 1; count <= working; count++)
        {
            var covered = Math.Pow(coverage, count);
            var newlyFatal = fatal[count] < 0.5 ? fatal[count] - fatal[count - 1] : decodable[count - 1] - decodable[count];
            alive[count] = decodable[count] * covered;
            lost[count] = fatal[count] - decodable[count] * Precise.ExpM1(count * Math.Log(coverage));
            lostNext[count - 1] = newlyFatal * covered + alive[count - 1] * (1 - coverage);
        }
    }

    public override bool CanLose => life.CanFail;

    public override string? OtherCause => coverage < 1 ? Cause.UncoveredFault : null;

    public override IEnumerable<double> Kinks => life.Kinks;

    private int Working => alive.Length - 1;

    public override Risk At(double hours)
    {
        var drive = life.At(hours);
        var shares = failures.At(drive);
        double survival = 0, loss = 0, critical = 0;
        for (var count = 0; count <= Working; count++)
        {
            survival += shares[count] * alive[count];
            loss += shares[count] * lost[count];
            critical += shares[count] * lostNext[count] * (Working - count);
        }

        return Risk.From(survival, loss, critical * drive.Hazard);
    }

    public override double OtherHazard(double hours) =>
        (1 - coverage) * life.At(hours).Hazard * (Working - Failures(hours).Alive.Mean);

    public override (Counts Alive, Counts Lost) Failures(double hours)
    {
        var shares = failures.At(life.At(hours));
        return (
            Counts.Of([.. shares.Select((share, count) => share * alive[count])]),
            Counts.Of([.. shares.Select((share, count) => share * lostNext[count] * (Working - count))], first: 1));
    }

    /// <summary>The shares of the sets of each size that can and cannot be decoded, counted class by class.</summary>
    private static (double[] Decodable, double[] Fatal) Patterns(Symbols symbols, IReadOnlyList<FailedDrive> degraded, int working)
    {
        var down = symbols.Tally(degraded.Select(drive => symbols.ClassOf(drive.Drive)));
        var beaten = symbols.Spare + 1;
        Dictionary<(int Failed, int Unmended), double> ways = new() { [(0, 0)] = 1 };
        for (var kind = 0; kind < down.Length; kind++)
        {
            Dictionary<(int, int), double> next = [];
            var size = symbols.Sizes[kind] - down[kind];
            for (var more = 0; more <= size; more++)
            {
                var choices = Math.Exp(SpecialFunctions.BinomialLn(size, more));
                foreach (var ((failed, unmended), count) in ways)
                {
                    var key = (failed + more, Math.Min(unmended + symbols.Unmended(kind, down[kind] + more), beaten));
                    next[key] = next.GetValueOrDefault(key) + count * choices;
                }
            }

            ways = next;
        }

        double[] decodable = new double[working + 1], fatal = new double[working + 1];
        foreach (var ((failed, unmended), count) in ways)
            (unmended == beaten ? fatal : decodable)[failed] += count;
        for (var failed = 0; failed <= working; failed++)
        {
            var all = decodable[failed] + fatal[failed];
            decodable[failed] /= all;
            fatal[failed] /= all;
        }

        return (decodable, fatal);
    }
}
