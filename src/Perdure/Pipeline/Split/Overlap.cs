using MathNet.Numerics;
using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>The losses to one combination of setbacks that is just enough to beat the outer code.</summary>
/// <remarks>
/// Their rate is the product of the setbacks' rates and places, integrated over the gaps between them for which some stripes are
/// still common to all, times the chance that one is left at the end. That holds while setbacks are rare, and is sampled here.
/// </remarks>
internal sealed class Overlap
{
    private readonly OuterGeometry geometry;
    private readonly RandomStream random;

    // Those that start a network repair come first, in any order, and then any errors.
    private readonly Setback[] members;
    private readonly int repaired;
    private readonly int timed;
    private readonly double orders;

    private readonly ShareTally sizes = new();
    private readonly ShareTally spans = new();
    private double lags;
    private Sums losses;
    private Sums amounts;

    /// <param name="members">With any arriving errors after the repaired setbacks, and any standing errors last.</param>
    /// <param name="geometry">Of the outer code.</param>
    /// <param name="random">Its own.</param>
    public Overlap(Setback[] members, OuterGeometry geometry, RandomStream random)
    {
        this.members = members;
        this.geometry = geometry;
        this.random = random;
        repaired = members.Count(member => !member.IsError);
        timed = members.Count(member => member.Kind != SetbackKind.StandingErrors);
        orders = members.CountBy(member => member)
            .Aggregate(SpecialFunctions.Factorial(repaired), (ways, alike) => ways / SpecialFunctions.Factorial(alike.Value));
    }

    public IReadOnlyList<Setback> Members => members;

    public int Draws { get; private set; }

    /// <summary>The share of its losses that are the first of their incident. The others add only to the amount.</summary>
    public double FirstShare { get; set; } = 1;

    /// <summary>Losses an hour in the long run, and the variance of that figure over its square.</summary>
    public (double Mean, double RelativeVariance) Rate => losses.Over(Draws, Scale * FirstShare);

    /// <summary>The same for the share of the data that is lost.</summary>
    public (double Mean, double RelativeVariance) ShareLost => amounts.Over(Draws, Scale);

    public bool IsOutright => repaired == members.Length;

    /// <summary>The shares of the data that the losses take, with their chances.</summary>
    public IEnumerable<(double Share, double Chance)> Sizes => Chances(sizes);

    /// <summary>The hours from the first failure of a loss to the last, with their chances.</summary>
    public IEnumerable<(double Hours, double Chance)> Spans => Chances(spans);

    /// <summary>The mean hours by which its failures come before a loss.</summary>
    public double Lag => lags / losses.Sum;

    // Kept out of the draws, whose squares it could take below the least number.
    private double Scale => members.Aggregate(orders * geometry.Pools, (product, member) => product * member.Rate);

    public void Sample(int draws)
    {
        for (var draw = 0; draw < draws; draw++)
            Draw();
        Draws += draws;
    }

    private IEnumerable<(double, double)> Chances(ShareTally tally) =>
        tally.Points.Select(point => (point.Value, point.Weight / losses.Sum));

    private void Draw()
    {
        random.Shuffle(members.AsSpan(0, repaired));
        var stripes = new CommonStripes(geometry);
        var weight = 1.0;
        var span = double.Epsilon;
        var lag = 0.0;
        for (var index = 0; index < members.Length; index++)
        {
            if (index > 0 && index < timed)
            {
                var (gap, density) = Gap(stripes, timed - index);
                stripes.Wait(gap);
                weight /= density;
                span += gap;
                lag += index * gap;
            }

            var (share, favour) = members[index].Share.Draw(random);
            weight *= favour * stripes.Add(members[index], share);
            var lead = members[index].Lead(random);
            span = Math.Max(span, lead);
            lag += lead / 2;
        }

        var loss = weight * stripes.Chance;
        if (!(loss > 0))
            return;
        losses = losses.With(loss);
        amounts = amounts.With(weight * stripes.ShareOfData);
        sizes.Add(stripes.ShareOfData / stripes.Chance, loss);
        spans.Add(span, loss);
        lags += loss * lag / members.Length;
    }

    // As the earliest of the setbacks still needed. Half the draws keep to the wait before a shared repair, which may be a
    // small part of the time and yet hold most of the risk.
    private (double Hours, double Density) Gap(CommonStripes stripes, int needed)
    {
        var whole = stripes.HoursLeft;
        var early = stripes.HoursUntouched is > 0 and var untouched ? Math.Min(untouched, whole) : whole;
        var gap = (random.Below(2) == 0 ? early : whole) * (1 - Math.Pow(random.Uniform(), 1.0 / needed));
        return (gap, (Density(early) + Density(whole)) / 2);

        double Density(double window) => gap < window ? needed * Math.Pow(1 - gap / window, needed - 1) / window : 0;
    }

    private readonly record struct Sums(double Sum, double Squares)
    {
        public Sums With(double score) => new(Sum + score, Squares + score * score);

        public (double Mean, double RelativeVariance) Over(int draws, double scale) =>
            (scale * Sum / draws, Squares > 0 ? Math.Max(Squares / Sum / Sum - 1.0 / draws, 0) : 0);
    }
}
