using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Minio;

/// <summary>
/// Reads how a MinIO server is started: its command line (in a shell, a unit, a Compose file or a manifest), its
/// environment or its config file. These hold passwords, so nothing but drives is ever taken from them or quoted.
/// </summary>
internal static partial class ServerSettings
{
    private static readonly string[] FlagsWithValues =
        ["--address", "--console-address", "--certs-dir", "-S", "--config-dir", "-C", "--config", "--ftp", "--sftp",
            "--log-dir", "--license"];

    public static bool IsIn(SystemFile file) =>
        !file.IsScenario && (Command().IsMatch(file.Text) || Variable().IsMatch(file.Text) || IsConfig(file));

    /// <summary>The parity of the standard storage class, if it is set.</summary>
    public static int? Parity(IEnumerable<SystemFile> files) => First(files, StandardClass());

    /// <summary>As the server does, it takes a config file before the environment, and that before the arguments.</summary>
    public static List<ServerPool> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var setSize = First(files, SetDriveCount());
        if (files.FirstOrDefault(IsConfig) is { } config)
            return FromConfig(config, setSize);
        var lists = Lists(files, Volumes()) is [_, ..] volumes ? volumes : Lists(files, Command());
        if (lists.Count == 0)
        {
            throw files[0].Error(
                "These MinIO settings name no drives.",
                "Give MINIO_VOLUMES or the server's command line, or the output of mc admin info --json.");
        }

        var (file, given) = lists[0];
        if (lists.Exists(other => !other.Arguments.SequenceEqual(given)))
            throw file.Error("MinIO is started with several different lists of drives.", "Give the command of one cluster.");
        var arguments =
            given.SelectMany(argument => Endpoints.ExpandByShell(argument, file)).Take(Endpoints.MostDrives + 1).ToList();
        if (arguments.Count > given.Count)
        {
            remarks.Warn("The shell expands a range with two dots before MinIO sees it, "
                + "and may put a whole set on one host. It is read so; MinIO's own ranges have three.");
        }

        if (!arguments.Exists(Endpoints.HasEllipses))
            return [Pool(arguments, 1, setSize, file)];
        if (!arguments.TrueForAll(Endpoints.HasEllipses))
        {
            throw file.Error(
                "MinIO takes no mixture of ranges and single drives.",
                "Write each pool as one argument with ranges, such as http://host{1...4}/disk{1...4}.");
        }

        return Limited(
            arguments.Select(argument =>
                Pool(Endpoints.Expand(argument, file), Endpoints.Symmetry(argument, file), setSize, file)),
            file);
    }

    private static bool IsConfig(SystemFile file) => ConfigVersion().IsMatch(file.Text) && ConfigPools().IsMatch(file.Text);

    private static int? First(IEnumerable<SystemFile> files, Regex setting) => (int?)files
        .Select(file => Sizes.Number(setting.Match(file.Text).Groups[1]))
        .FirstOrDefault(number => number is not null);

    private static List<ServerPool> Limited(IEnumerable<ServerPool> pools, SystemFile file)
    {
        var drives = 0;
        return [.. pools.Select(pool => (drives += pool.Drives.Count) > Endpoints.MostDrives
            ? throw Endpoints.TooMany(file)
            : pool)];
    }

    /// <summary>A line that begins with # is a comment, or else a root prompt if there is nothing but such lines.</summary>
    private static List<(SystemFile File, List<string> Arguments)> Lists(IEnumerable<SystemFile> files, Regex start)
    {
        var found = files
            .SelectMany(file => start
                .Matches(file.Text)
                .Take(1000)
                .Select(match => (
                    File: file,
                    Arguments: Arguments(file.Text, match.Index + match.Length),
                    IsComment: match.Value.TrimStart().StartsWith('#'))))
            .Where(list => list.Arguments.Count > 0)
            .ToList();
        return [.. found
            .Where(list => !list.IsComment || found.TrueForAll(other => other.IsComment))
            .Select(list => (list.File, list.Arguments))];
    }

    /// <summary>The drives among the words that follow, over continued lines and the items of a list.</summary>
    private static List<string> Arguments(string text, int at)
    {
        var drives = new List<string>();
        var isValue = false;
        for (var next = Word().Match(text, at); next.Success; next = next.NextMatch())
        {
            var word = next.Groups[1].Value;
            var isNewCommand = next.Groups["line"].Success
                && !word.StartsWith("http", StringComparison.Ordinal)
                && !word.StartsWith("--", StringComparison.Ordinal)
                && !Endpoints.HasEllipses(word);
            if (isNewCommand && !isValue)
                break;
            if (isValue || word.StartsWith('-'))
                isValue = !isValue && FlagsWithValues.Contains(word);
            else if (Drive().IsMatch(word))
                drives.Add(word);
            else if (!word.StartsWith('$'))
                break;
        }

        return drives;
    }

    private static List<ServerPool> FromConfig(SystemFile file, int? setSize)
    {
        var lines = Comment()
            .Replace(file.Text[ConfigPools().Match(file.Text).Index..], "")
            .Split('\n')
            .Where(line => line.Trim().Length > 0)
            .ToList();
        static int Indent(string line) => line.Length - line.TrimStart().Length;
        var block =
            lines.Skip(1).TakeWhile(line => Indent(line) > Indent(lines[0]) || line.TrimStart().StartsWith('-')).ToList();
        var entries = new List<string>();
        foreach (var line in block)
        {
            if (entries.Count == 0 || (Indent(line) <= Indent(block[0]) && line.TrimStart().StartsWith('-')))
                entries.Add("");
            entries[^1] += line + "\n";
        }

        if (entries.Count == 0)
            throw file.Error("MinIO's config lists no pool.");
        return Limited(entries.Select(entry =>
        {
            var drives = ConfigDrive()
                .Matches(entry)
                .SelectMany(argument => Endpoints.ExpandByShell(argument.Value, file))
                .SelectMany(argument => Endpoints.Expand(argument, file))
                .Take(Endpoints.MostDrives + 1);
            var servers =
                drives.GroupBy(drive => drive.Contains("://", StringComparison.Ordinal) ? drive.Split('/')[2] : "").ToList();
            if (servers.DistinctBy(server => server.Count()).Count() != 1)
            {
                throw file.Error(
                    "A pool in MinIO's config has no drives, or servers with different numbers of them.",
                    "MinIO would not start: give the whole file.");
            }

            return Pool(
                ServerPool.Deal(servers),
                1,
                setSize ?? (int?)Sizes.Number(ConfigSetSize().Match(entry).Groups[1]),
                file);
        }), file);
    }

    private static ServerPool Pool(List<string> drives, int symmetry, int? setSize, SystemFile file)
    {
        if (drives.Count > Endpoints.MostDrives)
            throw Endpoints.TooMany(file);
        var size = setSize ?? Endpoints.SetSize(drives.Count, symmetry) ?? 0;
        return size is >= 1 and <= Endpoints.WidestSet && drives.Count % size == 0
            ? new(drives.ConvertAll(ServerPool.DriveAt), size)
            : throw file.Error($"MinIO cannot divide {Words.Count(drives.Count, "drive")} evenly into "
                + $"erasure sets of 2 to {Endpoints.WidestSet}, and would not start.");
    }

    // Compose files and manifests give the image apart, and begin the command at "server".
    [GeneratedRegex(
        @"^(?:.{0,500}?minio\S{0,80}(?:[\s\\""',]+(?:--?[\w=-]+|-))*"
        + @"|[ \t-]*""?(?:command|args|CMD)""?:?[ \t]*[>|]?-?)[\s\\""',\[-]+server(?=[\s\\""',])",
        RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(
        @"\bMINIO_(?:VOLUMES|ARGS|ENDPOINTS|STORAGE_CLASS_STANDARD|ERASURE_SET_DRIVE_COUNT|ROOT_USER)\b|^[ \t]*storage_class standard=",
        RegexOptions.Multiline)]
    private static partial Regex Variable();

    [GeneratedRegex(@"^[^#\n]*?\bMINIO_(?:VOLUMES|ARGS|ENDPOINTS)""?(?:[=:]|\s+value:)", RegexOptions.Multiline)]
    private static partial Regex Volumes();

    [GeneratedRegex(
        @"^(?:[^#\n]|#.*docker)*?(?:MINIO_STORAGE_CLASS_STANDARD|storage_class standard)"
        + @"[\s""'=:]+(?:value:[\s""']+)?EC:([0-9]{1,2})",
        RegexOptions.Multiline)]
    private static partial Regex StandardClass();

    [GeneratedRegex(
        @"^(?:[^#\n]|#.*docker)*?MINIO_ERASURE_SET_DRIVE_COUNT[\s""'=:]+(?:value:[\s""']+)?([0-9]{1,3})",
        RegexOptions.Multiline)]
    private static partial Regex SetDriveCount();

    [GeneratedRegex(
        @"\G(?>(?:[ \t""',\[]|\\[ \t]*\n\s*|\n\s*-[ \t]|(?<line>\n))*)((?:\{[^\s{}]*\}|[^\s""',\]\\;&|>]|\\(?=\S))+)")]
    private static partial Regex Word();

    [GeneratedRegex(@"^(?:https?://|[/~.]|[A-Za-z]:\\)|\{.*\.\.")]
    private static partial Regex Drive();

    [GeneratedRegex(@"^[ \t]*version:[ \t]*[""']?v[12]\b", RegexOptions.Multiline)]
    private static partial Regex ConfigVersion();

    [GeneratedRegex(@"^[ \t]*pools:", RegexOptions.Multiline)]
    private static partial Regex ConfigPools();

    [GeneratedRegex(@"(?:https?://|(?<=[\s""'\[])/)(?:\{[^\s{}]*\}|[^\s""',\]])+")]
    private static partial Regex ConfigDrive();

    [GeneratedRegex(@"set-drive-count:[ \t]*([1-9][0-9]{0,2})")]
    private static partial Regex ConfigSetSize();

    [GeneratedRegex(@"(?<!\S)#.*")]
    private static partial Regex Comment();
}
