using System.Text;
using System.Text.Json;
using static Perdure.Tests.Importing.Systems;

namespace Perdure.Tests.Importing;

public class ImportCommandTests
{
    private static readonly string TwoPools = Zpool("a", "raidz1-0| sda| sdb| sdc FAULTED|spares|sdz AVAIL", "DEGRADED") + Zpool("b", Rows("draid1:2d:4c:1s-0", "vd", 4));

    private static readonly string Ceph = new MadeUpCluster(1) { SharesDb = true, Down = { [2] = (5, true) } }
        .Pool("p", 3, "take default; chooseleaf_firstn 0 host", pgs: 2).Pool("q", 6, "take default; choose_indep 2 host; choose_indep 3 osd", "k4m2", pgs: 4).Report + MadeUpCluster.PgDump([0, 4, 8], [5, 9]);

    private static readonly string[] All =
    [
        TwoPools, ZpoolJson, Mdstat, Ceph, ZpoolList, MdadmDetail, BtrfsTests.Show + BtrfsTests.Usage, BtrfsTests.Table,
        MinioTests.Info, MinioTests.Json, MinioTests.Config, MinioTests.Environment, StorcliTests.Text, StorcliTests.Json, DriveFactsTests.Everything,
    ];

    [Fact]
    public void Files_as_people_paste_them_give_the_clean_result()
    {
        foreach (var text in All)
        {
            byte[][] forms =
            [
                [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text.Replace("\n", "\r\n"))],
                Encoding.UTF8.GetBytes($"[root@nas ~]# the command\n{text}\n[root@nas ~]# "),
                Encoding.UTF8.GetBytes($"```\n{text.Replace("\t", "        ").Replace("\n\n", "\n")}\n```\n"),
                Encoding.UTF8.GetBytes(text.Replace("\t", "        ").Replace("  ", "\u00A0 ")),
                Encoding.UTF8.GetBytes("> " + text.Replace("\n", "\n> ")),
                Encoding.UTF8.GetBytes(text.Replace("FAULTED", "\e[0;31mFAULTED\e[0m").Replace("\n", "\e[K\n\n")),
            ];
            var clean = Imported.Run(text).Succeeded().Output;
            Assert.All(forms, form => Assert.Equal(clean, CommandRun.WithInput(form, ["import", "-"], TestContext.Current.CancellationToken).Succeeded().Output));
        }
    }

    [Fact]
    public void Eval_takes_the_same_files_and_gives_what_their_scenario_does()
    {
        var (status, options) = (Zpool("a", Rows("raidz2-0", "sd", 6)) + Zpool("b", "mirror-0| x| y"), new[] { "--afr", "2%", "--set", "drive.repair={time: 20h, distribution: exponential}" });
        var direct = Eval(status, options);
        Assert.Equal(Loss(direct), Loss(Eval(Imported.From(status, options).Yaml)));
        Relative.Equal(Loss(CommandRun.Of(["eval", "--code", "4+2", .. options, "--format", "json"]).Json), Loss(direct.GetProperty("pools")[0]), 1e-9);

        var assumptions = direct.GetProperty("assumptions").GetRawText();
        Assert.Contains("every drive holds 12 TB", assumptions);
        Assert.DoesNotContain("1.5%", assumptions);
        Assert.DoesNotContain("100 MB/s", assumptions);
    }

    [Fact]
    public void A_degraded_mirror_has_the_risk_of_its_rebuild_added()
    {
        const double Rate = 0.015 / 8760, Rebuild = 12e12 / 100e6 / 3600;
        var status = Zpool("tank", "mirror-0| a| b ONLINE (resilvering)", scan: "resilver in progress, 75.00% done");
        Relative.Equal((Rate * Rebuild / 4) + (2 * 0.015 * Rate * (24 + Rebuild)), Loss(Eval(status, "--metrics", "loss_probability")), 0.03);
    }

    [Fact]
    public void An_override_reaches_every_type_of_drive_and_ends_its_assumption()
    {
        var imported = Imported.From(TwoPools, "--repair", "9h");
        Assert.Equal([9], imported.Model.Hardware.Types.Select(type => type.Drive.Repair.Time!.Mean).Distinct());
        Assert.DoesNotContain("100 MB/s", imported.Comments);
        Assert.Contains("AFR of 1.5%", imported.Comments);
        Imported.Run(TwoPools, "--afr", "2").Refused("--afr", "2%");
    }

    [Theory]
    [InlineData("--repair", "100MB/s")]
    [InlineData("--afr", "1.5%")]
    [InlineData("--set", "drive.repair=100MB/s")]
    [InlineData("--set", "drive.repair.bandwidth=100MB/s")]
    public void An_override_with_the_default_changes_nothing(string option, string value)
    {
        string[] texts = [TwoPools, Mdstat, BtrfsTests.Usage, DriveFactsTests.Everything.Replace("ST16000NM001G", "X")];
        Assert.All(texts, text => Assert.Equal(Imported.From(text).Scenario.AllDrives, Imported.From(text, option, value).Scenario.AllDrives, IsAlike));

        static bool IsAlike(Drive one, Drive other) => one.Repair == other.Repair && Math.Abs(one.Failure.Hours.Mean / other.Failure.Hours.Mean - 1) < 0.005;
    }

    [Fact]
    public void Only_arrays_without_a_spare_wait_for_a_person_however_long_that_takes()
    {
        var status = Zpool("a", "mirror-0| a| b|spares|c AVAIL") + Zpool("b", "mirror-0| d| e");
        static double?[] Waits(Imported imported) => [imported.Model.Hardware.Drive(0).Repair.Replacement?.Hours, imported.Model.Hardware.Drive(2).Repair.Replacement?.Hours];
        Assert.Equal([null, 24], Waits(Imported.From(status, "--repair", "9h")));
        Assert.Equal([null, 72], Waits(Imported.From(status, "--set", "drive.repair.replacement=3d")));
        Assert.Contains("No spare is free for b, so a person must fit each new drive, which is taken to need a day", Imported.From(status).Comments);
        Assert.Equal(72, Imported.From(TwoPools, "--set", "drive.repair.replacement=3d").Scenario.Spares!.Restock!.Value.Hours);
    }

    [Fact]
    public void A_spare_that_is_added_is_restocked_by_the_same_person() => Assert.Equal(
        new Spares(1, Duration.FromHours(24)),
        Imported.From(Zpool("a", "mirror-0| a| b"), "--set", "spares.count=1").Scenario.Spares);

    [Fact]
    public void Names_stay_text()
    {
        const string Name = "=x: {a}, #b\u0007\nmission: 9y";
        var report = new MadeUpCluster(1).Pool(Name, 3, "take default; chooseleaf_firstn 0 host").Pool("odd\nmission: 8y", 3, "take nowhere; chooseleaf_firstn 0 host").Report;
        var imported = Imported.From(report);
        Assert.Null(imported.Scenario.Mission);
        Assert.StartsWith("=x: {a}, #b", imported.Scenario.Pools.Single().Name);
        Assert.DoesNotContain('\a', imported.Yaml + imported.Warnings);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("code: 8+2\n", "format is unknown")]
    [InlineData("no pools available\n", "lists no pool")]
    [InlineData("NAME   SIZE  ALLOC   FREE\ntank  1T  1G  1T\n", "zpool status")]
    [InlineData("sbName=/boot/config/super.dat\nmdState=STARTED\n", "Unraid")]
    [InlineData("# my array\nparity /mnt/p/snapraid.parity\n", "snapraid.conf")]
    [InlineData("/dev/sda1:\n Magic : a92b4efc\n Version : 1.2\n Raid Level : raid1\n", "--examine")]
    [InlineData("NAME MAJ:MIN RM SIZE RO TYPE\nsda 8:0 0 1T 0 disk\n", "lsblk -J")]
    [InlineData("Label: none  uuid: 1\n Total devices 1 FS bytes used 1GiB\n devid 1 size 2GiB used 1GiB path /dev/sda\n", "btrfs filesystem usage")]
    [InlineData("{\"blockdevices\": []}", "no layout")]
    [InlineData("Adapter #0\nEnclosure Device ID: 32\n", "MegaCli")]
    [InlineData("MINIO_ROOT_USER=me\n", "name no drives")]
    [InlineData("  pool: t\n state: ONLINE\nconfig:\nNAME STATE READ WRITE CKSUM\nt ONLINE 0 0 0\nmirror-0 ONLINE 0 0 0\n", "indentation")]
    public void Other_text_is_refused_with_its_cause(string text, string cause)
    {
        Imported.Run(text).Refused("standard input", cause);
        if (cause is not ("empty" or "format is unknown"))
            CommandRun.WithInput(text, "eval", "-").Refused(cause);
    }

    [Fact]
    public void Damaged_files_give_a_scenario_or_a_refusal_and_never_crash()
    {
        var random = new Random(5);
        string[] texts = [.. All, Md("raid10 a[0] b[1] c[2] d[3]", "1000 blocks 2 far-copies 2 devices per set [4/4] [UUUU]"), new MadeUpCluster(1).Pool("p", 3, "take r0~hdd; chooseleaf_firstn 0 host").Separate];
        var exits = new HashSet<int>();
        for (var trial = 0; trial < 3000; trial++)
        {
            var run = CommandRun.WithInput(Damage.Bytes(Encoding.UTF8.GetBytes(texts[trial % texts.Length]), random), ["import", "-"], TestContext.Current.CancellationToken);
            exits.Add(run.ExitCode);
            if (run.ExitCode == 0)
                Assert.Null(Record.Exception(() => Formats.ScenarioDocument.Parse(run.Output).ToScenario()));
        }

        Assert.Equal([0, 2], exits.Order());
    }

    private static JsonElement Eval(string text, params string[] options) => CommandRun.WithInput(text, ["eval", "-", "--format", "json", .. options]).Json;

    private static double Loss(JsonElement result) => result.GetProperty("loss_probability").GetProperty("value").GetDouble();
}
