using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;

namespace Perdure.Studies.Sweeps;

/// <summary>What a stored plan says of its rows.</summary>
/// <param name="Fingerprint">Starts every checksum.</param>
/// <param name="ProductVersion">The build that solved the rows that name none.</param>
/// <param name="Columns">
/// The names of a row's <c>cells</c>. A later build stores its further columns by name, under <c>more</c>.
/// </param>
internal sealed record JournalFormat(long Fingerprint, string ProductVersion, IReadOnlyList<string> Columns);

/// <summary>A file of finished points, one to a line: a checksum, a space, and the row as JSON.</summary>
/// <remarks>
/// Each run writes a new file and never touches another, so nothing needs a lock, which cluster file systems often lack.
/// The checksum starts from the plan's fingerprint, so a line that is torn, damaged or from another sweep is never taken.
/// </remarks>
internal sealed class Journal(string path, JournalFormat format) : IDisposable
{
    private const int ChecksumLength = 16;
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly FileStream file = new(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
    private readonly string[] furtherColumns = [.. SweepRow.Columns.Except(format.Columns)];
    private long synced = Stopwatch.GetTimestamp();

    /// <summary>The sound rows of a file, and how many of its whole lines are not.</summary>
    public static (List<SweepRow> Rows, int Damaged) Read(string path, JournalFormat format)
    {
        using var reader =
            new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.UTF8);
        var rows = new List<SweepRow>();
        var damaged = 0;
        var isLastBad = false;
        while (reader.ReadLine() is { } line)
        {
            // A bad last line is what a kill leaves, and no cause for a warning.
            damaged += isLastBad ? 1 : 0;
            isLastBad = line.Length <= ChecksumLength
                || !line.StartsWith(Checksum(line.AsSpan(ChecksumLength + 1), format), StringComparison.Ordinal);
            if (!isLastBad)
                rows.Add(Parse(JsonElement.Parse(line.AsSpan(ChecksumLength + 1)), format));
        }

        return (rows, damaged);
    }

    /// <summary>Safe on any thread. The row survives a kill once this returns.</summary>
    public void Append(SweepRow row)
    {
        var json = Json(row);
        var line = Encoding.UTF8.GetBytes($"{Checksum(json, format)} {json}\n");
        lock (gate)
        {
            file.Write(line);

            // A sync for every quick point would take longer than the point.
            if (Stopwatch.GetElapsedTime(synced) < SyncInterval)
                return;
            file.Flush(flushToDisk: true);
            synced = Stopwatch.GetTimestamp();
        }
    }

    public void Dispose()
    {
        using (file)
            file.Flush(flushToDisk: true);
    }

    private static string Checksum(ReadOnlySpan<char> json, JournalFormat format) =>
        Fingerprint.Of(json, format.Fingerprint).ToString("x16", CultureInfo.InvariantCulture);

    private string Json(SweepRow row)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("point", row.Point);
            json.WriteString("error", row.Error);
            json.WriteStartArray("cells");
            foreach (var column in row.Error is null ? format.Columns : [])
                Write(json, row[column]);
            json.WriteEndArray();
            if (row.Error is null && furtherColumns.Length > 0)
            {
                json.WriteMap("more", furtherColumns, column =>
                {
                    json.WritePropertyName(column);
                    Write(json, row[column]);
                });
            }

            if (row.ProductVersion != format.ProductVersion)
                json.WriteString("perdure", row.ProductVersion);
            json.WriteStrings("warnings", row.Warnings);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, Cell cell)
    {
        if (cell.Value is { } number)
            json.WriteNumberValue(number);
        else
            json.WriteStringValue(cell.Text);
    }

    private static Cell ParseCell(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number ? new Cell("", json.GetDouble()) : json.GetString();

    private static SweepRow Parse(JsonElement json, JournalFormat format)
    {
        var stored = new Dictionary<string, Cell>(SweepRow.Columns.Count);
        foreach (var (column, cell) in format.Columns.Zip(json.GetProperty("cells").EnumerateArray()))
            stored[column] = ParseCell(cell);
        if (json.TryGetProperty("more", out var more))
        {
            foreach (var cell in more.EnumerateObject())
                stored[cell.Name] = ParseCell(cell.Value);
        }

        var error = json.GetProperty("error").GetString();
        var columns = error is null ? SweepRow.Columns : [];
        return new(
            json.GetProperty("point").GetInt32(),
            [.. columns.Select(column => stored.GetValueOrDefault(column, ""))],
            [.. json.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString()!)])
        {
            Error = error,
            ProductVersion = json.TryGetProperty("perdure", out var build) ? build.GetString()! : format.ProductVersion,
            LackedColumns = [.. columns.Where(column => !stored.ContainsKey(column))],
        };
    }
}
