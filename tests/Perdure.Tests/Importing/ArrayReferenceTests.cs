using Perdure.Tests.References;
using static Perdure.Tests.Importing.Systems;

namespace Perdure.Tests.Importing;

/// <summary>
/// Imported arrays against figures worked out by hand. Drives hold 12 TB, which 100 MB/s rebuilds in 33.3 hours.
/// </summary>
public class ArrayReferenceTests
{
    private const double Afr = 0.015, Rate = Afr / 8760, Rebuild = 12e12 / 100e6 / 3600;
    private const string AtOnce = "--set drive.repair.replacement=1min";

    private static readonly string WideDraid = Zpool("tank", Rows("draid2:8d:26c:2s-0", "x", 26));

    private static readonly ReferenceTable Table = new(
        0.1,
        "",
        new(
            "no spare",
            "Three drives for the wait and the rebuild, and so after each failure of the year",
            Zpool("tank", "raidz1-0| a FAULTED| b| c| d", "DEGRADED"),
            Figure.Loss(3 * Rate * 216 * (1 + 4 * Afr), 0.04))
        { Options = "--repair 2d --set drive.repair.replacement=7d" },
        new(
            "a day by default",
            "Twice the rate, times the other drive's over a day and a rebuild",
            Zpool("tank", "mirror-0| a| b"),
            Figure.Loss(2 * Afr * Rate * (24 + Rebuild), 0.01)),
        new(
            "spare space used up",
            "Twelve drives while one is written",
            Zpool("tank", Rows("draid1:2d:13c:1s-0| spare-0|  a UNAVAIL|  draid1-0-0| b UNAVAIL", "x", 11), "DEGRADED"),
            new Figure("loss_probability", 0.00055, 0.0012))
        { Options = AtOnce },
        new(
            "slow resilver",
            "Three drives for the 282 hours that it forecasts",
            Zpool("tank", "raidz1-0| a ONLINE (resilvering)| b| c| d",
                scan: "resilver in progress, 10.00% done, 11 days 18:00:00 to go"),
            Figure.Loss(3 * Rate * (282 + 4 * Afr * Rebuild), 0.02))
        { Options = AtOnce },
        new(
            "postponed resilver",
            "One drive for 2 hours, and another for those and 40 more",
            Zpool("tank", "mirror-0| a| b ONLINE (resilvering)|mirror-1| c| d ONLINE (awaiting resilver)",
                scan: "resilver in progress, 95.00% done, 02:00:00 to go"),
            Figure.Loss(Rate * (2 + 42 + 4 * Afr * Rebuild), 0.02))
        { Options = AtOnce },
        new(
            "another array's slow start",
            "A mirror of 4 TB at the usual speed",
            Md("raid1 a[0] b[1]",
                "3906250000 blocks [2/2] [UU]\nmd1 : "
                + "active raid1 c[2] d[1]\n 9000 blocks [2/1] [_U]\n recovery = 0.2% (18/9000) finish=7.5min speed=20K/sec"),
            Figure.Loss(2 * Afr * Rate * Rebuild / 3 + Rate / 8, 0.03))
        { Options = AtOnce },
        new(
            "btrfs",
            "The drive of 2.2 TB has a copy of everything, so a loss takes it and one of 1.1 TB, while a new one is awaited and written",
            BtrfsTests.Usage,
            Figure.Loss(2 * Afr * Rate * (2 * 24 + 3.3e12 / 100e6 / 3600), 0.05),
            new("drives", 3, 3),
            new("fault_tolerance/drive", 1, 1)),
        new(
            "MinIO",
            "One set of 8+4, three to a host",
            "minio server http://n{1...4}/d{1...3}",
            new("drives", 12, 12),
            new("fault_tolerance/drive", 4, 4),
            new("fault_tolerance/node", 1, 1)),
        new(
            "MegaRAID",
            "Two of four drives of 16 TB hold data",
            StorcliTests.Json,
            Figure.Near("usable_bytes", 32e12, 0.002),
            new("fault_tolerance/drive", 2, 2)),
        new(
            "a sick drive",
            "It fails once at most, 23 times as often, and either drive may go first",
            Zpool("tank", "mirror-0| sda| b") + """{"json_format_version": [1, 0], "device": {"name": "/dev/sda"}, "scsi_grown_defect_list": 300}""",
            Figure.Loss(2 * Rate * (24 + Rebuild) * ((1 - Math.Exp(-23 * Afr)) * (1 - 1 / 23.0) + Afr), 0.03)));

    public static TheoryData<string> Names => Table.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public void The_figures_are_those_worked_out(string name) => Table.Check(name);

    [Fact]
    public void Twice_the_capacity_gives_a_dRAID_of_two_parities_about_four_times_the_risk()
    {
        static double Loss(string capacity) => CommandRun
            .WithInput(WideDraid, "eval", "-", "--format", "json", "--threads", "1", "--precision", "10%", "--set",
                "spares.restock=1min", "--capacity", capacity)
            .Json.GetProperty("loss_probability").GetProperty("value").GetDouble();
        Assert.InRange(Loss("24TB") / Loss("12TB"), 3, 5.3);
    }
}
