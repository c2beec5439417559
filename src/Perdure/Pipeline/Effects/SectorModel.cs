using Perdure.Numerics;
using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Effects;

/// <summary>Works out what a rebuild finds on a drive, from its error rates, scrubbing and intra-disk redundancy.</summary>
internal static class SectorModel
{
    private const double DefaultSectorBytes = 512, DefaultAccessesPerYear = 36.5, DefaultWriteFraction = 2.0 / 3;
    private const int LongestBurst = 256;

    // Beyond this share of bad sectors, errors are no longer rare events, as the engines take them to be.
    private const double MostBadSectors = 0.01;

    /// <summary>
    /// Our assumption, for want of a published law: 2% of bursts go beyond one sector, and 2%/n² beyond n, up to 64.
    /// </summary>
    private static readonly double[] DefaultBurstLengths =
        [.. Enumerable.Range(1, 64).Select(length => Beyond(length - 1) - Beyond(length))];

    public static LoweredDrive Apply(LoweredDrive drive, string key, Notes notes, Workload? workload = null)
    {
        if (drive.Written.SectorErrors is not { } errors)
            return drive;
        Check(drive, errors, key);
        var sector = errors.SectorSize?.Bytes ?? DefaultSectorBytes;
        if (errors.SectorSize is null)
            notes.Assume($"A sector is {Words.Size(sector)}.");
        var lengths = BurstLengths(errors, notes);
        var meanLength = lengths.Select((share, index) => share * (index + 1)).Sum();
        var latent = Latent(drive, errors, notes) * meanLength * sector / drive.Capacity!.Value.Bytes;
        var bad = FromWrites(errors, sector, notes) * LastAccessWrote(errors, workload, notes) + latent;
        Require(
            bad <= MostBadSectors,
            key,
            $"These rates leave {Words.Percent(bad)} of the sectors unreadable; expected at most {Words.Percent(MostBadSectors)}.",
            "Check the rate's exponent. A data sheet gives about 1e-15.");
        var unreadable = new Unreadable(-Precise.Log1P(-bad) / meanLength / sector, meanLength * sector)
        {
            SectorBytes = sector,
            Pending = Pending(drive, errors, sector, key, notes),
            Scrub = Cycle(errors, Unscrubbed(errors, sector), latent, bad),
        };
        if (errors.IntraDisk is not { } intraDisk)
            return drive with { Unreadable = unreadable };

        var segment = Segment.Of(intraDisk, key + ".intra_disk", notes);
        var (fails, sectorsLost) = lengths.Length == 1 ? segment.Independent(bad) : segment.Bursty(bad, lengths);
        return drive with
        {
            Unreadable = unreadable with
            {
                ErrorsPerByte = -Precise.Log1P(-Math.Min(fails, 1 - 1e-16)) / (segment.Length * segment.Efficiency * sector),
                BytesPerError = sectorsLost * segment.Efficiency * sector,
                SectorBytes = segment.Efficiency * sector,
            },
            Yield = segment.Efficiency,
            BytesToParity = (segment.Length / 4.0 + segment.Parity / 2.0) * sector,

            // The parity sectors are written too, so a rebuild takes as long as without them.
            Repair = drive.Repair.IsRebuild ? drive.Repair.Slowed(1 / segment.Efficiency) : drive.Repair,
        };
    }

    /// <summary>
    /// Iliadis (2015): the share of the errors that scrubbing leaves, where writes make them and any access clears
    /// them.
    /// </summary>
    /// <param name="schedule">When a sector is checked.</param>
    /// <param name="accesses">Of a sector, in one scrub period.</param>
    public static double ScrubFactor(ScrubSchedule schedule, double accesses) => schedule == ScrubSchedule.Random
        ? accesses / (1 + accesses)
        : accesses < 1e-4 ? accesses / 2 * (1 - accesses / 3)
        : 1 + Precise.ExpM1(-accesses) / accesses;

    private static double Beyond(int length) => length == 0 ? 1 : length < 64 ? 0.02 / (length * length) : 0;

    private static void Check(LoweredDrive drive, SectorErrors errors, string key)
    {
        var hasRate = (errors.BitErrorRate ?? errors.Probability) is not null;
        var needy = errors.Scrub is not null ? ".scrub" : errors.IntraDisk is not null ? ".intra_disk" : "";
        Require(
            hasRate || errors.LatentPerYear is not null || errors.Pending is not null,
            key + needy,
            $"This needs errors: {key}.bit_error_rate, probability, latent_rate or pending.",
            "Add one, such as bit_error_rate: 1e-15.");
        var chance = errors.IsPerWrite ? "write_error_probability" : "probability";
        Require(
            errors.BitErrorRate is null || errors.Probability is null,
            $"{key}.{chance}",
            $"Both bit_error_rate and {chance} give the error rate.",
            "Keep one of them.");
        Require(
            errors.WriteFraction is null || errors.IsPerWrite,
            key + ".write_fraction",
            $"A write fraction acts only on {key}.write_error_probability.",
            "Give that, or leave this out.");
        Share(errors.WriteFraction, key + ".write_fraction");
        Require(
            drive.Capacity is not null,
            key,
            $"Sector errors need {key[..key.LastIndexOf('.')]}.capacity.",
            "Give the capacity, such as 12TB.");
        Require(
            errors.LatentPerYear is null || errors.Scrub is not null,
            key + ".latent_rate",
            $"Latent errors stay until a scrub, so they need {key}.scrub.",
            "Add one, such as scrub: {period: 14d}.");
        Require(
            hasRate || errors.Scrub?.AccessesPerYear is null,
            key + ".scrub.access_rate",
            $"An access rate acts only on {key}.bit_error_rate or probability.",
            "Leave it out: latent errors stay until a scrub.");
        Within(errors.BitErrorRate, key + ".bit_error_rate", 0, 1e-5);
        Within(errors.Probability, $"{key}.{chance}", 0, MostBadSectors);
        Within(errors.LatentPerYear, key + ".latent_rate", 0, 1e9);
        Require(
            errors.SectorSize is not { Bytes: var size } || size >= 1 && size <= drive.Capacity!.Value.Bytes,
            key + ".sector_size",
            $"A sector of {errors.SectorSize} does not fit the drive.",
            "Give a size such as 512B or 4KiB.");
        Time(errors.Scrub?.Period.Hours, key + ".scrub.period");
        Positive(errors.Scrub?.AccessesPerYear, key + ".scrub.access_rate", "rate");
        if (errors.BurstLengths is not { Count: > 0 } lengths)
            return;
        Require(
            errors.Pattern != ErrorPattern.Independent,
            key + ".burst_lengths",
            "Errors whose pattern is independent have no bursts.",
            "Set the pattern to bursty, or leave it out.");
        Require(lengths.Count <= LongestBurst, key + ".burst_lengths", $"There are more than the limit of {LongestBurst} lengths.");
        Require(
            Math.Abs(lengths.Sum() - 1) <= 1e-3,
            key + ".burst_lengths",
            $"The shares add up to {Words.Percent(lengths.Sum(), 4)}; expected 100%.",
            "List the share of the bursts that are 1, 2, 3 and more sectors long.");
    }

    private static double[] BurstLengths(SectorErrors errors, Notes notes)
    {
        if (errors.BurstLengths.Sum() is > 0 and var total)
            return [.. errors.BurstLengths.Reverse().SkipWhile(share => share == 0).Reverse().Select(share => share / total)];
        if (errors.Pattern == ErrorPattern.Bursty)
        {
            notes.Assume("Burst lengths are our guess: 98% are one sector, and 2%/n² exceed n sectors, up to 64.");
            return [.. DefaultBurstLengths];
        }

        if (errors.Pattern is null)
            notes.Assume("Sectors are unreadable independently.");
        if (errors is { Pattern: null, IntraDisk: not null })
        {
            notes.Warn("Independent errors flatter intra-disk redundancy: one long burst beats it. "
                + "Try sector_errors.pattern: bursty.");
        }

        return [1];
    }

    private static int Pending(LoweredDrive drive, SectorErrors errors, double sector, string key, Notes notes)
    {
        Count(errors.Pending, key + ".pending", least: 0);
        if (errors.Pending is not (> 0 and var pending))
            return 0;
        Require(
            pending * sector <= MostBadSectors * drive.StoredBytes,
            key + ".pending",
            $"{Words.Count(pending)} sectors are more than {Words.Percent(MostBadSectors)} of what the drive stores.",
            "List such a drive under degraded.");
        var until = errors.Scrub is null ? "their drive is replaced" : "a scrub reaches them or their drive is replaced";
        notes.Assume($"Pending sectors lie at random in the stored data, and stay until {until}.");
        return pending;
    }

    private static ScrubCycle? Cycle(SectorErrors errors, double unscrubbed, double latent, double bad)
    {
        if (errors.Scrub is not { } scrub)
            return null;
        var isRandom = scrub.Schedule == ScrubSchedule.Random;
        var accesses = (scrub.AccessesPerYear ?? DefaultAccessesPerYear) * scrub.Period.Years;
        var scale = bad > 0 ? 1 / bad : 0;
        return new(scrub.Period.Hours, isRandom, accesses, unscrubbed * scale, latent * (isRandom ? 1 : 2) * scale);
    }

    private static double Unscrubbed(SectorErrors errors, double sector) =>
        errors.Probability ?? -Precise.ExpM1(8 * sector * Precise.Log1P(-errors.BitErrorRate ?? 0));

    private static double FromWrites(SectorErrors errors, double sector, Notes notes)
    {
        var bad = Unscrubbed(errors, sector);
        if (errors.Scrub is not { } scrub)
            return bad;
        if (scrub.Schedule is null)
            notes.Assume("Scrubs are periodic.");
        if (bad == 0)
            return 0;
        if (scrub.AccessesPerYear is null)
            notes.Assume($"Users read or write {Words.Percent(DefaultAccessesPerYear / 365)} of a drive a day.");
        var factor = ScrubFactor(
            scrub.Schedule ?? ScrubSchedule.Periodic,
            (scrub.AccessesPerYear ?? DefaultAccessesPerYear) * scrub.Period.Years);
        notes.Assume($"The error rate comes from writes, as Iliadis has it, and scrubbing leaves {Words.Percent(factor)} of it.");
        return bad * factor;
    }

    // Iliadis's P_e = r_w P_w: a read finds and mends an error, so one is there only if the latest access was a write.
    private static double LastAccessWrote(SectorErrors errors, Workload? workload, Notes notes)
    {
        if (!errors.IsPerWrite)
            return 1;
        var share = errors.WriteFraction
            ?? (workload is null ? DefaultWriteFraction : workload.WriteFraction ?? Workload.DefaultWriteFraction);
        if (errors.WriteFraction is null)
            notes.Assume($"{Words.Percent(share)} of the accesses to a sector write it.");
        return share;
    }

    // The errors on a drive at a random moment: their rate times the mean time since a sector was checked.
    private static double Latent(LoweredDrive drive, SectorErrors errors, Notes notes)
    {
        if (errors is not { LatentPerYear: > 0 and var rate, Scrub: { } scrub })
            return 0;
        var hours = scrub.Period.Hours / (scrub.Schedule == ScrubSchedule.Random ? 1 : 2);
        var count = rate * hours / Duration.HoursPerYear;
        notes.Assume($"A drive holds {Words.Number(count)} latent errors on average, from the start.");
        var repair = drive.Repair.Time?.Mean ?? drive.HoursAtOwnBandwidth ?? double.PositiveInfinity;
        if (repair / 2 > 0.1 * hours)
        {
            var effect = double.IsFinite(repair)
                ? "With repairs this long beside the scrub period, "
                    + $"they could add {Words.Percent(repair / 2 / hours, 2)} to the risk from latent errors."
                : "Without repair, they can be most of the risk.";
            notes.Warn("Latent errors that arrive while a stripe has no redundancy are left out. " + effect);
        }

        return count;
    }
}
