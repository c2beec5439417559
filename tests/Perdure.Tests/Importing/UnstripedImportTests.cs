using System.Text;

namespace Perdure.Tests.Importing;

public class UnstripedImportTests
{
    private const string Snapraid = """
        # The media shelf
        parity /srv/p1/snapraid.parity
        2-parity /srv/p2/snapraid.2-parity
        #3-parity /srv/p3/snapraid.3-parity
        content /var/lib/snapraid.content
        data films /srv/a/
        data music /srv/my music/
        disk old /srv/c
        exclude *.tmp

        """;

    private const long Large = 7_812_500_000, Small = 3_906_250_000;

    [Fact]
    public void Unraid_keeps_each_drives_size_and_its_own_parity_drive()
    {
        var imported = Imported.From(Mdstat());
        var family = imported.Model.Families.Single();

        Assert.Equal("2+1", family.Code.ToString());
        Assert.Contains("striped: false", imported.Yaml);
        Relative.Equal(12e12, family.UserData, 1e-9);
        Assert.Equal("drive sda", imported.Model.Hardware.Describe(family[0][^1]));
        Assert.Empty(imported.Scenario.Degraded);
        Assert.DoesNotContain("cut short", imported.Warnings);
    }

    [Fact]
    public void Slot_29_is_a_second_parity() =>
        Assert.Equal("2+2", Imported.From(Mdstat(second: Slot(29, Large, "sdd", "DISK_OK"))).Scenario.Code!.ToString());

    [Theory]
    [InlineData("sdc", "DISK_DSBL", "disk 3 is disabled")]
    [InlineData("", "DISK_NP_DSBL", "disk 3 is missing")]
    [InlineData("", "DISK_NP_MISSING", "disk 3 is missing")]
    public void A_drive_that_is_out_is_down_at_the_start(string device, string status, string words)
    {
        var imported = Imported.From(Mdstat(third: Slot(3, Small, device, status)));

        Assert.Equal(new FailedDrive(1), imported.Scenario.Degraded.Single());
        Assert.Contains(words, imported.Comments);
    }

    [Fact]
    public void A_rebuild_is_measured_against_its_own_drive()
    {
        var state = $"mdResyncAction=recon D3\nmdResync={Large}\nmdResyncPos={Small / 4}\nmdResyncDt=36\nmdResyncDb={Small / 1000}\n";
        var failed = Imported.From(Mdstat(third: Slot(3, Small, "sdc", "DISK_INVALID")) + state).Scenario.Degraded.Single();

        Assert.Equal(0.25, failed.Rebuilt);
        Relative.Equal(7.5, failed.TimeLeft!.Value.Hours, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Small)]
    public void A_new_drive_is_left_out_until_it_has_been_cleared(long blocks)
    {
        var added = string.Concat(Enumerable.Range(4, 4).Select(slot => Slot(slot, blocks, $"sdn{slot}", "DISK_NEW")));
        var imported = Imported.From(Mdstat().Replace("mdNumDisks=3", "mdNumDisks=7") + added + "mdResyncAction=clear\n");

        Assert.Equal("2+1", imported.Scenario.Code!.ToString());
        Assert.Empty(imported.Scenario.Degraded);
        Assert.Contains("sdn4 is assigned as disk 4", imported.Warnings);
    }

    [Fact]
    public void What_is_not_yet_an_array_is_refused_by_name()
    {
        Imported.Run("mdState=\"STARTED\"\nmdNumDisks=\"4\"\n").Refused("var.ini", "mdcmd status");
        Imported.Run("mdState=NEW_ARRAY\n" + Slot(0, 0, "sda", "DISK_NEW") + Slot(1, 0, "sdb", "DISK_NEW")).Refused("never been started");
    }

    [Fact]
    public void Unraid_that_is_cut_short_or_beaten_is_refused()
    {
        Imported.Run(Mdstat().Replace("mdNumDisks=3", "mdNumDisks=4")).Refused("cut short", "4 drives");
        Imported.Run(Mdstat() + Mdstat()).Refused("twice");
        Imported.Run(Mdstat().Replace("DISK_OK", "DISK_DSBL")).Refused("more drives down than parity");
    }

    [Theory]
    [InlineData("", "3+2")]
    [InlineData("z-parity /srv/p3/z\n", "3+3")]
    public void SnapRAID_counts_its_data_disks_and_parity_levels(string more, string code)
    {
        var imported = Imported.From(Snapraid + more);

        Assert.Equal(code, imported.Scenario.Code!.ToString());
        Assert.False(imported.Scenario.Placement.IsStriped);
        Assert.Contains("last sync", imported.Warnings);
    }

    [Fact]
    public void SnapRAID_on_Windows_is_read() =>
        Assert.Equal("2+1", Imported.From("parity E:\\par\\s.parity\r\ndata d1 F:\\array\\\r\ndata d2 G:\\array\\\r\n").Scenario.Code!.ToString());

    [Theory]
    [InlineData("3-parity /srv/x/f,/srv/y/f", "split over several files")]
    [InlineData("3-parity /srv/c/sub/f", "folder of the data disk old")]
    [InlineData("3-parity /srv/p2/f", "one folder")]
    public void Parity_that_is_not_one_drive_of_its_own_is_warned_of(string line, string words) =>
        Assert.Contains(words, Imported.From(Snapraid + line).Warnings);

    [Theory]
    [InlineData("4-parity /srv/p4/f", "skips parity level 3")]
    [InlineData("q-parity /srv/p4/f", "twice")]
    [InlineData("data films /srv/z", "twice")]
    [InlineData("data new", "no path")]
    public void What_SnapRAID_would_refuse_is_refused(string line, string cause) => Imported.Run(Snapraid + line).Refused(cause);

    [Fact]
    public void Damaged_files_give_a_scenario_or_a_refusal_and_never_crash()
    {
        var random = new Random(7);
        string[] texts = [Snapraid, Mdstat(), Mdstat(third: Slot(3, Small, "sdc", "DISK_INVALID")) + "mdResyncAction=recon D3\nmdResync=9\nmdResyncPos=5\n"];
        var exits = new HashSet<int>();
        for (var trial = 0; trial < 600; trial++)
        {
            var bytes = Damage.Bytes(Encoding.UTF8.GetBytes(texts[trial % texts.Length]), random);
            var run = CommandRun.WithInput(bytes, ["import", "-"], TestContext.Current.CancellationToken);
            exits.Add(run.ExitCode);
            if (run.ExitCode == 0)
                Assert.NotEmpty(new Imported(Formats.ScenarioDocument.Parse(run.Output).ToScenario(), "", "").Model.Families);
        }

        Assert.Equal([0, 2], exits.Order());
    }

    private static string Slot(int slot, long blocks, string device, string status) =>
        $"diskNumber.{slot}={slot}\ndiskSize.{slot}={blocks}\nrdevStatus.{slot}={status}\nrdevName.{slot}={device}\n";

    private static string Mdstat(string? third = null, string? second = null) =>
        "sbName=/boot/config/super.dat\nmdState=STARTED\nmdNumDisks=3\n"
        + Slot(0, Large, "sda", "DISK_OK")
        + Slot(1, Large, "sdb", "DISK_OK")
        + Slot(2, 0, "", "DISK_NP")
        + (third ?? Slot(3, Small, "sdc", "DISK_OK"))
        + (second ?? Slot(29, 0, "", "DISK_NP_DSBL"));
}
