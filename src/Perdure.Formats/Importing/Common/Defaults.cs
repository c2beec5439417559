using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Common;

/// <summary>What imported systems are given where their files are silent, and how measured figures are rounded.</summary>
internal static class Defaults
{
    public const double Afr = 0.015, Bytes = 12e12;

    /// <summary>Bytes a second: what a replacement hard drive writes under some load.</summary>
    public const double ArrayBandwidth = 100e6;

    /// <summary>How long a person takes to act.</summary>
    public static readonly Duration Replacement = Duration.FromHours(24);

    public static Drive Drive(double? bytes, double? fill, Repair repair) => new(Lifetime.FromAfr(Afr), repair)
    {
        Capacity = DataSize.FromBytes(Round(bytes ?? Bytes)),
        Fill = fill is { } share ? Math.Clamp(Math.Round(share, 2), 0.01, 1) : null,
    };

    public static void StateAfr(Remarks remarks) => remarks.Assume(
        $"The files give no failure rate, so every drive has an AFR of {Words.Percent(Afr)}.",
        "drive.failure");

    /// <summary>Three digits, so that drives of one model come out alike.</summary>
    public static double Round(double value) => Words.Rounded(value, 3);

    /// <summary>A rebuild's progress as a scenario takes it: rounded down, and never complete.</summary>
    public static double Progress(double share) => share > 0 ? Math.Min(Math.Floor(1000 * share + 1e-6), 999) / 1000 : 0;

    /// <summary>A name for a type of drive that is not among those taken, such as "hdd_18TB".</summary>
    public static string TypeName(string? prefix, Drive drive, ICollection<string> taken)
    {
        var name = $"{prefix}{(prefix is null ? "" : "_")}{Words.Size(drive.Capacity!.Value.Bytes).Replace(" ", "")}";
        return Enumerable.Range(1, taken.Count + 1)
            .Select(number => number == 1 ? name : $"{name}_{number}")
            .First(candidate => !taken.Contains(candidate));
    }
}
