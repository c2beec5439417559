using System.Globalization;
using Perdure.Formats.Text;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Sweeps;

/// <summary>
/// The folder that holds a sweep's plan and finished points. Any number of processes may use it at once.
/// See docs/design.md#perdure-sweep.
/// </summary>
internal sealed class SweepState
{
    /// <summary>Enough to fill a small cluster, and well within the size of a job array.</summary>
    public const int DefaultShards = 100;

    private const string PlanName = "plan.json", PointsName = "points", Unsharded = "all", Unfinished = ".part";

    private readonly JournalFormat format;

    private SweepState(string folder)
    {
        Folder = folder;
        (Plan, Shards, format) = PlanFile.Read(Path.Combine(folder, PlanName));
    }

    public string Folder { get; }

    public SweepPlan Plan { get; }

    /// <summary>Point p belongs to shard p modulo this, so that slow corners of the grid are shared out.</summary>
    public int Shards { get; }

    /// <exception cref="InputException">The folder holds no sweep, or not one of so many shards.</exception>
    public static SweepState Open(string folder, int? shards = null)
    {
        if (!File.Exists(Path.Combine(folder, PlanName)))
            throw new InputException($"There is no sweep in '{folder}'. Start one with a scenario and --vary.");
        var state = new SweepState(folder);
        return shards is null || shards == state.Shards
            ? state
            : throw new InputException($"The sweep in '{folder}' has {Words.Count(state.Shards, "shard")}, not {shards}. "
                + "Leave --shards out, or name a new folder.");
    }

    /// <summary>Starts the sweep in the folder, or takes up the same sweep if it is there.</summary>
    /// <exception cref="InputException">The folder holds another sweep, or other files.</exception>
    public static SweepState OpenOrCreate(string folder, SweepPlan plan, int? shards)
    {
        if (shards > plan.Grid.Count)
        {
            throw new InputException($"{Words.Count(shards.Value, "shard")} are more than the "
                + $"{Words.Count(plan.Grid.Count, "point")}. Take fewer.");
        }

        if (File.Exists(folder))
            throw new InputException($"{folder} is a file. Name a folder for the sweep's state.");
        var path = Path.Combine(folder, PlanName);
        var names = Directory.CreateDirectory(folder).EnumerateFileSystemInfos()
            .Select(entry => entry.Name)
            .Where(name => !name.EndsWith(Unfinished, StringComparison.Ordinal))
            .ToList();
        if (names.Count > 0 && !names.Contains(PointsName) && !File.Exists(path))
            throw new InputException($"'{folder}' holds other files. Name a new or empty folder for the sweep's state.");
        if (!File.Exists(path))
            WriteWhole(path, PlanFile.Write(plan, shards ?? Math.Min(plan.Grid.Count, DefaultShards)), overwrite: false);

        var state = Open(folder, shards);
        return plan.DifferenceFrom(state.Plan) is { } difference
            ? throw new InputException($"The sweep in '{folder}' cannot be resumed, since {difference}. "
                + "Name a new folder, or give --state alone to finish it as it was started.")
            : state;
    }

    /// <summary>
    /// Writes a file so that no reader sees part of it.
    /// Without <paramref name="overwrite"/>, one that is already there stays.
    /// </summary>
    public static void WriteWhole(string path, byte[] contents, bool overwrite)
    {
        var temporary = $"{path}.{Guid.NewGuid():N}{Unfinished}";
        try
        {
            using (var file = new FileStream(temporary, FileMode.CreateNew))
            {
                file.Write(contents);
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite);
        }
        catch (IOException) when (!overwrite && File.Exists(path))
        {
            // Another shard started at the same moment.
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>The finished points, of one shard or of all.</summary>
    /// <param name="warn">Told of damaged lines, whose points count as not finished.</param>
    /// <param name="shard">Null for all.</param>
    public SweepTable Read(Action<string> warn, int? shard = null)
    {
        var rows = new SweepRow?[Plan.Grid.Count];
        var points = Path.Combine(Folder, PointsName);
        var journals = Directory.Exists(points) ? Directory.GetFiles(points, "*.log") : [];
        var own = journals
            .Where(path => shard is null || !IsOfAnotherShard(path, shard.Value))
            .Order(StringComparer.Ordinal);
        foreach (var path in own)
        {
            var (found, damaged) = Journal.Read(path, format);
            if (damaged > 0)
                warn($"{path} has {Words.Count(damaged, "line")} that cannot be trusted. Their points count as not done.");

            // Two runs of one point differ only if a time limit stopped one.
            var wanted = found.Where(row =>
                (shard is null || row.Point % Shards == shard) && rows[row.Point] is null or { IsUnconverged: true });
            foreach (var row in wanted)
                rows[row.Point] = row;
        }

        return new(Plan, [.. rows.OfType<SweepRow>()]);
    }

    /// <summary>The points, of one shard or of all, that the table lacks.</summary>
    public int[] Missing(SweepTable table, int? shard = null) => [.. Enumerable.Range(0, Plan.Grid.Count)
        .Where(point => shard is null || point % Shards == shard)
        .Except(table.Rows.Select(row => row.Point))];

    public int[] MissingShards(SweepTable table) => [.. Missing(table).Select(point => point % Shards).Distinct().Order()];

    /// <summary>
    /// Solves the points that the table lacks, storing each as it is finished, and returns the table with them.
    /// </summary>
    public SweepTable Run(SweepTable table, int? shard, Batch batch)
    {
        if (Missing(table, shard) is not [_, ..] missing)
            return table;
        var points = Directory.CreateDirectory(Path.Combine(Folder, PointsName)).FullName;
        var added = new SweepRow?[Plan.Grid.Count];
        using var journal = new Journal(
            Path.Combine(points, $"{(shard is { } number ? Name(number) : Unsharded)}.{Guid.NewGuid():N}.log"),
            format);
        Plan.Run(missing, batch, point => journal.Append(added[point.Number] = SweepRow.Of(point)));
        return new(Plan, [.. table.Rows.Concat(added.OfType<SweepRow>()).OrderBy(row => row.Point)]);
    }

    /// <summary>Rising numbers as Slurm writes them: 0-3,7.</summary>
    public static string Ranges(IEnumerable<int> numbers) => string.Join(
        ',',
        numbers
            .Index()
            .GroupBy(each => each.Item - each.Index, each => each.Item)
            .Select(run => run.Count() == 1
                ? Baseline.Text(run.First())
                : $"{Baseline.Text(run.First())}-{Baseline.Text(run.Last())}"));

    private string Name(int shard) => string.Create(CultureInfo.InvariantCulture, $"{shard}-of-{Shards}");

    private bool IsOfAnotherShard(string path, int shard) =>
        Path.GetFileName(path).Split('.')[0] is var name
        && name != Name(shard)
        && name.EndsWith(Name(0)[1..], StringComparison.Ordinal);
}
