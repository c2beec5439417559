namespace Perdure.Studies.FailureLogs;

/// <summary>A file or stream of failure data, packed or not.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Length">Null for a pipe, which can be opened only once.</param>
/// <param name="Open">Gives the bytes from the start.</param>
internal sealed record LogSource(string Name, long? Length, Func<Stream> Open)
{
    private const int BufferedPipeBytes = 32 << 20;

    private static readonly string[] Extensions =
        [".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xls", ".zip", ".gz", ".tgz", ".tar"];

    /// <summary>Whether it was found in a folder or archive, where it may be something else, such as a read-me.</summary>
    public bool IsFound { get; init; }

    /// <summary>If it is a file, which several paths may lead to.</summary>
    public string? FullPath { get; private init; }

    public static LogSource FromBytes(string name, byte[] bytes) =>
        new(name, bytes.Length, () => new MemoryStream(bytes, writable: false));

    /// <summary>Keeps a short pipe in memory, so that it can be read twice or as an archive.</summary>
    public static LogSource FromPipe(string name, Stream pipe)
    {
        var head = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (head.Length < BufferedPipeBytes)
        {
            var count = pipe.Read(buffer);
            if (count == 0)
                return FromBytes(name, head.ToArray());
            head.Write(buffer, 0, count);
        }

        head.Position = 0;
        return new(name, null, () => new JoinedStream(head, pipe));
    }

    /// <summary>The file, or the tables and archives under the folder in order of name.</summary>
    public static List<LogSource> FromPath(string path)
    {
        try
        {
            if (!Directory.Exists(path))
            {
                var stream = OpenFile(path);
                if (!stream.CanSeek)
                    return [FromPipe(path, stream)];
                using (stream)
                    return [new(path, stream.Length, () => OpenFile(path)) { FullPath = stream.Name }];
            }

            var found = FilesUnder(path)
                .Where(file => MayHoldData(Path.GetRelativePath(path, file)))
                .Order(StringComparer.Ordinal)
                .SelectMany(FromPath)
                .Select(source => source with { IsFound = true })
                .ToList();
            return found.Count > 0
                ? found
                : throw new ScenarioException(
                    "",
                    "The folder holds no CSV, TSV, xlsx, zip or gzip file.",
                    location: path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var problem = error is FileNotFoundException or DirectoryNotFoundException or ArgumentException
                ? "There is no such file or folder."
                : $"Cannot be read. {error.Message}";
            throw new ScenarioException("", problem, location: path);
        }
    }

    /// <summary>Passes over other kinds of file, and the hidden ones that macOS and Excel leave beside data.</summary>
    public static bool MayHoldData(string relativePath) =>
        Extensions.Contains(Path.GetExtension(relativePath), StringComparer.OrdinalIgnoreCase)
        && !relativePath.Split('/', '\\').Any(part => part is "__MACOSX" or ['.', not '.', ..] or ['~', '$', ..]);

    // Links to folders are not followed, since they can form a loop.
    private static IEnumerable<string> FilesUnder(string folder) => Directory.EnumerateFiles(folder)
        .Concat(Directory.EnumerateDirectories(folder)
            .Where(inner => new DirectoryInfo(inner).LinkTarget is null)
            .SelectMany(FilesUnder));

    private static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
}
