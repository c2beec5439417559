using System.Text;
using Perdure.Formats.Importing;
using Perdure.Formats.Provenance;

namespace Perdure.Tests.Importing;

/// <summary>What a report says of the data now is believed over any random placement.</summary>
public class CephStateTests
{
    private const string Short = "active+undersized+degraded", Inactive = "undersized+degraded+peered";

    [Theory]
    [InlineData($"24 active+clean, 31 {Short}, 9 {Inactive}", "24 31 9")]
    [InlineData($"50 active+clean, 14 {Short}", "50 14")]
    [InlineData($"4 active+clean, 30 {Short}, 30 {Inactive}", "4 30 30")]
    public void Drawn_PGs_lack_as_many_copies_as_Ceph_counted(string states, string byCopiesMissing) =>
        Assert.Equal(byCopiesMissing, Missing(Plain().Down(isIn: true, 0, 2, 4).States(states).Import()));

    [Fact]
    public void An_OSD_that_is_down_exposes_nothing_if_every_PG_is_clean() =>
        Assert.Empty(Plain().Down(isIn: true, 0).States("64 active+clean").Import().Scenario.Degraded);

    [Fact]
    public void The_PGs_in_pg_temp_are_real_and_every_recent_failure_counts()
    {
        var imported = Plain().Down(isIn: false, 0, 2, 4).With("osdmap/osds/0/down_at", 900).With("osdmap/osds/2/down_at", 990)
            .PgTemp([9], [7, 11], [10, 5]).States($"61 active+clean, 2 {Short}, 1 {Inactive}").Import();
        Assert.Equal("61 2 1", Missing(imported));
        Assert.Contains("lost its data: osd.0 on h0 and osd.2 on h1.", imported.Comments);
        Assert.Contains("left out: osd.4.", imported.Comments);
    }

    [Fact]
    public void Without_states_an_OSD_that_is_out_is_missing_only_from_pg_temp()
    {
        var imported = Plain().Down(isIn: false, 0).PgTemp([7, 11], [10, 5], [3, 6, 8]).Import();
        Assert.Equal("62 2", Missing(imported));
        Assert.Contains("do not show the states", imported.Warnings);
    }

    [Fact]
    public void Degraded_objects_tell_which_pool_lacks_shards_and_how_far_recovery_is()
    {
        var imported = Degraded(Degraded(Plain().Pool("other", 3, 64), pool: 0, shards: 0), pool: 1, shards: 6)
            .Down(isIn: false, 0).States($"120 active+clean, 8 {Short}+backfilling").Import();
        Assert.Equal(("64", "56 8"), (Missing(imported), Missing(imported, "other")));
        Assert.Equal(0.25, imported.Scenario.Degraded.Single().Rebuilt);
    }

    [Fact]
    public void Objects_that_are_catching_up_count_as_so_many_whole_shards() =>
        Assert.Equal("61 3", Missing(Degraded(Plain(), pool: 0, shards: 2.5).States("44 active+clean, 20 active+recovery_wait+degraded").Import()));

    [Fact]
    public void Shards_of_a_purged_OSD_are_still_missing()
    {
        var imported = Plain().States($"50 active+clean, 14 {Short}").Import();
        Assert.Equal("50 14", Missing(imported));
        Assert.Contains("1 extra drive", imported.Comments);
    }

    [Fact]
    public void Two_shards_on_one_OSD_count_as_one()
    {
        var imported = new CephReport().Pool("vms", 6, 8, profile: "k4m2").PgTemp([0, 2, 2, 6, 8, 10]).States("7 active+clean, 1 active+remapped+backfilling").Import();
        Assert.Equal("7 1", Missing(imported));
        Assert.Contains("In 1 PG of vms, one OSD holds several shards", imported.Warnings);
    }

    [Fact]
    public void Health_details_place_PGs_and_name_what_a_stale_one_was_on()
    {
        var imported = Plain().Down(isIn: true, 0, 2, 4, 6).States($"62 active+clean, 1 stale+active+clean, 1 {Inactive}").Check(
            "PG_AVAILABILITY",
            "Reduced data availability",
            "pg 1.3 is stuck stale for 4m, current state stale+active+clean, last acting [0,2,4]",
            $"pg 1.a is {Inactive}, acting [11,NONE]").Import();
        Assert.Contains("offline in vms: 1 PG stale. Bring back osd.0 on h0, osd.2 on h1 and osd.4 on h2,", imported.Warnings);
        Assert.Equal("62 0 1", Missing(imported));
    }

    [Theory]
    [InlineData("1 incomplete", "1 PG incomplete. Bring back host h0 (osd.0 and osd.1)", true)]
    [InlineData("2 down+remapped", "2 PGs down. Bring back host h0", true)]
    [InlineData("1 stale+active+clean", "1 PG stale", true)]
    [InlineData("3 unknown", "3 PGs are in an unknown state", true)]
    [InlineData($"1 {Inactive}", "1 PG is below min_size", true)]
    [InlineData("1 active+recovery_unfound+degraded", "unfound", true)]
    [InlineData("2 active+remapped+backfill_toofull", "too full for recovery", false)]
    [InlineData("1 active+clean+inconsistent", "1 PG is inconsistent", false)]
    public void The_answer_leads_with_what_is_wrong_and_offline_data_meets_no_target(string state, string finding, bool isVetoed)
    {
        var report = Plain(pgs: 16).Down(isIn: true, 0, 1).States($"15 active+clean, {state}");
        var remarks = Importer.Import([new("report", report.ToString())]).Notes.Remarks;
        Assert.Equal(isVetoed, remarks.Any(remark => remark.IsVeto));
        Assert.Contains(finding, remarks.First(remark => remark.Kind == RemarkKind.Urgent).Text);
    }

    [Fact]
    public void Health_checks_that_bear_on_durability_are_told_and_others_are_not()
    {
        var healthy = Plain().States("64 active+clean");
        Assert.Contains("DEVICE_HEALTH: 1 device(s) expected to fail", healthy.Check("DEVICE_HEALTH", "1 device(s) expected to fail soon").Import().Warnings);
        Assert.Empty(healthy.Check("MON_CLOCK_SKEW", "clock skew detected").Import().Warnings);
    }

    [Fact]
    public void A_host_that_holds_whole_PGs_is_to_be_brought_back()
    {
        var report = new CephReport(3, 4).Pool("vms", 2, 64, rule: "choose_firstn 0 osd").Down(isIn: true, 4, 5, 6, 7);
        Assert.Contains("may be offline in vms", report.Import().Warnings);
        Assert.Contains("Bring back host h1", report.States($"28 active+clean, 30 {Short}, 6 stale+active+clean").Import().Warnings);
    }

    [Fact]
    public void A_cluster_with_nothing_to_read_is_evaluated_as_it_will_be()
    {
        var imported = new CephReport().Pool("archive", 6, 16, profile: "k4m2").Down(isIn: true, 0, 1, 2, 3, 4, 5).States("16 down").Import();
        Assert.Contains("Bring back host h0 (osd.0 and osd.1), host h1 (osd.2 and osd.3) and host h2", imported.Warnings);
        Assert.Contains("once its OSDs are back", imported.Warnings);
        Assert.Equal(("4+2", 12, 0), (imported.Pool("archive").Code.ToString(), imported.Model.Hardware.Drives, imported.Scenario.Degraded.Count));
    }

    [Fact]
    public void Whatever_is_down_and_whatever_is_counted_there_is_an_answer()
    {
        string?[] rules = [null, "choose_indep 3 host; choose_indep 2 osd", "choosemsr 3 host; choosemsr 2 osd", "choose_indep 0 osd"];
        string[] states = ["active+clean", Short, Inactive, "active+recovering+degraded", "down", "unknown", Short + "+backfill_toofull"];
        var random = new Random(3);
        for (var trial = 0; trial < 50; trial++)
        {
            var (hosts, each) = (random.Next(3, 8), random.Next(2, 4));
            int[] Some(int count) => [.. Enumerable.Range(0, hosts * each).OrderBy(_ => random.Next()).Take(count)];
            var report = new CephReport(hosts, each).Pool("a", random.Next(1, 5), 16).Pool("b", 6, 16, profile: "k4m2", rule: rules[random.Next(4)])
                .Down(isIn: true, Some(random.Next(5))).Down(isIn: false, Some(random.Next(3))).PgTemp(Some(random.Next(4)), Some(3));
            if (random.Next(3) == 0)
                report.Metadata("hostname", osd => $"box{osd / each / 2}");
            if (random.Next(4) > 0)
                report.States(string.Join(", ", Enumerable.Range(0, 4).Select(_ => $"8 {states[random.Next(states.Length)]}")));
            var run = Imported.Run(report.ToString());
            Assert.True(run.ExitCode == 0, run.Error + report);
            Assert.NotEmpty(new Imported(Formats.ScenarioDocument.Parse(run.Output).ToScenario(), "", "").Model.Families);
        }
    }

    [Fact]
    public void Damaged_reports_of_a_troubled_cluster_give_a_scenario_or_a_refusal()
    {
        var report = Degraded(new CephReport(4, 2).Pool("a", 3, 8).Pool("b", 4, 4, profile: "local", rule: "choose_indep 2 host; choose_indep 2 osd"), pool: 0, shards: 2)
            .With("osdmap/erasure_code_profiles/local", new { plugin = "lrc", k = "2", m = "1", l = "3" })
            .With("osdmap/crush_node_flags", new { h1 = "noout".Split() })
            .With("osdmap/pools/1/tier_of", 1).With("osdmap/pools/1/cache_mode", "writeback")
            .With("pg_stats_delta", new { stamp_delta = 2, stat_sum = new { num_bytes_recovered = 9e7 } })
            .Metadata("hostname", osd => $"m{osd / 4}").Metadata("bluefs_db_devices", _ => "a,b")
            .Down(isIn: false, 0).Down(isIn: true, 3).PgTemp([5, 7]).States($"5 active+clean, 4 {Short}+backfilling, 1 {Inactive}, 1 down, 1 active+degraded")
            .Check("PG_AVAILABILITY", "Reduced", "pg 1.3 is down, acting [3]");
        var random = new Random(9);
        var exits = new HashSet<int>();
        for (var trial = 0; trial < 300; trial++)
        {
            var run = CommandRun.WithInput(Damage.Bytes(Encoding.UTF8.GetBytes(report.ToString()), random), ["import", "-"], TestContext.Current.CancellationToken);
            exits.Add(run.ExitCode);
            if (run.ExitCode == 0)
                Assert.NotEmpty(new Imported(Formats.ScenarioDocument.Parse(run.Output).ToScenario(), "", "").Model.Families);
        }

        Assert.Equal([0, 2], exits.Order());
    }

    private static CephReport Plain(int pgs = 64) => new CephReport().Pool("vms", 3, pgs);

    // For a pool of 64 PGs of three copies, with 100 objects in each.
    private static CephReport Degraded(CephReport report, int pool, double shards) => report
        .With($"pool_stats/{pool}/stat_sum/num_object_copies", 64 * 3 * 100)
        .With($"pool_stats/{pool}/stat_sum/num_objects_degraded", shards * 100);

    // How many PGs lack no shard, one shard, and so on.
    private static string Missing(Imported imported, string pool = "vms")
    {
        var down = imported.Scenario.Degraded.Select(failed => failed.Drive).ToHashSet();
        var missing = imported.Pool(pool).Placement.Groups.Select(group => group.Count(down.Contains)).ToList();
        return string.Join(' ', Enumerable.Range(0, missing.Max() + 1).Select(count => missing.Count(each => each == count)));
    }
}
