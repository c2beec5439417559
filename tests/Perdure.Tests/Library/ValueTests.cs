using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using Perdure.Distributions;
using Perdure.Formats;

namespace Perdure.Tests.Library;

public class ValueTests
{
    private const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private const string Cluster = """
        code: 4+2
        topology: {racks: 3, nodes: 6, drives: 24}
        placement: {scheme: declustered, domain: node, placement_groups: 32}
        drive: {capacity: 8TB, fill: 50%, failure: {afr: 25%}, repair: {bandwidth: 2MB/s}}
        node: {failure: {afr: 12.5%}}
        rack: {failure: {mttf: 500y}, repair: {time: 7d}}
        """;

    private static readonly Drive Plain = new(Lifetime.FromAfr(0.01), Repair.Fixed(Duration.FromDays(1)));

    public static TheoryData<string> Examples => [.. Directory
        .GetFiles(Path.Combine(CommandRun.Repository, "examples"), "*.yaml", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(CommandRun.Repository, path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void A_file_read_twice_gives_equal_scenarios(string path)
    {
        Scenario Read() => ScenarioDocument.Load(Path.Combine(CommandRun.Repository, path)).ToScenario();

        Assert.Equal(Read(), Read());
        Assert.Equal(Read().GetHashCode(), Read().GetHashCode());
        Assert.DoesNotContain("System.", Read().ToString());
        Assert.NotEqual(Read(), Read() with { Mission = Duration.FromYears(77) });
    }

    [Theory]
    [InlineData("repair.discipline", "serial")]
    [InlineData("repair.delays", "{node: 1h}")]
    [InlineData("drive.sector_errors", "{bit_error_rate: 1e-14, burst_lengths: [90%, 10%]}")]
    [InlineData("drive.repair.replacement", "3d")]
    [InlineData("drive.failure.load", "{model: linear, coefficient: 0.01}")]
    [InlineData("drive.coverage", "99%")]
    [InlineData("drive.access.seek", "1ms")]
    [InlineData("drive_types", "{ssd: {capacity: 1TB}}")]
    [InlineData("placement", "{groups: [[0, 4, 8, 12, 16, 20]]}")]
    [InlineData("placement.striped", "false")]
    [InlineData("placement.max_symbols", "{rack: 2}")]
    [InlineData("correlation.shocks", "[{level: node, rate: 1/y, sizes: {2: 100%}}]")]
    [InlineData("correlation.fleet", "backblaze")]
    [InlineData("degraded", "[{drive: 3}]")]
    [InlineData("spares", "{count: 1, restock: 7d}")]
    [InlineData("threats", "[{name: fire, rate: 0.1%/y}]")]
    [InlineData("prices", "{drive: 300}")]
    public void A_setting_that_only_a_file_gives_counts_and_shows(string key, string value)
    {
        var plain = ScenarioDocument.Parse(Cluster).ToScenario();
        Scenario Changed() => ScenarioDocument.Parse(Cluster).With(key, value).ToScenario();

        Assert.NotEqual(plain, Changed());
        Assert.NotEqual(plain.ToString(), Changed().ToString());
        Assert.Equal(Changed(), Changed() with { Name = null });
        Assert.Equal(Changed().GetHashCode(), Changed().GetHashCode());
        Assert.DoesNotContain("System.", Changed().ToString());
    }

    [Fact]
    public void Every_collection_within_a_scenario_or_a_result_is_compared_by_content()
    {
        var properties = Within([], typeof(Scenario)).Concat(Within([], typeof(Result))).Distinct()
            .SelectMany(type => type.GetFields(Own).Select(field => (Owner: type, Field: field)))
            .Where(each => each.Field.FieldType is { IsInterface: true } or { IsArray: true })
            .Select(each => (each.Owner, each.Field, Property: each.Owner.GetProperty(each.Field.Name.Split('<', '>').ElementAtOrDefault(1) ?? "", Own)))
            .ToList();

        Assert.True(properties.Count > 30);
        Assert.All(properties, each =>
        {
            // One that only a constructor sets is covered by the tests of whole values.
            if (each.Property is not { CanWrite: true })
                return;
            object? Stored()
            {
                var owner = RuntimeHelpers.GetUninitializedObject(each.Owner);
                each.Property.SetValue(owner, OfOneItem(each.Field.FieldType));
                return each.Field.GetValue(owner);
            }

            Assert.True(Equals(Stored(), Stored()), $"{each.Owner.Name}.{each.Property.Name} must store a ValueList or a ValueMap.");
        });
    }

    [Fact]
    public void A_typed_cluster_is_the_one_that_its_keys_describe()
    {
        var drive = new Drive(Lifetime.FromAfr(0.25), Repair.AtBandwidth(Bandwidth.FromMegabytesPerSecond(2)))
        {
            Capacity = DataSize.Parse("8TB"),
            Fill = 0.5,
        };
        var typed = new Scenario(Code.Parse("4+2"), drive)
        {
            Topology = new() { Racks = 3, Nodes = 6, Drives = 24 },
            Placement = new() { Scheme = PlacementScheme.Declustered, Domain = Topology.NodeLevel, PlacementGroups = 32 },
            Rack = new(Lifetime.FromMttf(Duration.FromYears(500)), Repair.Fixed(Duration.FromDays(7))),
            Node = new(Lifetime.FromAfr(0.125)),
        };

        Assert.Equal(ScenarioDocument.Parse(Cluster).ToScenario(), typed);
        Assert.Equal(typed, ScenarioDocument.From(typed).ToScenario());
        Assert.Equal(ScenarioDocument.Parse(Cluster).With("node", "null").ToScenario(), typed with { Node = null });
        Assert.Equal("Scenario { Code = 3x, Drive = Drive { Failure = AFR 1%, Repair = repaired in 24 hours } }", new Scenario(Code.Parse("3x"), Plain).ToString());
    }

    [Fact]
    public void Further_types_of_drive_follow_a_change_as_they_do_in_a_file()
    {
        var document = ScenarioDocument.Parse(Cluster).With("drive_types", "{big: {capacity: 20TB}, ssd: {failure: {afr: 1%}}}");
        var loaded = document.ToScenario();

        var changed = loaded with { Drive = loaded.Drive with { Failure = Lifetime.FromAfr(0.5), Capacity = DataSize.FromTerabytes(4) } };

        Assert.Equal(document.With("drive.failure.afr", "50%").With("drive.capacity", "4TB").ToScenario(), changed);
    }

    [Fact]
    public void A_type_of_drive_follows_every_setting_that_it_shares()
    {
        var full = ScenarioDocument.Parse(Cluster)
            .With("drive", "{capacity: 1TB, fill: 9%, age: 1y, failure: {afr: 9%}, repair: 9h, coverage: 9%, prediction: 9%, replaced_by: drive, "
                + "access: {seek: 1ms}, sector_errors: {bit_error_rate: 1e-15}}")
            .ToScenario().Drive;

        Assert.All(typeof(Drive).GetFields(Own), field => Assert.NotEqual(field.GetValue(Plain), field.GetValue(full)));
        Assert.Equal(full, Plain.Following(Plain, full));
    }

    [Fact]
    public void A_change_that_no_copy_would_take_is_refused()
    {
        var loaded = ScenarioDocument.Load(Path.Combine(CommandRun.Repository, "examples", "decisions", "raidz1-and-backup.yaml")).ToScenario();
        Scenario[] changes = [loaded with { Drive = Plain }, loaded with { Code = Code.Parse("3x") }, loaded with { Drives = 8 }, loaded with { Node = new(Plain.Failure) }];

        Assert.All(changes, changed => Assert.Equal(
            "copies",
            Assert.Throws<ScenarioException>(() => Durability.Evaluate(changed, new(), TestContext.Current.CancellationToken)).Key));
        Assert.All(changes, changed => Assert.Throws<ScenarioException>(() => ScenarioDocument.From(changed)));
    }

    [Theory]
    [InlineData("17+3, EC 4+2, rs-6+3, 3-of-10, 3x, 1×, mirror, mirror:3, raid0:4, raid1, RAID-5:4, raid6:8, raid7:9, raid10:8, raid50:8")]
    [InlineData("raid60:24, raid1c3, raid1c4:6, raidz:5, raidz3:11, draid2:8d:24c:2s, draid:12c, lrc:12,2,2, clay:8,4,11, msr:4+2")]
    [InlineData("10+2 over 11+1, 3x over raid6:8, 4+1 over 4+1 chained, {outer: 4+1,inner: 4+1,recovery: node}")]
    [InlineData("{outer: 10+2,inner: 17+3,inner_spread: 120}, {outer: 10+2,inner: 17+3,network_repair: lost}")]
    [InlineData("{outer: 10+2,inner: 17+3,inner_spread: 20,network_repair: whole}, 10+2 over 17+3 spread 120 repair minimum")]
    public void A_code_reads_back_from_its_name(string spellings)
    {
        Code[] codes = [.. spellings.Split(", ").Select(code => ScenarioDocument.From(new(Code.Parse("1x"), Plain)).With("code", code).ToScenario().Code!)];

        Assert.Equal(codes.Length, codes.Distinct().Count());
        Assert.All(codes, code =>
        {
            Assert.True(Code.TryParse(code.ToString(), out var again));
            Assert.Equal((code, code.GetHashCode()), (again, again.GetHashCode()));
        });
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("12")]
    [InlineData("0+2")]
    [InlineData("raid6")]
    [InlineData("-1h")]
    [InlineData("1+1 over 1+1 over 1+1")]
    [InlineData("4+1 over 4+1 spread 3")]
    [InlineData("4+1 over 4+1 chained repair lost")]
    public void TryParse_gives_false_for_what_Parse_refuses(string? text)
    {
        Assert.False(Code.TryParse(text, out var code) || Duration.TryParse(text, out _) || DataSize.TryParse(text, out _) || Bandwidth.TryParse(text, out _));
        Assert.Null(code);
    }

    [Fact]
    public void Quantities_compare_add_up_and_read_back_in_any_culture()
    {
        var (day, terabyte) = (Duration.Parse("1d"), DataSize.Parse("1TB"));
        Assert.Equal(Duration.FromHours(59), 2 * day + day * 0.25 + day / 4 - Duration.FromMinutes(60));
        Assert.Equal(DataSize.FromBytes(2e12), 2 * terabyte + terabyte * 0.25 - terabyte / 4);
        Assert.Equal((365, 1.024), (Duration.FromYears(1) / day, DataSize.Parse("1KiB") / DataSize.Parse("1kB")));
        Assert.True(day < 2 * day && day <= 1 * day && 2 * day > day && day >= 1 * day && !(day < 1 * day));
        Assert.True(terabyte < 2 * terabyte && terabyte <= 1 * terabyte && 2 * terabyte > terabyte && !(terabyte >= 2 * terabyte));
        Assert.Equal((day, 3 * terabyte), (new[] { 2 * day, day }.Min(), new[] { terabyte, 3 * terabyte }.Max()));

        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        Assert.Equal("Estimate { Value = 1.5, Low = 0.5, High = 2.5 }", new Estimate(1.5, 0.5, 2.5).ToString());
        foreach (var size in Enumerable.Range(-5, 30).Select(power => 1.23 * Math.Pow(10, power)))
        {
            Relative.Equal(size, Duration.Parse(Duration.FromHours(size).ToString()).Hours, 0.005);
            Relative.Equal(size, DataSize.Parse(DataSize.FromBytes(size).ToString()).Bytes, 0.005);
            Relative.Equal(size, Bandwidth.Parse(new Bandwidth(size).ToString()).BytesPerSecond, 0.005);
        }
    }

    [Fact]
    public void Null_is_refused_where_it_is_given()
    {
        var scenario = new Scenario(Code.Parse("3x"), Plain);
        Func<object>[] calls =
        [
            () => new Scenario(scenario.Code!, null!), () => new Scenario(null!, Plain), () => scenario with { Drive = null! },
            () => scenario with { Topology = null! }, () => scenario with { Placement = null! },
            () => new Drive(null!, Repair.None), () => new Drive(Plain.Failure, null!), () => Plain with { Failure = null! },
            () => Plain with { Repair = null! }, () => new Part(null!), () => Duration.Parse(null!), () => DataSize.Parse(null!),
            () => Code.Parse(null!), () => ScenarioDocument.From(null!), () => ScenarioDocument.Load(null!),
            () => ScenarioDocument.Import([(string)null!]), () => ScenarioDocument.ImportText(null!), () => ((Result)null!).ToJson(),
        ];

        Assert.All(calls, call => Assert.Throws<ArgumentNullException>(call));
    }

    // Our own types that a value holds. A law has its own equality, and a fleet's preset is one of a few that are shared.
    private static HashSet<Type> Within(HashSet<Type> found, Type type)
    {
        var isOurs = type.Assembly == typeof(Scenario).Assembly && type != typeof(Distribution) && type != typeof(FleetPreset);
        var inner = isOurs && found.Add(type) ? type.GetFields(Own).Select(field => field.FieldType) : type.GenericTypeArguments;
        return inner.Aggregate(found, Within);
    }

    private static object OfOneItem(Type collection)
    {
        var types = collection.GenericTypeArguments;
        var item = types[^1].IsValueType ? Activator.CreateInstance(types[^1]) : types[^1].IsArray ? new int[1] : null;
        var made = Activator.CreateInstance((types.Length == 1 ? typeof(List<>) : typeof(Dictionary<,>)).MakeGenericType(types))!;
        (made as IList)?.Add(item);
        (made as IDictionary)?.Add("key", item);
        return made;
    }
}
