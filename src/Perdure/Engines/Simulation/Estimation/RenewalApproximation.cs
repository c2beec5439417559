using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>Spares the MTTDL of an ageing system from following every part through many lives.</summary>
/// <remarks>
/// Parts renew independently, so the rate of losses at any time is the same if each fails at its renewal rate, whatever
/// its own age. A unit then remembers only what is down, and a path can start shortly before its probes. That misses two
/// things. A system that has not yet lost data has had slightly luckier parts: see <see cref="Holds"/>. And a
/// replacement may fail young within one incident: see <see cref="RepeatShare"/>. Every constant here bounds a bias.
/// </remarks>
internal static class RenewalApproximation
{
    // The features that are forgotten once the repairs under way have ended. A bad batch, a degraded start and a part that
    // is never repaired are not. With any other feature every part is followed through its lives.
    private const Features Supported =
        Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.PeerHazard | Features.Bursts
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools
        | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    // The repeat share is a bound to first order, and no longer one when it is large.
    private const double MostRepeatShare = 0.3;

    // A warm-up must rarely lose data, or its paths would not stand for a unit that has lost none.
    private const double FewestWarmUpsToALoss = 100;

    /// <summary>
    /// The units with every ageing part at its renewal rate. Null if none ages, or some remember more than ages.
    /// </summary>
    public static PreparedUnit[]? Of(PreparedUnit[] units)
    {
        var isAgeing = units.Any(unit => unit.Features.Has(Features.Ageing));
        if (!isAgeing || !units.All(Supports) || units.Any(unit => unit.StartsWithErrors) || RepeatShare(units) > MostRepeatShare)
            return null;
        var rates = new Dictionary<(Distribution Life, double Age), Distribution>();
        return [.. units.Select(unit => WithBehaviours(unit, AtRenewalRate))];

        ComponentBehaviour AtRenewalRate(ComponentBehaviour behaviour)
        {
            if (behaviour.Life is not { } life || life is Exponential)
                return behaviour;
            if (!rates.TryGetValue((life, behaviour.Age), out var rate))
            {
                rate = new RenewalRate(life, behaviour.Age, Timescales.RenewalSettling(life));
                rates.Add((life, behaviour.Age), rate);
            }

            return behaviour with { Life = rate, Age = 0 };
        }
    }

    /// <summary>
    /// Whether, with this MTTDL, a loss takes so many failures that the survivors' luck can be left out.
    /// </summary>
    public static bool Holds(PreparedUnit[] units, double mttdl, double precision) => units.All(unit =>
        mttdl * unit.Copies > FewestWarmUpsToALoss * Timescales.RepairSettling(unit)
        && Ageing(unit).All(population => ShareOfFailuresInALoss(unit, population, mttdl) < Bias.Tolerated(precision)));

    /// <summary>A bound on the share of incidents in which a replacement fails young, and so counts again.</summary>
    public static double RepeatShare(PreparedUnit[] units) =>
        units.Max(unit => Ageing(unit).Select(population => RepeatShareOf(unit, population)).Append(0).Max());

    /// <summary>
    /// Whether young replacements are so much worse than the rest that following each of them gives an endless variance:
    /// as under a Weibull shape below 0.6.
    /// </summary>
    public static bool HasSteepInfantMortality(PreparedUnit unit)
    {
        // A shape of 0.6 loses about this share of its parts in this share of a mean life.
        const double EarlyFailures = 3e-4;
        const double EarlyLife = 1e-6;

        return Ageing(unit).Any(population =>
            population.Life!.CumulativeHazard(EarlyLife * population.Life.Mean) > EarlyFailures);
    }

    private static bool Supports(PreparedUnit unit) =>
        unit.Features.AreWithin(Supported)
        && unit.Targets is { Length: > 0 }
        && double.IsFinite(Timescales.RepairSettling(unit))
        && Ageing(unit).All(population => !IsRenewedByOthers(unit, population) && IsResolved(population.Life!));

    private static bool IsRenewedByOthers(PreparedUnit unit, Population population) =>
        population.Behaviour.Level == unit.Unit.Model.BurstLevel
        || population.Behaviour.IsDrive && unit.Features.Has(Features.Shocks);

    // The grid on which the renewal rate is solved must have a few cells to a life's standard deviation.
    private static bool IsResolved(Distribution life)
    {
        const double CellsPerDeviation = 4;

        var deviation = Math.Sqrt(Timescales.RelativeVariance(life)) * life.Mean;
        return Timescales.RenewalSettling(life) / RenewalRate.Cells < deviation / CellsPerDeviation;
    }

    private static PreparedUnit WithBehaviours(PreparedUnit unit, Func<ComponentBehaviour, ComponentBehaviour> change)
    {
        var model = unit.Unit.Model with { Behaviours = [.. unit.Unit.Model.Behaviours.Select(change)] };
        return unit with
        {
            Index = unit.Index.For(unit.Unit with { Model = model }),
            Populations =
                [.. unit.Populations.Select(population => population with { Behaviour = change(population.Behaviour) })],
            WarmUpHours = Timescales.RepairSettling(unit),
        };
    }

    // The losses may all lie in the smallest family. A part has renewed only if the system lives long enough for that.
    private static double ShareOfFailuresInALoss(PreparedUnit unit, Population population, double mttdl)
    {
        var fewestDrives = unit.Index.Families
            .Where(stripes => stripes.IsWatched)
            .Min(stripes => (double)stripes.UsedDrives.Length);
        var parts = Math.Max(fewestDrives / unit.Unit.Tree.Drives * population.Count, 1);
        return unit.LossOrder * Math.Min(population.Life!.Mean, 2 * mttdl) / (parts * unit.Copies * mttdl);
    }

    // An incident lasts for the part's own repair, or less often for the slowest repair in the unit.
    private static double RepeatShareOf(PreparedUnit unit, Population population)
    {
        const double WeightOfSlowest = 0.25;

        var slowest = unit.Populations.Max(other => other.DownHours);
        return unit.LossOrder * Math.Max(ExcessFailures(population.DownHours), WeightOfSlowest * ExcessFailures(slowest));

        double ExcessFailures(double hours) => population.Life!.CumulativeHazard(hours) - hours / population.Life.Mean;
    }

    private static IEnumerable<Population> Ageing(PreparedUnit unit) =>
        unit.Populations.Where(population => population.Ages);
}
