using Perdure.Distributions;

namespace Perdure;

/// <summary>The ways in which failures come together.</summary>
internal sealed record Correlation
{
    public PeerHazard? Peers { get; init; }

    public BadBatches? Batches { get; init; }

    public Bursts? Bursts { get; init; }

    public IReadOnlyList<Shock> Shocks { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Brings a real fleet's shocks and bad batches, as shares of the drives' failure rate.</summary>
    public FleetPreset? Fleet { get; init; }

    public bool HasEffect =>
        Peers is { HasEffect: true } || Batches is { HasEffect: true } || Bursts is { HasEffect: true }
        || Shocks.Any(shock => shock.HasEffect) || Fleet is not null;

    public override string ToString() => Printed.Of(this);
}

/// <summary>A drive fails more often while another that shares a stripe with it is down.</summary>
/// <param name="Factor">Multiplies the hazard; at least 1.</param>
/// <param name="Compounds">Whether it does so once for each symbol missing, as in Chen's rule.</param>
internal sealed record PeerHazard(double Factor, bool Compounds = false)
{
    public bool HasEffect => Factor > 1;
}

/// <summary>The drives present at the start came in batches, some of them bad. Replacements are sound.</summary>
/// <param name="Probability">That a batch is bad.</param>
/// <param name="Factor">Multiplies the hazard of a bad batch; at least 1.</param>
/// <param name="Size">Neighbouring drives of one type to a batch; null for all of them.</param>
internal sealed record BadBatches(double Probability, double Factor, int? Size = null)
{
    public bool HasEffect => Probability > 0 && Factor > 1;
}

/// <summary>Events that destroy a share of one level's parts, chosen at random, at once.</summary>
/// <param name="PerYear">How often, for the whole system.</param>
/// <param name="Share">Of the parts. A count that is not whole is rounded up or down at random.</param>
/// <param name="Level">Nodes by default, or drives where there are none.</param>
internal sealed record Bursts(double PerYear, double Share, string? Level = null)
{
    public bool HasEffect => PerYear > 0 && Share > 0;
}

/// <summary>Events that destroy several drives of one part at once, on top of the drives' own failures.</summary>
/// <param name="Level">Of the parts that are hit, or <see cref="WholeSystem"/>.</param>
/// <param name="PerYear">How often, for each part.</param>
/// <param name="Sizes">How many of its drives a hit takes, at random among all that it holds.</param>
internal sealed record Shock(string Level, double PerYear, IReadOnlyList<ShockSize> Sizes)
{
    public const string WholeSystem = Outage.WholeSystem;

    public IReadOnlyList<ShockSize> Sizes { get; init => field = ValueList.Of(value); } = ValueList.Of(Sizes);

    public bool HasEffect => PerYear > 0;

    /// <summary>The shares may miss 100% by rounding.</summary>
    public double TotalShare => Sizes.Sum(size => size.Share);

    /// <summary>The size at a quantile from 0 to 1.</summary>
    public int SizeAt(double quantile)
    {
        var rest = quantile * TotalShare;
        var index = 0;
        for (; index < Sizes.Count - 1 && rest > Sizes[index].Share; index++)
            rest -= Sizes[index].Share;
        return Sizes[index].Drives;
    }
}

/// <summary>The share of the shocks that take so many drives.</summary>
internal readonly record struct ShockSize(int Drives, double Share);

/// <summary>Times when a part cannot be reached. It keeps its data, and the repairs of what it holds stand still.</summary>
/// <param name="Level">A level of the topology, or <see cref="WholeSystem"/>.</param>
/// <param name="PerYear">How often, for each part.</param>
/// <param name="Time">How long, in hours.</param>
internal sealed record Outage(string Level, double PerYear, Distribution Time)
{
    public const string WholeSystem = "system";
}
