using static Perdure.Tests.Importing.Systems;

namespace Perdure.Tests.Importing;

public class ZfsTests
{
    private const string Resilver = "resilver in progress since Mon Jan  1 00:00:00 2024\n\t1T scanned, 1T issued\n\t100G resilvered, 40.25% done, 01:00:00 to go";

    [Theory]
    [InlineData("raidz2-0| a| b| c| d|raidz2-1| e| f| g| h", "raidz2:4 0,1,2,3; raidz2:4 4,5,6,7")]
    [InlineData("mirror| a| b|mirror| c| d| e|raidz| f| g| h", "mirror:2 0,1; mirror:3 2,3,4; raidz1:3 5,6,7")]
    [InlineData("raidz3-0| a| b| c| d|e|indirect-2", "raidz3:4 0,1,2,3; raid0:1 4")]
    [InlineData("mirror-0| a| b|dedup|c|special|mirror-2| d| e|logs|mirror-3| f| g|cache|h|spares|i AVAIL", "mirror:2 0,1; raid0:1 2; mirror:2 3,4")]
    [InlineData("mirror-0| spare-0|  replacing-0|   a|   b|  c| d", "mirror:2 0,1")]
    [InlineData("draid2:2d:6c:1s-0| a| b| c| d| e| f|spares|draid2-0-0 AVAIL", "draid2:2d:6c:1s 0,1,2,3,4,5")]
    [InlineData("draid1:1d:3c:6w:2s-0| a| b| c| d| e| f|special|mirror-1| g| h", "draid1:1d:3c:1s 0,1,2; draid1:1d:3c:1s 3,4,5; mirror:2 6,7")]
    public void Vdevs_become_sets_of_drives(string rows, string sets) => Assert.Equal(sets, string.Join("; ", Imported.From(Zpool("tank", rows)).Sets()));

    [Theory]
    [InlineData("raidz2-0| a| b FAULTED| c| d OFFLINE", "1:0 3:0")]
    [InlineData("raidz2-0| a| b DEGRADED| c| d|logs|e ONLINE (resilvering)", "")]
    [InlineData("raidz2-0| a| replacing-1|  b UNAVAIL|  e ONLINE (resilvering)| c| d", "1:0.402")]
    [InlineData("raidz2-0| a| replacing-1|  b|  e ONLINE (resilvering)| c| d", "")]
    [InlineData("raidz2-0| a| spare-1|  b FAULTED|  e| c| d", "1:0.402")]
    [InlineData("raidz2-0| a| spare-1|  replacing-0|   b FAULTED|   f|  e| c| d", "")]
    [InlineData("mirror-0| a| b ONLINE (awaiting resilver)", "1:0")]
    [InlineData("mirror-0| a| b| c|mirror-1| d| e", "4:0.402")]
    [InlineData("draid2:1d:4c:1s-0| a ONLINE (resilvering)| spare-1|  b UNAVAIL|  draid2-0-0 ONLINE (resilvering)| c| d", "1:0.402")]
    public void Slots_without_their_data_start_degraded(string rows, string degraded) =>
        Assert.Equal(degraded, string.Join(' ', Imported.From(Zpool("tank", rows, "DEGRADED", Resilver)).Scenario.Degraded.Select(failed => $"{failed.Drive}:{failed.Rebuilt:0.###}")));

    [Fact]
    public void A_heading_may_have_a_state() =>
        Assert.Equal(["raid0:1 0"], Imported.From(Zpool("tank", "a|logs|b").Replace("logs\t", "logs  ONLINE  0  0  0")).Sets());

    [Fact]
    public void A_spare_that_has_resilvered_makes_its_slot_whole()
    {
        var imported = Imported.From(Zpool("tank", "mirror-0| a| spare-1|  b FAULTED|  c|spares|c INUSE|d AVAIL", "DEGRADED"));
        Assert.Empty(imported.Scenario.Degraded);
        Assert.Contains("c (INUSE) and d (AVAIL)", imported.Comments);
        Assert.Empty(imported.Warnings);
    }

    [Fact]
    public void Spares_are_imported_with_their_cost_in_capacity()
    {
        static Result Solve(string rows) => Durability.Evaluate(Imported.From(Zpool("tank", rows), "--set", "record_size=1MiB").Scenario, new() { Precision = 0.3 }, TestContext.Current.CancellationToken);
        Relative.Equal(9.0 / 11 * 4 / 6, Solve(Rows("draid2:4d:11c:2s-0", "sd", 11)).StorageEfficiency, 1e-12);
        Relative.Equal(1.0 / 3, Solve("mirror-0| a| b|spares|c AVAIL|d FAULTED").StorageEfficiency, 1e-12);
    }

    [Fact]
    public void Pools_on_partitions_of_the_same_disks_share_them()
    {
        var imported = Imported.From(Zpool("boot", "mirror-0| ata-X-part1| nvme0n1p1") + Zpool("root", "mirror-0| nvme0n1p2| ata-X-part2") + Zpool("data", "mirror-0| da1| da2"));
        Assert.Equal(["mirror:2 0,1", "mirror:2 1,0", "mirror:2 2,3"], imported.Sets());
        Assert.Equal(["boot", "root", "data"], imported.Scenario.Pools.Select(pool => pool.Name));
    }

    [Theory]
    [InlineData("01:30:00", 1.5)]
    [InlineData("2 days 03:00:00", 51)]
    [InlineData("7h30m", 7.5)]
    public void A_resilver_keeps_its_own_forecast(string toGo, double hours)
    {
        var imported = Imported.From(Zpool("tank", "mirror-0| a| b ONLINE (resilvering)", scan: Resilver.Replace("01:00:00", toGo)));
        Relative.Equal(hours, imported.Scenario.Degraded.Single().TimeLeft!.Value.Hours, 1e-9);
    }

    [Fact]
    public void A_distributed_spare_in_use_is_not_free()
    {
        var imported = Imported.From(Zpool("tank", "draid1:2d:5c:1s-0| a| spare-1|  b UNAVAIL|  draid1-0-0| c| d FAULTED| e|spares|draid1-0-0 INUSE", "DEGRADED"));
        Assert.Equal([new(1, 1), new(3)], imported.Scenario.Degraded);
        Assert.Contains("No spare is free for tank", imported.Comments);
        Assert.Contains("Replace d first", imported.Warnings);
    }

    [Fact]
    public void A_device_that_has_gone_is_named_by_its_last_path() => Assert.Contains(
        "(it was ata-Y-part1)",
        Imported.From(Zpool("tank", "mirror-0| a| 12345 UNAVAIL was /dev/disk/by-id/ata-Y-part1", "DEGRADED")).Warnings);

    [Fact]
    public void A_pool_is_lost_with_its_special_vdev()
    {
        var imported = Imported.From(Zpool("tank", "raidz2-0| a| b| c| d|special|mirror-1| e| f") + Zpool("boot", "g"));
        Assert.Equal(["tank special"], imported.Pool("tank").Needs);
    }

    [Theory]
    [InlineData("mirror-0| sda1| sda2", "raid0:1 0")]
    [InlineData("mirror-0| sda1| sda2| sdb1", "1+1 0,1")]
    [InlineData("raidz2-0| sda1| sda2| sdb1| sdc1| sdd1", "3+1 0,1,2,3")]
    [InlineData("mirror-0| ata-X-part1| ata-X-part1", "mirror:2 0,1")]
    [InlineData("mirror-0| ata-X-part1| ata-X", "mirror:2 0,1")]
    public void Members_on_one_disk_fail_together(string rows, string set) => Assert.Equal([set], Imported.From(Zpool("tank", rows)).Sets());

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_list_gives_layout_sizes_and_fill_with_or_without_indentation(bool isScripted)
    {
        var rows = ZpoolList.Split('\n').Skip(1).Select(row => (row.StartsWith(' ') ? "\t" : "") + string.Join('\t', row.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        var imported = Imported.From(isScripted ? string.Join('\n', rows) : ZpoolList);
        Assert.Equal(["raidz1:3 0,1,2", "mirror:2 3,4"], imported.Sets());
        Assert.Equal((4e12, 0.25), (Math.Round(imported.Scenario.Drive.Capacity!.Value.Bytes), imported.Scenario.Drive.Fill));
        Assert.Equal(1, imported.Scenario.Spares!.Count);
        Assert.Equal([1], imported.Scenario.Degraded.Select(failed => failed.Drive));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(2)]
    public void A_list_with_or_without_devices_gives_a_status_its_sizes(int rows)
    {
        var list = string.Join('\n', ZpoolList.Split('\n').Take(rows));
        var drive = Imported.From(Zpool("crane", "raidz1-0| x| y| z") + "root@nas:~# zpool list\n" + list).Scenario.Drive;
        Relative.Equal(4e12, drive.Capacity!.Value.Bytes, 0.05);
        Relative.Equal(0.25, drive.Fill!.Value, 0.05);
    }

    [Theory]
    [InlineData("")]
    [InlineData("raidz1-0| sda| sdx| sdc")]
    public void A_list_in_JSON_gives_what_its_text_does(string status)
    {
        static string Entry(string name, string size, string used, string health, params string[] inside) =>
            $$$"""
            "{{{name}}}": {"name": "{{{name}}}", "vdevs": { {{{string.Join(", ", inside)}}} }, "properties":
              {"size": {"value": "{{{size}}}"}, "allocated": {"value": "{{{used}}}"}, "health": {"value": "{{{health}}}"} } }
            """;
        static string Leaf(string name, string size, string health = "ONLINE") => Entry(name, size, "-", health);
        var replacing = Entry("replacing-1", "-", "-", "DEGRADED", Leaf("sdb", "-", "UNAVAIL"), Leaf("sdx", "3.64T"));
        var pool = Entry(
            "crane",
            "11.4T",
            "2.75T",
            "DEGRADED",
            Entry("raidz1-0", "10.9T", "2.73T", "DEGRADED", Leaf("sda", "3.64T"), replacing, Leaf("sdc", "7.28T")),
            $"\"special\": {{{Entry("mirror-1", "464G", "20.0G", "ONLINE", Leaf("nvme0n1", "466G"), Leaf("nvme1n1", "466G"))}}}",
            $"\"l2cache\": {{{Entry("sdd", "233G", "100G", "ONLINE")}}}",
            $"\"spares\": {{{Leaf("sde", "3.64T", "AVAIL")}}}");
        var json = $$"""{"output_version": {"command": "zpool list"}, "pools": { {{pool}} } }""";
        var before = status.Length > 0 ? Zpool("crane", status) : "";
        Assert.Equal(Imported.From(before + ZpoolList).Keys, Imported.From(before + json).Keys);
    }

    [Fact]
    public void A_list_that_lacks_rows_is_refused() =>
        Imported.Run(string.Join('\n', ZpoolList.Split('\n').Where(row => !row.Contains("sdc", StringComparison.Ordinal)))).Refused("cut short");

    [Fact]
    public void JSON_gives_sizes_fill_and_progress()
    {
        var imported = Imported.From(ZpoolJson);
        Assert.Equal(["raidz2:4 0,1,2,3", "mirror:2 4,5"], imported.Sets());
        Assert.Equal([new(2, 0.25) { Fitted = true }], imported.Scenario.Degraded);
        Assert.Equal([2.2e12, 5e10], imported.Scenario.DriveTypes.Values.Prepend(imported.Scenario.Drive).Select(drive => Math.Round(drive.FilledBytes!.Value)));
    }

    [Fact]
    public void Flat_JSON_counts_each_vdev_once()
    {
        const string Disks = """ "a": {"name": "a", "parent": "mirror-0"}, "b": {"name": "b", "parent": "mirror-0"} """;
        const string Mirror = Disks + """, "mirror-0": {"name": "mirror-0", "parent": "p", "vdevs": {""" + Disks + "}}";
        const string Flat = """{"pools": {"p": {"state": "ONLINE", "vdevs": {""" + Mirror + """, "p": {"name": "p", "vdevs": {""" + Mirror + """}}, "s": {"class": "special"}, "l": {"class": "log"}}}}}""";
        Assert.Equal(["mirror:2 0,1", "raid0:1 2"], Imported.From(Flat).Sets());
    }

    [Theory]
    [InlineData("raidz2-0 DEGRADED| a FAULTED", "-e")]
    [InlineData("mirror-0 DEGRADED| a FAULTED| b FAULTED", "-e")]
    [InlineData("draid1:2d:5c:1s-0| a| b| c", "3 devices")]
    [InlineData("1234567890123| 11| 22", "GUID")]
    [InlineData("anyraid1-0| a| b", "anyraid1-0")]
    [InlineData("logs|a", "No data vdev")]
    public void Output_that_hides_the_layout_is_refused(string rows, string cause) => Imported.Run(Zpool("tank", rows, "DEGRADED")).Refused(cause);

    [Fact]
    public void A_pool_that_is_already_lost_is_named_and_left_out()
    {
        var lost = Zpool("old", "raidz1-0 UNAVAIL| a UNAVAIL| b UNAVAIL| c", "UNAVAIL");
        Imported.Run(lost).Refused("old/raidz1-0 has already lost");
        Assert.Contains("old is left out", Imported.From(lost + Zpool("new", "mirror-0| d| e")).Warnings);
    }

    [Fact]
    public void No_cut_passes_in_silence()
    {
        var whole = Zpool("tank", "raidz1-0| a| b| c|raidz1-1| d| e| f");
        for (var length = 0; length < whole.IndexOf("errors:", StringComparison.Ordinal); length++)
        {
            var run = Imported.Run(whole[..length]);
            Assert.True(run.ExitCode == 2 || (whole[..length].TrimEnd().EndsWith("0  0  0", StringComparison.Ordinal) && run.Error.Contains("cut short", StringComparison.Ordinal)), whole[..length]);
        }
    }
}
