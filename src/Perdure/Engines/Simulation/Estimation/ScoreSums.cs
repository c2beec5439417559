using Perdure.Engines.Simulation.RareEvents;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>Sums over a unit's paths that say what they cost and where their variance lies.</summary>
/// <remarks>
/// A loss's score is its weight times the plan's worth and scale, so the system's mean score is near 1 and squares
/// do not underflow. These sums steer the sampling; no figure is made of them.
/// </remarks>
internal sealed class ScoreSums(int targets, int cells)
{
    public double Paths { get; set; }

    public double Probes { get; set; }

    /// <summary>In events, on the ordinary paths.</summary>
    public double PathWork { get; set; }

    /// <summary>In events, within probes.</summary>
    public double ProbeWork { get; set; }

    public LossAndAmount Scores { get; set; }

    /// <summary>The sum of the squares of each path's total score.</summary>
    public LossAndAmount Squares { get; set; }

    /// <summary>What <see cref="Squares"/> would be on average for as many paths without probes.</summary>
    public LossAndAmount SquaresIfPlain { get; set; }

    /// <summary>The sum of the squares of the probes' scores, as it would be if their target had every probe.</summary>
    public LossAndAmount[] SquaresByTarget { get; } = new LossAndAmount[targets];

    /// <summary>The same by the number of failures that a <see cref="LeadIn"/> adds.</summary>
    public LossAndAmount[] SquaresByLeadIn { get; } = new LossAndAmount[LeadIn.MostEverAdded + 1];

    /// <summary>The sum of the probes' scores, by cell of <see cref="ProbeAllocation"/>.</summary>
    public LossAndAmount[] ScoresByCell { get; } = new LossAndAmount[cells];

    /// <summary>The mean square of one probe's score over its squared mean, were the targets drawn at their best chances.</summary>
    public double RelativeVarianceOfProbe(LossAndAmount importance)
    {
        var rootSquare = SquaresByTarget.Sum(squares => Math.Sqrt(squares.WeighedBy(importance) / Paths));
        var mean = Scores * (1 / Paths);
        var ratio = rootSquare * rootSquare / (mean * mean).WeighedBy(importance);
        return double.IsNaN(ratio) ? double.PositiveInfinity : ratio;
    }

    public void Clear()
    {
        Paths = 0;
        Probes = 0;
        PathWork = 0;
        ProbeWork = 0;
        Scores = default;
        Squares = default;
        SquaresIfPlain = default;
        Array.Clear(SquaresByTarget);
        Array.Clear(SquaresByLeadIn);
        Array.Clear(ScoresByCell);
    }

    public void Add(ScoreSums other)
    {
        Paths += other.Paths;
        Probes += other.Probes;
        PathWork += other.PathWork;
        ProbeWork += other.ProbeWork;
        Scores += other.Scores;
        Squares += other.Squares;
        SquaresIfPlain += other.SquaresIfPlain;
        Add(SquaresByTarget, other.SquaresByTarget);
        Add(SquaresByLeadIn, other.SquaresByLeadIn);
        Add(ScoresByCell, other.ScoresByCell);
    }

    private static void Add(LossAndAmount[] sums, LossAndAmount[] others)
    {
        for (var i = 0; i < sums.Length; i++)
            sums[i] += others[i];
    }
}
