using Perdure.Formats.Importing;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Text;

namespace Perdure.Formats;

// The part that reads files, for the library and the command alike.
public sealed partial class ScenarioDocument
{
    /// <summary>
    /// Reads a scenario, or one file that <see cref="Import(IEnumerable{string})"/> takes, and the files of either kind that its
    /// copies name. They may be in UTF-8, UTF-16, UTF-32 or Windows-1252.
    /// </summary>
    /// <exception cref="ScenarioException">
    /// A file is too large or of no known format, or that of a copy cannot be read.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static ScenarioDocument Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Load([path], ReadFile);
    }

    /// <summary>
    /// The one system that some files describe together, as <c>perdure import</c> reads them: the output of <c>zpool status</c>,
    /// <c>ceph report</c>, <c>smartctl</c> and the like. Its results say what was assumed, and what is wrong with it now.
    /// </summary>
    /// <param name="paths">One or more.</param>
    /// <exception cref="ScenarioException">
    /// A file is too large, cut short or of no known format, or they are of several systems.
    /// </exception>
    /// <exception cref="IOException">A file cannot be read.</exception>
    public static ScenarioDocument Import(params IEnumerable<string> paths) =>
        Import([.. Arguments.OneOrMore(paths).Distinct().Select(ReadFile)]);

    /// <summary>
    /// As <see cref="Import(IEnumerable{string})"/>, from what the files would hold.
    /// Messages call them "text 1" and so on.
    /// </summary>
    /// <param name="texts">One or more.</param>
    /// <exception cref="ScenarioException">
    /// A text is too large, cut short or of no known format, or they are of several systems.
    /// </exception>
    public static ScenarioDocument ImportText(params IEnumerable<string> texts) =>
        Import([.. Arguments.OneOrMore(texts).Select((text, index) => new SystemFile($"text {index + 1}", text))]);

    /// <param name="paths">A scenario, or the files of one system.</param>
    /// <param name="read">Gives the text at a path.</param>
    /// <param name="opensCopies">Whether the files that copies name may be read too.</param>
    internal static ScenarioDocument Load(IReadOnlyList<string> paths, Func<string, SystemFile> read, bool opensCopies = true)
    {
        var document = ImportOrParse([.. paths.Distinct().Select(read)]);
        return opensCopies ? document.WithCopyFiles(paths[0], path => ImportOrParse([read(path)])) : document;
    }

    internal static ScenarioDocument Import(List<SystemFile> files)
    {
        var (scenario, source, notes) = Importer.Import(files);
        return new(KeysOf(scenario), source, notes) { ReadingWarnings = WarningsOf(files) };
    }

    private static ScenarioDocument ImportOrParse(List<SystemFile> files)
    {
        if (Importer.ScenarioAmong(files) is not { } file)
            return Import(files);
        var parsed = Parse(file.Text, file.Name);
        return new(parsed.root, parsed.source, written: parsed.written) { ReadingWarnings = WarningsOf(files) };
    }

    private static SystemFile ReadFile(string path)
    {
        using var stream = File.OpenRead(path);
        var (text, warning) = TextDecoder.Read(stream, path, Importer.MaxBytes);
        return new(path, text) { Warning = warning };
    }

    private static string[] WarningsOf(List<SystemFile> files) => [.. files.Select(file => file.Warning).OfType<string>()];
}
