using Perdure.Structure;

namespace Perdure.Analysis.Availability;

/// <summary>
/// What write quorums come to. A stripe that needs w of its n symbols takes writes just when a w-of-n code can be read.
/// </summary>
internal static class Writability
{
    // Every imported cluster has quorums, and its time is better spent on the risk of a loss.
    private const double FinestPrecision = 0.05;

    /// <summary>Null if none of the data has a quorum.</summary>
    /// <param name="model">With only the families that count.</param>
    /// <param name="downHours">As for <see cref="AvailabilityModel.For"/>; null where every repair has a time of its own.</param>
    /// <param name="options">As there.</param>
    /// <param name="notes">Told what is left out.</param>
    /// <param name="cancellation">Leaves out the time writable.</param>
    public static Writes? Of(
        SystemModel model,
        IReadOnlyDictionary<ComponentBehaviour, double>? downHours,
        EvaluationOptions options,
        Notes notes,
        CancellationToken cancellation)
    {
        WriteQuorum? QuorumOf(StripeFamily family) => model.Scenario.Written.WriteQuorumOf(family.Pool);
        if (model.Families.All(family => QuorumOf(family) is null))
            return null;
        var view = model with { Families = [.. model.Families.Select(family => AsWritten(family, QuorumOf(family)))] };
        var tolerance = FaultTolerance.Of(view, view.Families, new());

        if (model.Features.Has(Features.LazyRepair))
        {
            notes.Warn("The time writable is not given with repair.threshold, under which symbols stay missing for long.");
            return new(tolerance, null);
        }

        // Without repair or outages there is no long run to speak of.
        if (model.IsNeverRepaired && !model.Scenario.HasOutages)
            return new(tolerance, null);
        downHours ??= model.Behaviours.ToDictionary(
            part => part,
            part => part.Delay + part.Repair?.Mean ?? double.PositiveInfinity);
        var rougher = options with { Precision = Math.Max(options.Precision, FinestPrecision) };
        return new(tolerance, AvailabilityModel.For(view, downHours, rougher, notes, cancellation));
    }

    private static StripeFamily AsWritten(StripeFamily family, WriteQuorum? quorum)
    {
        if (quorum is null)
            return family;
        var needed = quorum.Symbols(family.Code);
        var code = Code.Erasure(needed, WriteQuorum.Most(family.Code) - needed);
        if (family.Code.Levels is { } levels)
            code = Code.TwoLevel(code, levels.Inner);

        // It still stands for as much of the data.
        return family with { Code = code, Payload = family.DataPerSymbol / code.Data };
    }
}
