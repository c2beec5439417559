using Perdure.Distributions;

namespace Perdure;

/// <summary>How the data on a failed part comes back: after a time, at a bandwidth, or never.</summary>
public sealed record Repair
{
    private Repair()
    {
    }

    /// <summary>A failed part is never repaired.</summary>
    public static Repair None { get; } = new();

    /// <summary>A failed drive's data overwrites a parity, so that reads stay fast. Durability is that of <see cref="None"/>.</summary>
    internal static Repair Restripe { get; } = new() { Restripes = true };

    internal bool Restripes { get; private init; }

    internal bool IsNever => Time is null && !IsRebuild;

    /// <summary>Hours for which the part's data stays exposed, if the repair is timed.</summary>
    internal Distribution? Time { get; private init; }

    /// <summary>Whether the data is rebuilt as fast as the drives' bandwidth allows.</summary>
    internal bool IsRebuild { get; private init; }

    /// <summary>Per drive, reserved for rebuilds. Only a drive's repair has one; other parts use their drives'.</summary>
    internal Bandwidth? Bandwidth { get; private init; }

    /// <summary>Time until new hardware is in place, which a repair waits for when it has nowhere else to write.</summary>
    internal Duration? Replacement { get; init; }

    /// <summary>How load slows it, if the time or bandwidth is that of an idle system.</summary>
    internal RebuildLoad? Load { get; init; }

    /// <summary>Every repair takes exactly this long.</summary>
    public static Repair Fixed(Duration time) => Timed(new Fixed(time.Hours));

    /// <summary>Repair times are exponential with this mean, as Markov models assume.</summary>
    public static Repair Exponential(Duration mean) => Timed(new Exponential(mean.Hours));

    /// <summary>
    /// The data is rebuilt as fast as the drives allow, each giving this much to it. So a declustered system rebuilds faster than
    /// a clustered one. It needs <see cref="Drive.Capacity"/>.
    /// </summary>
    public static Repair AtBandwidth(Bandwidth perDrive) => Rebuild(perDrive);

    internal static Repair Timed(Distribution hours, Duration? replacement = null) =>
        new() { Time = hours, Replacement = replacement };

    internal static Repair Rebuild(Bandwidth? bandwidth, Duration? replacement = null) =>
        new() { IsRebuild = true, Bandwidth = bandwidth, Replacement = replacement };

    /// <summary>The same repair, taking so many times as long to move its data.</summary>
    internal Repair Slowed(double factor) => this with
    {
        Bandwidth = Bandwidth is { } bandwidth ? new(bandwidth.BytesPerSecond / factor) : null,
        Time = Time switch
        {
            null => null,
            Distributions.Fixed => new Fixed(Time.Mean * factor),
            Distributions.Exponential => new Exponential(Time.Mean * factor),
            Uniform uniform => new Uniform(uniform.Min * factor, uniform.Max * factor),
            Weibull weibull => new Weibull(weibull.Shape, weibull.Scale * factor),
            Gamma gamma => new Gamma(gamma.Shape, gamma.Mean * factor),
            Lognormal lognormal => new Lognormal(lognormal.Sigma, lognormal.Mean * factor),
            _ => throw new NotSupportedException($"A repair time cannot be {Time.Family}."),
        },
    };

    /// <summary>The repair in words.</summary>
    public override string ToString() => Pace
        + (Replacement is { } wait ? $", new hardware in {wait}" : "")
        + (Load is { } load ? $", slowed by load ({load})" : "");

    /// <summary>How fast the data moves, in words.</summary>
    internal string Pace => this switch
    {
        { Time: Distributions.Fixed } => $"repaired in {Words.Time(Time.Mean)}",
        { Time: not null } => $"repaired in {Words.Time(Time.Mean)} on average ({Time.Family})",
        { Bandwidth: { } bandwidth } => $"rebuilt at {bandwidth} per drive",
        { IsRebuild: true } => "rebuilt at the drives' bandwidth",
        { Restripes: true } => "restriped over a parity, never replaced",
        _ => "never repaired",
    };
}
