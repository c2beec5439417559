using System.Text.Json;

namespace Perdure.Tests.Importing;

public class MinioTests
{
    internal const string Environment = """
        # MINIO_VOLUMES="/mnt/data"
        MINIO_VOLUMES="https://oak{1...4}:9000/disk{1...2} https://elm{01...06}:9000/disk{1...4}"
        MINIO_OPTS="--console-address :9001"
        MINIO_ROOT_PASSWORD=hunter2
        MINIO_STORAGE_CLASS_STANDARD=EC:3

        """;

    internal const string Config = """
        version: v2
        pools:
          - args:
              - 'https://oak{1...2}:9000/disk{1...4}/'
              - 'https://{elm,ash}:9000/disk{1...4}/' # newer
            set-drive-count: 8
          - args: ['https://fir{1...5}:9000/disk{1...4}/']
        options:
          sftp:
            ssh-private-key: '/etc/key'

        """;

    internal const string Info = """
        ●  oak1:9000
           Uptime: 2 days
           Drives: 4/4 OK
           Pool: 1

        ●  oak10:9000
           Uptime: offline
           Drives: 0/4 OK

        ●  oak2:9000
           Uptime: 2 days
           Drives: 3/4 OK
           Pool: 1

        │ Pool │ Drives Usage           │ Erasure stripe size │ Erasure sets │
        │ 1st  │ 40.0% (total: 6.0 TiB) │ 6                   │ 2            │

        1 node offline, 7 drives online, 5 drives offline, EC:3

        """;

    internal static readonly string Json = JsonSerializer.Serialize(new
    {
        status = "success",
        info = new
        {
            backend = new
            {
                standardSCParity = 2,
                totalSets = Enumerable.Repeat(2, 1),
                totalDrivesPerSet = Enumerable.Repeat(4, 1)
            },
            servers = Enumerable.Range(0, 4).Select(host => new
            {
                endpoint = $"oak{host}:9000",
                drives = Enumerable.Range(0, 2).Select(set => new
                {
                    endpoint = $"http://oak{host}:9000/d{set}",
                    state = host == 3 && set == 1 ? "offline" : "ok",
                    healing = host == 0 && set == 0,
                    totalspace = 8e12,
                    usedspace = host == 0 && set == 0 ? 1e9 : 2e12,
                    pool_index = 0,
                    set_index = host == 3 && set == 1 ? -1 : set,
                    disk_index = host,
                }),
            }),
        },
    });

    [Theory]
    [InlineData("minio server /data", "raid0:1 0")]
    [InlineData("# minio server --address :9000 /d{1...5}", "3+2 0,1,2,3,4")]
    [InlineData("ExecStart=/usr/bin/minio server $MINIO_OPTS \\\n  http://a/d http://b/d \\\n  http://c/d\nRestart=always", "2+1 0,1,2")]
    [InlineData("  command: server --console-address \":9001\" http://n{1...2}/d{1...3}\n  volumes:\n    - /a:/d1", "3+3 0,3,1,4,2,5")]
    [InlineData("args:\n  - server\n  - http://n-{0...1}.svc/d{1...2}\nenv:\n  - name: MINIO_STORAGE_CLASS_STANDARD\n    value: \"EC:1\"", "3+1 0,2,1,3")]
    [InlineData("command: [\"server\", \"/d{a...f}\"]\nMINIO_ERASURE_SET_DRIVE_COUNT: 3", "2+1 0,1,2; 2+1 3,4,5")]
    [InlineData("MINIO_ERASURE_SET_DRIVE_COUNT=2 minio server http://n{1..2}/d{1..2}", "1+1 0,1; 1+1 2,3")]
    public void A_command_gives_the_sets_that_MinIO_would_make(string text, string sets) =>
        Assert.Equal(sets, string.Join("; ", Imported.From(text).Sets()));

    [Theory]
    [InlineData(4, 3, "8+4")]
    [InlineData(5, 12, "11+4")]
    [InlineData(6, 8, "8+4")]
    [InlineData(32, 3, "12+4")]
    [InlineData(18, 4, "5+4")]
    public void A_set_is_the_largest_that_is_in_step_with_the_hosts(int hosts, int drives, string code) =>
        Assert.Equal(code, Imported.From($"minio server http://n{{1...{hosts}}}/d{{1...{drives}}}").Pool("MinIO").Code.ToString());

    [Fact]
    public void The_environment_gives_pools_and_parity_and_keeps_its_password()
    {
        var imported = Imported.From(Environment);
        Assert.Equal([("5+3", 1), ("9+3", 2)],
            imported.Scenario.Pools.Select(pool => (pool.Code.ToString(), pool.Placement.Groups.Count)));
        Assert.Contains("elm06/disk4", imported.Yaml);
        Assert.DoesNotContain("hunter2", imported.Yaml + Imported.From("minio server http://me:hunter2@n{1...4}/d").Yaml);
    }

    [Fact]
    public void A_config_deals_each_pool_from_its_hosts_in_turn()
    {
        var imported = Imported.From(Config);
        Assert.Equal(["4+4", "6+4"], imported.Scenario.Pools.Select(pool => pool.Code.ToString()));
        Assert.Equal([0, 4, 8, 12, 1, 5, 9, 13], imported.Pool("pool 1").Placement.Groups[0]);
    }

    [Fact]
    public void The_text_of_the_info_gives_sizes_and_counts_what_is_offline()
    {
        var imported = Imported.From(Info);
        Assert.Equal(["3+3 0,4,8,1,5,9", "3+3 2,6,10,3,7,11"], imported.Sets());
        Assert.Equal([4, 8, 9, 10, 11], imported.Scenario.Degraded.Select(failed => failed.Drive));
        Assert.Equal(
            (1.1e12, 0.4), (Math.Round(imported.Scenario.Drive.Capacity!.Value.Bytes), imported.Scenario.Drive.Fill));
    }

    [Fact]
    public void The_JSON_of_the_info_places_every_drive()
    {
        var imported = Imported.From(Json);
        Assert.Equal(["2+2 0,2,4,6", "2+2 1,3,5,7"], imported.Sets());
        Assert.Equal([new(0) { Fitted = true }, new(7)], imported.Scenario.Degraded);
        Assert.Equal(0.25, imported.Scenario.Drive.Fill);
    }

    [Fact]
    public void No_target_is_met_while_a_set_is_offline_even_from_the_saved_scenario()
    {
        const string Reason = "MinIO set 1 is left out: its objects cannot be read";
        string[] eval = ["eval", "-", "--require-nines=0.01", "--precision=30%", "--metrics=loss_probability", "--format=json"];
        var info = Info.Replace("EC:3", "EC:2");
        var saved = Imported.From(info).Yaml;
        var asCopy = "copies:\n- restore: 1d\n  " + saved.Replace("\n", "\n  ");
        foreach (var text in new[] { info, saved, asCopy })
        {
            var run = CommandRun.WithInput(text, eval);
            var result = System.Text.Json.JsonElement.Parse(run.Output);
            Assert.Equal(1, run.ExitCode);
            Assert.Contains(Reason, result.GetProperty("target").GetProperty("verdict").GetString());
            Assert.Single(result.GetProperty("warnings").EnumerateArray(), warning => warning.GetString()!.Contains(Reason));
            Assert.Single(result.GetProperty("doubts").EnumerateArray());
        }

        Assert.DoesNotContain(Reason, CommandRun.WithInput(info, [.. eval, "--set=caveats=none"]).Succeeded().Output);
    }

    [Fact]
    public void The_wait_for_a_person_comes_right_after_the_rate_and_the_sizes() => Assert.StartsWith(
        "No spare is free for MinIO",
        CommandRun.WithInput("minio server /d{1...2}", "eval", "-", "--format", "json", "--precision", "30%")
            .Json.GetProperty("assumptions")[2].GetString());

    [Theory]
    [InlineData("minio server /d{1...17}", "cannot divide 17")]
    [InlineData("minio server /d{1...4} /e", "mixture")]
    [InlineData("minio server /d{1...4} /d{1...4}", "twice")]
    [InlineData("minio server /a{1...999}/b{1...999}", "limit")]
    [InlineData("MINIO_STORAGE_CLASS_STANDARD=EC:3 minio server /d{1...4}", "no parity of 3")]
    public void What_MinIO_would_refuse_is_refused(string text, string cause) => Imported.Run(text).Refused(cause);

    [Fact]
    public void A_scenario_that_mentions_MinIO_stays_a_scenario() =>
        CommandRun.WithInput(
            "# minio server /d{1...4}\ncode: 9+1\ndrive: {failure: {afr: 1%}, repair: none}\n", "eval", "-").Succeeded();
}
