using Perdure.Analysis.Formulas;
using Perdure.Numerics;
using Perdure.Pipeline.Effects;
using static Perdure.Tests.Effects.Cases;

namespace Perdure.Tests.Effects;

public class SectorTests
{
    private const string Errors = "drive.sector_errors=", Rate = "drive.sector_errors.bit_error_rate=1e-14";

    // First order in the failure rate, counting only the stripes that are critical.
    [Theory]
    [InlineData(403_598.6)]
    [InlineData(1_349_236.6, "drive.sector_errors.scrub={period: 7d, schedule: periodic, access_rate: 0.1/d}")]
    [InlineData(596_769_315.5, "code=8+2", "drive.capacity=1TB")]
    public void The_reference_cases_hold(double mttdl, params string[] overrides) => Relative.Covers(mttdl, Solve(Read(Sata, [Rate, .. overrides])).MttdlHours, 0.005);

    [Fact]
    public void A_bit_error_rate_and_a_sector_probability_agree()
    {
        Relative.Equal(8e-14, Lowered(Rate).Unreadable!.ErrorsPerByte, 1e-9);
        Relative.Equal(8e-14, Lowered(Errors + "{probability: 4.096e-11}").Unreadable!.ErrorsPerByte, 1e-9);
        Assert.Equal(4096, Lowered(Rate, "drive.sector_errors.sector_size=4KiB").Unreadable!.BytesPerError);
    }

    // A sector is still bad if its last access, which came after the last scrub, was a write that failed.
    [Theory]
    [InlineData(false, 0.7)]
    [InlineData(true, 0.7)]
    [InlineData(false, 5)]
    public void Scrubbing_leaves_what_a_simulated_sector_keeps(bool isRandom, double accesses)
    {
        var random = new RandomStream(1);
        var kept = Enumerable.Range(0, 200_000).Count(_ => random.Exponential() / accesses < (isRandom ? random.Exponential() : random.Uniform())) / 200_000.0;
        Relative.Equal(kept, SectorModel.ScrubFactor(isRandom ? ScrubSchedule.Random : ScrubSchedule.Periodic, accesses), 0.012);
    }

    [Fact]
    public void Frequent_periodic_scrubs_leave_half_of_what_random_ones_do() =>
        Relative.Equal(0.5, SectorModel.ScrubFactor(ScrubSchedule.Periodic, 1e-12) / SectorModel.ScrubFactor(ScrubSchedule.Random, 1e-12), 1e-9);

    [Theory]
    [InlineData("periodic", 0.02)]
    [InlineData("random", 0.04)]
    public void Latent_errors_wait_for_a_scrub_and_lie_on_used_and_free_space_alike(string schedule, double perDrive)
    {
        var drive = Lowered(Errors + $"{{latent_rate: 0.2/y, scrub: {{period: 73d, schedule: {schedule}}}}}", "drive.fill=50%");
        Relative.Equal(perDrive / 2, drive.Unreadable!.ErrorsPerByte * drive.StoredBytes!.Value, 1e-9);
    }

    [Fact]
    public void Bursts_put_the_same_bad_sectors_in_fewer_places()
    {
        var errors = Lowered(Errors + "{bit_error_rate: 1e-14, burst_lengths: [50%, 0, 50%]}").Unreadable!;
        Relative.Equal(4e-14, errors.ErrorsPerByte, 1e-9);
        Assert.Equal(1024, errors.BytesPerError);
    }

    [Theory]
    [InlineData(1, false, 8128, 2)]
    [InlineData(8, true, 960, 2)]
    [InlineData(2, false, 341_376, 3)]
    public void A_segment_fails_by_its_smallest_fatal_patterns(int parity, bool interleaved, double patterns, int sectors)
    {
        var (fails, lost) = new Segment(128, parity, interleaved).Independent(1e-11);
        Relative.Equal(patterns * Math.Pow(1e-11, sectors), fails, 1e-7);
        Relative.Equal(sectors, lost, 1e-7);
    }

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(4, true, false)]
    [InlineData(1, false, true)]
    [InlineData(4, true, true)]
    [InlineData(4, false, true)]
    public void A_segment_fails_as_often_as_a_simulated_one(int parity, bool interleaved, bool bursty)
    {
        const int Length = 64, Segments = 100_000;
        const double Bad = 0.01;
        double[] lengths = bursty ? [0.6, 0.2, 0, 0, 0, 0.2] : [1];
        var (random, disk) = (new RandomStream(2), new bool[Length * Segments + 8]);
        var gap = (bursty ? 2.2 : 1) / Bad;
        for (var at = gap * random.Exponential(); at < Length * Segments; at += gap * random.Exponential())
            disk.AsSpan((int)at, !bursty ? 1 : random.Uniform() switch { < 0.6 => 1, < 0.8 => 2, _ => 6 }).Fill(true);
        var failed = 0;
        for (var start = 0; start < Length * Segments; start += Length)
        {
            var counts = new int[interleaved ? parity : 1];
            for (var sector = 0; sector < Length && disk.AsSpan(start, Length).Contains(true); sector++)
                counts[sector % counts.Length] += disk[start + sector] ? 1 : 0;
            failed += counts.Max() > (interleaved ? 1 : parity) ? 1 : 0;
        }

        var segment = new Segment(Length, parity, interleaved);
        Relative.Equal((double)failed / Segments, (bursty ? segment.Bursty(Bad, lengths) : segment.Independent(Bad)).Probability, 0.03);
    }

    [Fact]
    public void Rare_bursts_beat_interleaved_parity_and_Reed_Solomon_alike()
    {
        // A burst of 10 leaves more than 8 sectors in a segment from 121 of its starting places.
        double[] lengths = [0.9, 0, 0, 0, 0, 0, 0, 0, 0, 0.1];
        Assert.All([true, false], interleaved => Relative.Equal(1e-13 / 1.9 * 0.1 * 121, new Segment(128, 8, interleaved).Bursty(1e-13, lengths).Probability, 1e-7));
    }

    [Fact]
    public void Intra_disk_parity_costs_capacity_but_not_rebuild_time()
    {
        var result = Solve(Read(Sata, Rate, "drive.repair=100MB/s", "drive.sector_errors.intra_disk=reed_solomon"), 0.1);
        Relative.Equal(7 * 300e9 * 120 / 128, result.UsableCapacity!.Value.Bytes, 1e-12);
        Relative.Equal(7.0 / 8 * 120 / 128, result.StorageEfficiency, 1e-12);
        Relative.Equal(3000.0 / 3600, result.RebuildHours!.Value, 1e-12);
    }

    [Fact]
    public void Iliadis_formula_gives_the_base_case_of_his_study()
    {
        var raid = new IliadisRaid(Code.Parse("7+1"), Lowered(Rate), 17.8);
        Relative.Equal(0.1546, raid.CriticalFailure, 5e-4);
        Relative.Equal(84.78, raid.MttdlHours / 4762, 1e-4);
        Relative.Equal(52_696, (raid with { Drive = Lowered() }).MttdlHours / 4762, 1e-5);
    }

    [Fact]
    public void His_RAID_6_chain_agrees_with_its_leading_terms()
    {
        var raid = new IliadisRaid(Code.Parse("14+2"), Lowered(), 17.8);
        Relative.Equal(new RaidGroup(16, 2, 5e5, 17.8).Chen, raid.MttdlHours, 2e-3);
        Relative.Equal(5e5 * 5e5 / (16 * 15 * 17.8 * (1 - Math.Exp(-0.336))), (raid with { Drive = Lowered(Rate) }).MttdlHours, 3e-3);
        Relative.Equal(5e5 / 16, (raid with { Drive = Lowered(Errors + "{probability: 1e-4}") }).MttdlHours, 2e-3);
    }

    [Fact]
    public void Eval_shows_the_answer_without_the_error_rate_and_what_formulas_leave_out()
    {
        var json = Eval(Sata, [Rate], "--format", "json").Json;
        Relative.Equal(250.9e6, json.GetProperty("without_error_rate").GetProperty("mttdl_hours").GetProperty("value").GetDouble(), 0.06);
        Relative.Equal(8760 / 250.9e6, json.GetProperty("without_error_rate").GetProperty("loss_probability").GetProperty("value").GetDouble(), 0.06);
        Assert.True(json.GetProperty("causes").GetProperty("sector_errors").GetDouble() > 0.99);
        Relative.Equal(1, json.GetProperty("formulas").GetProperty("iliadis_raid5").GetProperty("ratio").GetDouble(), 0.06);
        Assert.Equal("Leaves out sector errors.", json.GetProperty("formulas").GetProperty("chen").GetProperty("note").GetString());
        Assert.Contains("Without the error rate", Eval(Sata, [Rate], "--details").Succeeded().Output, StringComparison.Ordinal);
    }
}
