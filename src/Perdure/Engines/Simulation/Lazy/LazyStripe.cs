using MathNet.Numerics;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>One stripe under a threshold, taken alone.</summary>
/// <param name="Code">A k+m code.</param>
/// <param name="Threshold">With at most so many symbols, the repair begins.</param>
/// <param name="Places">Where a symbol can lie. Shares sum to 1.</param>
/// <param name="IsSpread">
/// Whether each symbol is written to a random place of a large system. Otherwise the places take the symbols in turn and
/// keep them, and a repair replaces what has failed.
/// </param>
internal sealed record LazyStripe(Code Code, int Threshold, IReadOnlyList<(Holder[] Holders, double Share)> Places, bool IsSpread)
{
    /// <summary>The failures that start a repair.</summary>
    public int Waited => Code.Width - Threshold;

    /// <summary>The further ones that lose the stripe.</summary>
    public int Fatal => Threshold - Code.Data + 1;

    /// <summary>
    /// By the further failures, below <see cref="Fatal"/>: the chance that bad sectors lose some of what is left.
    /// </summary>
    public double[] ErrorChances { get; private init; } = new double[Threshold - Code.Data + 1];

    /// <summary>The share of the stripe that such a loss takes.</summary>
    public double ErrorShare { get; private init; }

    public IEnumerable<Holder> Holders => Places.SelectMany(place => place.Holders).Distinct();

    /// <summary>Whether every symbol is lost at one constant rate, every repair has one law, and no sector is bad.</summary>
    public bool IsPlain => ErrorShare == 0
        && Holders.All(holder => !holder.Ages)
        && Holders.DistinctBy(holder => (holder.Delay, holder.Repair)).Count() <= 1
        && Places.All(place => Math.Abs(RateOf(place.Holders) - Rate) <= Rounding.Share * Rate);

    /// <summary>Of one symbol's loss, in the long run.</summary>
    public double Rate => Places.Sum(place => place.Share * RateOf(place.Holders));

    public double RepairHours =>
        Averages.Weighted(Places.SelectMany(
            place => place.Holders,
            (place, holder) => (holder.Delay + holder.Repair.Mean, place.Share / holder.Life.Mean))) ?? 0;

    /// <summary>About the mean time from one repair to the next.</summary>
    public double CycleHours => Enumerable.Range(Threshold + 1, Waited).Sum(symbols => 1 / (symbols * Rate)) + RepairHours;

    /// <summary>With the sector errors of symbols of so many bytes.</summary>
    /// <remarks>
    /// With s symbols left it takes r = s − k + 1 bad sectors in one row, which has the chance C(s, r) b^r. Errors that are
    /// L sectors long make runs of such rows, of which 1 − (1 − 1/L)^r are the first.
    /// </remarks>
    public LazyStripe WithErrors(Unreadable? errors, double bytes)
    {
        if (errors is not { ErrorsPerByte: > 0 })
            return this;
        var places = Enumerable.Range(0, Fatal).Select(failures => Fatal - failures).Select(needed =>
            bytes / errors.SectorBytes
            * SpecialFunctions.Binomial(Code.Data + needed - 1, needed) * Math.Pow(errors.BadShare, needed)
            * (errors.Scrub?.Moment(needed) ?? 1)
            * (1 - Math.Pow(1 - Math.Min(errors.SectorBytes / errors.BytesPerError, 1), needed))).ToList();
        double[] chances = [.. places.Select(count => -Precise.ExpM1(-count))];
        return this with
        {
            ErrorChances = chances,
            ErrorShare = Math.Min(places[^1] / chances[^1] * errors.BytesPerError / bytes, 1),
        };
    }

    private static double RateOf(Holder[] holders) => holders.Sum(holder => 1 / holder.Life.Mean);
}
