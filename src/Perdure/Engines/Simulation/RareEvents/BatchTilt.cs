using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Failures;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Gives ordinary paths more bad batches than the model has, where those are rare and may carry the risk.</summary>
/// <remarks>
/// A path takes one of a few chances q that a batch is bad, among them the model's p. If a batch's history so far is L
/// times as likely in a bad batch as in a sound one, q makes it (1 - q + q L) / (1 - p + p L) times as dense. The path's
/// weight is one over the mixture of the products of these. A probe takes the weight at its branch, and goes on under p.
/// The chances and their shares touch variance only.
/// </remarks>
internal sealed class BatchTilt
{
    private const double UntiltedShare = 0.4;
    private const double MostChance = 0.8;

    // Beyond this mean number of bad batches, every path has enough of them.
    private const double EnoughBadBatches = 2;

    // How many more are bad on average, on the paths that are tilted.
    private static readonly double[] AddedBatches = [1, 2.5];

    private readonly World world;
    private readonly Batches batches;
    private readonly int[] batchOf;
    private readonly (int First, int End)[] runs;
    private readonly double probability;
    private readonly double[] tiltedChances;
    private bool isOn;

    private BatchTilt(World world, Batches batches)
    {
        this.world = world;
        this.batches = batches;
        batchOf = world.Unit.BatchOf;
        runs = new (int, int)[batchOf.Max() + 1];
        foreach (var (drive, batch) in batchOf.Index())
            runs[batch] = (runs[batch].End == 0 ? drive : runs[batch].First, drive + 1);
        probability = world.Unit.Scenario.Correlation.Batches!.Probability;
        tiltedChances = IsTilted(world.Unit)
            ? [.. AddedBatches.Select(added => Math.Min(probability + added / runs.Length, MostChance))]
            : [];
    }

    /// <summary>How many have started.</summary>
    public long Paths { get; private set; }

    /// <inheritdoc cref="World.Work"/>
    public long Work => world.Work;

    /// <summary>The density of the ordinary path so far over that of drawing it this way.</summary>
    public double Weight
    {
        get
        {
            if (!isOn)
                return 1;
            Span<double> ratios = stackalloc double[tiltedChances.Length];
            ratios.Fill(1);
            foreach (var (first, _) in runs)
            {
                // By Bayes's rule the ratio is a mean over whether the batch is bad.
                var bad = batches.ChanceOfBad(first, world.HazardMet(first));
                for (var i = 0; i < ratios.Length; i++)
                    ratios[i] *= bad * tiltedChances[i] / probability + (1 - bad) * (1 - tiltedChances[i]) / (1 - probability);
            }

            var mixtureRatio = UntiltedShare;
            foreach (var ratio in ratios)
                mixtureRatio += (1 - UntiltedShare) / ratios.Length * ratio;
            return 1 / mixtureRatio;
        }
    }

    /// <summary>Null without bad batches.</summary>
    public static BatchTilt? For(World world) => world.Batches is { } batches ? new(world, batches) : null;

    /// <summary>Whether a unit with bad batches has its paths tilted.</summary>
    /// <remarks>Failures that peers bring on tell against a batch in a way that the ratio does not allow for.</remarks>
    public static bool IsTilted(Unit unit)
    {
        var probability = unit.Scenario.Correlation.Batches!.Probability;
        var isRare = probability < MostChance / 2 && probability * (unit.BatchOf.Max() + 1) < EnoughBadBatches;
        return isRare && !unit.Features.Has(Features.PeerHazard);
    }

    /// <summary>Draws the chance for a path that has just started. The long run forgets bad batches, and needs no tilt.</summary>
    public void StartPath(bool isOfMission)
    {
        Paths++;
        isOn = isOfMission && tiltedChances.Length > 0;
        if (isOn && world.Random.Uniform() > UntiltedShare)
            batches.SetChanceOfPath(tiltedChances[world.Random.Below(tiltedChances.Length)]);
    }

    /// <summary>The drives from the first of a drive's batch to the last.</summary>
    public (int First, int End) RunOf(int drive) => runs[batchOf[drive]];

    /// <summary>Null for a replacement, which belongs to none.</summary>
    public int? BatchOfOriginal(int drive) => world.IsOriginal(drive) ? batchOf[drive] : null;

    /// <summary>What the model now multiplies an original drive's hazard by.</summary>
    public double Multiplier(int drive) => 1 + (batches.Factor - 1) * batches.ChanceOfBad(drive, world.HazardMet(drive));
}
