using System.Text;
using System.Text.Json;
using Perdure.Formats.Text;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Sweeps;

/// <summary>A sweep's plan as it is stored. See docs/design.md#perdure-sweep.</summary>
internal static class PlanFile
{
    /// <summary>Of the whole state folder. Rises with any change that an older Perdure would misread.</summary>
    public const int Version = 1;

    private const string DefaultPrecision = "default_precision";

    private static readonly (Metrics Metric, string Name)[] MetricNames =
        [(Metrics.LossProbability, "loss_probability"), (Metrics.Mttdl, "mttdl_hours"), (Metrics.Eafdl, "eafdl")];

    // Every stored checksum depends on this order and on this layout, so neither may change.
    private static readonly string[] FirstKeys =
    [
        "version", "perdure", "shards", "scenario", "warnings", "vary", "engine", "precision", "metrics",
        "max_time_seconds", "seed", "columns",
    ];

    private static readonly JsonWriterOptions Layout = new() { Indented = true, NewLine = "\n" };

    public static byte[] Write(SweepPlan plan, int shards)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, Layout))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            json.WriteString("perdure", SweepPlan.ProductVersion);
            json.WriteNumber("shards", shards);
            json.WriteString("scenario", plan.Scenario);
            json.WriteStrings("warnings", plan.Warnings);
            json.WriteObjects("vary", plan.Grid.Dimensions, dimension =>
            {
                json.WriteString("key", dimension.Key);
                json.WriteStrings("values", dimension.Values);
            });
            json.WriteString("engine", JsonOutput.Name(plan.Options.Engine));
            json.WriteNumber("precision", plan.Options.Precision);
            if (plan.Options.GivenPrecision is null)
                json.WriteBoolean(DefaultPrecision, true);
            json.WriteStrings(
                "metrics",
                MetricNames.Where(each => plan.Options.Metrics.HasFlag(each.Metric)).Select(each => each.Name));
            json.WriteNumber("max_time_seconds", (decimal)plan.Options.MaxTime.Ticks / TimeSpan.TicksPerSecond);
            json.WriteNumber("seed", plan.Options.Seed);
            json.WriteStrings("columns", SweepRow.Columns);
            json.WriteEndObject();
        }

        return buffer.ToArray();
    }

    /// <summary>The plan, its shards, and what its stored rows are read by.</summary>
    /// <exception cref="InputException">
    /// The file is damaged, or of a later version, or has a column that this build does not know.
    /// </exception>
    public static (SweepPlan Plan, int Shards, JournalFormat Format) Read(string path)
    {
        try
        {
            var json = JsonElement.Parse(
                TextDecoder.Read(new MemoryStream(File.ReadAllBytes(path)), path, int.MaxValue / 2).Text);
            if (json.GetProperty("version").GetInt32() is not Version and var version)
            {
                throw new InputException($"{path} is of version {version}, and this Perdure reads version {Version}. "
                    + "Use the Perdure that started the sweep.");
            }

            var product = Text(json.GetProperty("perdure"));
            var shards = json.GetProperty("shards").GetInt32();
            var columns = Texts(json, "columns");
            if (columns.Except(SweepRow.Columns).FirstOrDefault() is { } unknown)
            {
                throw new InputException($"{path} was written by Perdure {product}, "
                    + $"and has a column that this one does not know: {unknown}. Use that Perdure.");
            }

            var options = new EvaluationOptions
            {
                Engine = Enum.Parse<Engine>(Text(json.GetProperty("engine")), ignoreCase: true),
                GivenPrecision = json.TryGetProperty(DefaultPrecision, out var isDefault) && isDefault.GetBoolean()
                    ? null
                    : json.GetProperty("precision").GetDouble(),
                Metrics = Texts(json, "metrics")
                    .Select(name => MetricNames.Single(each => each.Name == name).Metric)
                    .Aggregate((all, each) => all | each),
                MaxTime = TimeSpan.FromTicks((long)(json.GetProperty("max_time_seconds").GetDecimal() * TimeSpan.TicksPerSecond)),
                Seed = json.GetProperty("seed").GetInt64(),
            };
            Validation.Validator.Check(options);
            var grid = new Grid(
                [.. json.GetProperty("vary")
                    .EnumerateArray()
                    .Select(each => new Dimension(Text(each.GetProperty("key")), Texts(each, "values")))],
                SweepPlan.MostPoints);
            return shards >= 1 && shards <= grid.Count
                ? (
                    new(Text(json.GetProperty("scenario")), grid, options) { Warnings = Texts(json, "warnings") },
                    shards,
                    new(FingerprintOf(json), product, columns))
                : throw new FormatException();
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException
            or ArgumentException or OverflowException or ScenarioException)
        {
            throw new InputException($"{path} is damaged, or is not the plan of a sweep. To keep the finished points, "
                + "delete that file and run the first command again, with the same Perdure.");
        }
    }

    // Of what is stored, not of what this build would store, so that new keys, defaults and columns leave it alone.
    // The file's layout and the number of shards do not decide the table, and do not count.
    private static long FingerprintOf(JsonElement plan)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, Layout))
        {
            json.WriteStartObject();
            foreach (var key in FirstKeys.Union(plan.EnumerateObject().Select(each => each.Name).Order(StringComparer.Ordinal)))
            {
                json.WritePropertyName(key);
                if (key == "shards")
                    json.WriteNumberValue(1);
                else
                    plan.GetProperty(key).WriteTo(json);
            }

            json.WriteEndObject();
        }

        return Fingerprint.Of(Encoding.UTF8.GetString(buffer.ToArray()));
    }

    private static string Text(JsonElement json) => json.GetString() ?? throw new FormatException();

    private static string[] Texts(JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray().Select(Text)];
}
