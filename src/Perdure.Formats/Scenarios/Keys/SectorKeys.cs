namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>drive.sector_errors</c>.</summary>
internal static class SectorKeys
{
    private static readonly Shape<Scrub> Scrub = new SectionOrText<Scrub>(
        new Section<Scrub>("scrub", "{period: 14d, schedule: periodic}", new(default(Duration)))
            .Required(
                "period",
                Values.Time,
                scrub => scrub.Period,
                (scrub, time) => scrub with { Period = time },
                "The mean time between two checks of a sector.")
            .Key(
                "schedule",
                Values.Choice<ScrubSchedule>(),
                scrub => scrub.Schedule,
                (scrub, schedule) => scrub with { Schedule = schedule },
                "Whether sectors are checked in a steady sweep or at random. Default: periodic.")
            .Key(
                "access_rate",
                Values.PerYear,
                scrub => scrub.AccessesPerYear,
                (scrub, rate) => scrub with { AccessesPerYear = rate },
                "How often users read or write a given sector. Default: 0.1/d."),
        Values.Time.As(period => new Scrub(period), scrub => scrub.Period),
        _ => false,
        text => [("period", text)]);

    private static readonly Shape<IntraDisk> IntraDisk = new SectionOrText<IntraDisk>(
        new Section<IntraDisk>(
            "intra_disk",
            "{scheme: interleaved_parity, segment: 128, parity: 8}",
            new(default(IntraDiskScheme)))
            .Required(
                "scheme",
                Values.Choice<IntraDiskScheme>(),
                code => code.Scheme,
                (code, scheme) => code with { Scheme = scheme },
                "The code over each segment.")
            .Key(
                "segment",
                Values.Count,
                code => code.Segment,
                (code, count) => code with { Segment = count },
                "Sectors to a segment, its parity included. Default: 128.")
            .Key(
                "parity",
                Values.Count,
                code => code.Parity,
                (code, count) => code with { Parity = count },
                "Parity sectors to a segment. Default: 8, or 1 for single_parity."),
        Values.Choice<IntraDiskScheme>().As(scheme => new IntraDisk(scheme), code => code.Scheme),
        _ => false,
        text => [("scheme", text)]);

    public static Section<SectorErrors> Errors { get; } = new Section<SectorErrors>(
        "sector_errors",
        "{bit_error_rate: 1e-15}",
        new())
        .Key(
            "bit_error_rate",
            Values.Tiny,
            e => e.BitErrorRate,
            (e, rate) => e with { BitErrorRate = rate },
            "Unrecoverable errors for each bit read, as on a data sheet.")
        .Key(
            "probability",
            Values.Tiny,
            e => e.IsPerWrite ? null : e.Probability,
            (e, chance) => WithProbability(e, chance, isPerWrite: false),
            "In place of bit_error_rate: that a sector is unreadable, without scrubbing.")
        .Key(
            "write_error_probability",
            Values.Tiny,
            e => e.IsPerWrite ? e.Probability : null,
            (e, chance) => WithProbability(e, chance, isPerWrite: true),
            "In place of bit_error_rate: that writing a sector leaves it unreadable.")
        .Key(
            "write_fraction",
            Values.Share,
            e => e.WriteFraction,
            (e, share) => e with { WriteFraction = share },
            "With write_error_probability: the share of the accesses that write. Default: the workload's, or two thirds.")
        .Key(
            "latent_rate",
            Values.PerYear,
            e => e.LatentPerYear,
            (e, rate) => e with { LatentPerYear = rate },
            "How often a drive gains an error that stays until a scrub.")
        .Key(
            "pending",
            Values.Count,
            e => e.Pending,
            (e, count) => e with { Pending = count },
            "Sectors that are unreadable now, until a scrub or the drive's replacement. Default: 0.")
        .Key("sector_size", Values.Size, e => e.SectorSize, (e, size) => e with { SectorSize = size }, "Default: 512B.")
        .Key(
            "pattern",
            Values.Choice<ErrorPattern>(),
            e => e.Pattern,
            (e, pattern) => e with { Pattern = pattern },
            "Whether bad sectors lie alone or in runs. Default: independent.")
        .Key(
            "burst_lengths",
            new ListOf<double>(Values.Share),
            e => e.BurstLengths,
            (e, shares) => e with { BurstLengths = shares },
            "The share of the bursts that are 1, 2, 3 and more sectors long.")
        .Key(
            "scrub",
            Scrub,
            e => e.Scrub,
            (e, scrub) => e with { Scrub = scrub },
            "Background reads that find and mend errors. Default: none.")
        .Key(
            "intra_disk",
            IntraDisk,
            e => e.IntraDisk,
            (e, code) => e with { IntraDisk = code },
            "Parity sectors on the same drive as their data. Default: none.")
        .Alternatives("bit_error_rate", "probability", "write_error_probability")
        .Replaces("bit_error_rate", ["write_fraction"])
        .Replaces("probability", ["write_fraction"])
        .Replaces("pattern", ["burst_lengths"], "independent");

    private static SectorErrors WithProbability(SectorErrors errors, double chance, bool isPerWrite) =>
        errors.Probability is null
            ? errors with { Probability = chance, IsPerWrite = isPerWrite }
            : throw new ScenarioException(
                "",
                "Both probability and write_error_probability give the error rate.",
                "Keep one of them.");
}
