using Perdure.Numerics;

namespace Perdure.Engines.Exact;

/// <summary>When one group first loses data.</summary>
internal abstract class GroupLaw
{
    /// <summary>False if nothing that holds the group's data ever fails.</summary>
    public abstract bool CanLose { get; }

    /// <summary>A cause of loss besides <see cref="Cause.Drives"/> that this law tells apart, if any.</summary>
    public abstract string? OtherCause { get; }

    /// <summary>For each cause besides the drives, a law of this same group that has it as its <see cref="OtherCause"/>.</summary>
    public virtual IEnumerable<GroupLaw> ByCause => OtherCause is null ? [] : [this];

    /// <summary>Times at which the hazard jumps.</summary>
    public virtual IEnumerable<double> Kinks => [];

    public abstract Risk At(double hours);

    /// <summary>The part of the hazard that is due to <see cref="OtherCause"/>.</summary>
    public abstract double OtherHazard(double hours);

    /// <summary>The probability of a loss by this time that is due to <see cref="OtherCause"/>.</summary>
    public virtual double OtherLost(double hours) =>
        Integral(time => At(time).Alive * OtherHazard(time), hours, 1e-8 * At(hours).Lost);

    /// <summary>Integrates from the start, on panels that shrink towards it so that every time scale is resolved.</summary>
    public double Integral(Func<double, double> function, double hours, double tolerance)
    {
        const int Panels = 12;
        const double Shrink = 4;
        var edges = Enumerable.Range(0, Panels).Select(panel => hours / Math.Pow(Shrink, panel));
        double[] bounds = [0, .. edges.Concat(Kinks.Where(kink => kink < hours)).Distinct().Order()];
        return bounds.Zip(bounds[1..]).Sum(panel => Gauss.Integral(function, panel.First, panel.Second, tolerance));
    }
}

/// <summary>A group in which nothing is repaired.</summary>
internal abstract class UnrepairedLaw : GroupLaw
{
    /// <summary>
    /// The drive failures so far, given that the group is alive at this time, and given that it is lost just then.
    /// </summary>
    public abstract (Counts Alive, Counts Lost) Failures(double hours);
}

/// <summary>Minus the log of the probability of lasting until some time, and its slope there.</summary>
internal readonly record struct Risk(double Cumulative, double Hazard)
{
    public double Alive => Math.Exp(-Cumulative);

    public double Lost => -Precise.ExpM1(-Cumulative);

    public double Density => Alive is > 0 and var alive ? alive * Hazard : 0;

    /// <summary>Takes the smaller of the two probabilities, which is the accurate one.</summary>
    public static Risk From(double alive, double lost, double density) =>
        new(lost < 0.5 ? -Precise.Log1P(-lost) : -Math.Log(alive), alive > 0 ? density / alive : 0);
}
