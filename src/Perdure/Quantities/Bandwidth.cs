using System.Diagnostics.CodeAnalysis;

namespace Perdure;

/// <summary>A rate of data transfer. The default is zero.</summary>
public readonly record struct Bandwidth
{
    internal Bandwidth(double bytesPerSecond) => BytesPerSecond = bytesPerSecond;

    /// <summary>The rate in bytes a second.</summary>
    public double BytesPerSecond { get; }

    internal double BytesPerHour => BytesPerSecond * Duration.SecondsPerHour;

    /// <summary>So many megabytes of 10^6 bytes a second.</summary>
    public static Bandwidth FromMegabytesPerSecond(double megabytes) => new(megabytes * 1e6);

    /// <summary>Reads a rate as a scenario spells it, such as <c>100MB/s</c> or <c>10Gbit/s</c>, in any culture.</summary>
    /// <exception cref="ScenarioException">The text is no such quantity, has no unit, or is negative.</exception>
    public static Bandwidth Parse(string text) => Units.Bandwidth(Arguments.NotNull(text));

    /// <summary>As <see cref="Parse"/>, but gives false and zero for null or for text that cannot be read.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out Bandwidth result) => Units.TryRead(text, Parse, out result);

    /// <summary>The rate to three digits, such as "100 MB/s".</summary>
    public override string ToString() => $"{DataSize.FromBytes(BytesPerSecond)}/s";
}
