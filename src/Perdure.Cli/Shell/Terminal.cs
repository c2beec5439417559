using System.Text;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;

namespace Perdure.Cli.Shell;

/// <summary>All that a command knows of its process, so that tests can run it in theirs.</summary>
/// <param name="Input">Standard input.</param>
/// <param name="Output">For results. Flushed when the command ends.</param>
/// <param name="Error">For progress, warnings and errors.</param>
/// <param name="Cancellation">Cancelled by Ctrl-C.</param>
internal sealed record Terminal(Stream Input, TextWriter Output, TextWriter Error, CancellationToken Cancellation)
{
    /// <summary>Whether standard input is a keyboard rather than a file or pipe.</summary>
    public bool IsInputTyped { get; init; }

    public bool ShowsProgress { get; init; }

    /// <summary>
    /// Is told of progress in place of <see cref="Error"/>: the share done, a few words, and any figures so far.
    /// </summary>
    public Action<double, string, RunProgress?>? Watcher { get; init; }

    /// <summary>If set, collects the warnings.</summary>
    public List<string>? Warnings { get; init; }

    /// <summary>If set, these are the only files there are.</summary>
    public IReadOnlyDictionary<string, string>? Files { get; init; }

    /// <summary>The arguments, as a POSIX shell would take them.</summary>
    public string? CommandLine { get; init; }

    public int Width { get; init; } = TerminalWriter.DefaultWidth;

    /// <summary>How messages name a file argument.</summary>
    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    public void Warn(string message)
    {
        Warnings?.Add(message);
        Say("warning: ", message);
    }

    /// <summary>The warnings that go with a result, after it.</summary>
    public void Warn(IEnumerable<string> messages)
    {
        Output.Flush();
        foreach (var message in messages)
            Warn(message);
    }

    public void Fail(string message) => Say("error: ", message);

    /// <summary>Opens a file argument, where "-" is standard input.</summary>
    public Stream Open(string path)
    {
        if (Files is not null)
            return new MemoryStream(Encoding.UTF8.GetBytes(Files[path]));
        if (path == "-")
        {
            if (IsInputTyped)
            {
                Error.WriteLine("Reading standard input. "
                    + $"End it with {(OperatingSystem.IsWindows() ? "Ctrl-Z and Enter" : "Ctrl-D")}.");
            }

            return Input;
        }

        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder. Name a file.");
        if (File.Exists(path))
            return File.OpenRead(path);
        throw new InputException($"There is no file '{path}'.{(Nearest(path) is { } near ? $" Did you mean {near}?" : "")}");
    }

    /// <summary>The decoded text of a file argument, where "-" is standard input, and any doubt about its code page.</summary>
    public (string Text, string? Warning) ReadText(string path, int maxBytes)
    {
        (string, string?) Read()
        {
            using var stream = Open(path);
            return TextDecoder.Read(stream, NameOf(path), maxBytes);
        }

        // A read from a keyboard or pipe cannot be cancelled, only left behind.
        return path == "-" ? Task.Run(Read).WaitAsync(Cancellation).GetAwaiter().GetResult() : Read();
    }

    private static string? Nearest(string path)
    {
        const int MostFiles = 1000;
        var folder = Path.GetDirectoryName(path) ?? "";
        var searched = new DirectoryInfo(folder.Length > 0 ? folder : ".");
        var names = searched.Exists
            ? searched.EnumerateFiles("*", new EnumerationOptions()).Take(MostFiles).Select(file => file.Name)
            : [];
        return Spelling.Nearest(Path.GetFileName(path), names) is { } name ? Path.Combine(folder, name) : null;
    }

    // A screen gets lines that break between words; a log gets one line to a message.
    private void Say(string prefix, string message)
    {
        if (ShowsProgress)
            FixedWidth.Wrap(Error, prefix, message, Width);
        else
            Error.WriteLine(prefix + SafeText.Line(message));
    }
}
