using Perdure.Distributions;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>A set of stripes as a rough chain over the number of symbols that it misses. It only guides climbs.</summary>
internal sealed class ClimbShape
{
    // With more than so many of a set's drives down on average, it is too seldom whole to start from there.
    private const double BusyLoad = 0.5;

    private readonly PeerHazard? peers;
    private readonly double[] lossChances;

    public ClimbShape(StripeIndex index, SetParts parts, double[] downHours)
    {
        var unit = index.Unit;
        Stripes = index.Of(parts.Set);
        Drives = index.Drives(parts.Set).Length;
        peers = unit.Features.Has(Features.PeerHazard) ? unit.Scenario.Correlation.Peers : null;
        IsSerial = unit.Features.Has(Features.SerialRepair);
        IsRestarted = unit.Features.Has(Features.RestartedRepair);
        Kinds = [.. parts.Kinds().Select(kind =>
            new Kind(kind.Behaviour, unit.Model.Behaviours[kind.Behaviour], kind.Symbols, kind.Count, downHours[kind.Behaviour]))];
        Size = index.Size(parts.Set);
        lossChances = LossChances();
        StripesMet = Enumerable.Range(0, Stripes.Distance).Aggregate(
            Stripes.AreFinite ? Size / Stripes.SymbolBytes : double.PositiveInfinity,
            (stripes, missing) => stripes * ShareHit(missing));

        var areFixed = !IsSerial && !IsRestarted && Kinds.All(kind => kind.Behaviour.Repair is Fixed);
        Style = index.IsRebuilt ? ClimbStyle.Backlog
            : !areFixed ? ClimbStyle.NextRepair
            : IsBusy && Growth == 1 && Kinds.All(kind => kind.Behaviour.IsDrive) ? ClimbStyle.OldestFailure
            : ClimbStyle.FixedRepairs;
        if (Style != ClimbStyle.NextRepair || IsRestarted || unit.Degraded.Length > 0)
            return;
        while (Floor < Stripes.FewestAtRisk && Load(Floor) > (IsSerial ? 1 : Floor + 1))
            Floor++;
    }

    public Stripes Stripes { get; }

    public int Drives { get; }

    /// <summary>The bytes of one symbol of all its stripes.</summary>
    public double Size { get; }

    public Kind[] Kinds { get; }

    public ClimbStyle Style { get; }

    public bool IsSerial { get; }

    public bool IsRestarted { get; }

    /// <summary>The number of symbols that the set most often misses. A climb starts as it rises above that.</summary>
    public int Floor { get; }

    /// <summary>So many missing symbols beat the code, wherever they lie.</summary>
    public int Top => Stripes.Code.Parity + 1;

    /// <summary>How many stripes lie on any drives that are just enough to beat the code.</summary>
    public double StripesMet { get; }

    public bool IsBusy => Load(0) > BusyLoad;

    /// <summary>What each further missing symbol multiplies the drives' hazard by.</summary>
    public double Growth => peers is { Compounds: true } ? peers.Factor : 1;

    /// <summary>The failures in the time of a repair, with so many symbols missing.</summary>
    public double Load(int missing) => Kinds.Sum(kind => Rate(kind, missing, hazardScale: 1) * kind.DownHours);

    /// <summary>Of all the components of a kind together, where the drives' hazard is so many times their mean one.</summary>
    public double Rate(Kind kind, int missing, double hazardScale)
    {
        var rate = kind.Count * kind.Rate * Math.Max(Drives - missing, 1) / Drives;
        if (!kind.Behaviour.IsDrive)
            return rate;
        return rate * hazardScale * (peers is null ? 1 : Math.Pow(peers.Factor, Math.Min(missing, peers.Compounds ? Top - 1 : 1)));
    }

    /// <summary>Of a declustered set's stripes that miss so many symbols, those that have one on a further drive.</summary>
    public double ShareHit(int missing) => (double)(Stripes.Code.Width - missing) / (Drives - missing);

    /// <summary>That data is lost as the set comes to miss so many symbols.</summary>
    public double LossChance(int missing) => missing < Top ? lossChances[missing] : 1;

    private double[] LossChances()
    {
        var chances = new double[Top];
        var fatal = Stripes is { PositionsMatter: true, Code.Levels: null } ? Stripes.FatalShares(Stripes.Code) : new double[Top];
        for (var missing = Stripes.Distance; missing < Top && Stripes.PositionsMatter; missing++)
            chances[missing] = 1 - (1 - fatal[missing]) / (1 - fatal[missing - 1]);
        if (!Stripes.PositionsMatter)
            chances.AsSpan(Math.Min(Stripes.Distance, Top)).Fill(1);
        if (Stripes.Errors is not { } errors)
            return chances;

        // The oldest of the repairs has left about one part in the distance of the stripes.
        var critical = Size / Stripes.Distance * Math.Pow((double)Stripes.Code.Width / Drives, Stripes.Distance - 1);
        chances[Stripes.Distance - 1] = errors.HasPending ? 1 : -Precise.ExpM1(-errors.PerByte * critical * Stripes.Code.Data);
        return chances;
    }

    /// <summary>The set's components of one behaviour, which has this number, that hold so many symbols each.</summary>
    internal sealed record Kind(int Number, ComponentBehaviour Behaviour, int Symbols, int Count, double DownHours)
    {
        /// <summary>Of one of them, over its whole life.</summary>
        public double Rate { get; } = (1 - Behaviour.Prediction) / Behaviour.Life!.Mean;
    }
}
