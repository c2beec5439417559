using System.Diagnostics;

namespace Perdure.Tests.Sweeps;

/// <summary>A temporary folder for a sweep's state, and real processes to run it.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>Means something to a shell, to sbatch's file patterns and to its directives.</summary>
    public const string AwkwardName = "it's 100%j \"$(touch x)\" `y` ; é\n#SBATCH --hold";

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("perdure-");

    public string Root => root.FullName;

    public string State => Path.Combine(Root, OperatingSystem.IsWindows() ? "it's a state" : AwkwardName);

    /// <summary>Returns the path of the new file.</summary>
    public string Write(string name, string text)
    {
        var path = Path.Combine(Root, name);
        File.WriteAllText(path, text);
        return path;
    }

    public string[] Journals(string start = "") => Directory.Exists(Path.Combine(State, "points")) ? [.. new DirectoryInfo(Path.Combine(State, "points")).GetFiles(start + "*").Select(file => file.FullName)] : [];

    /// <summary>How many points have been written, counting a repeated one again.</summary>
    public int Written(string start = "") => Journals(start).Sum(path =>
    {
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return reader.ReadToEnd().Count(c => c == '\n');
    });

    /// <summary>The command line that starts the built command.</summary>
    public static string[] Perdure(params string[] args) =>
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "perdure.dll"), .. args];

    public Process Start(params string[] line) =>
        Process.Start(new ProcessStartInfo(line[0], line[1..]) { WorkingDirectory = Root, RedirectStandardOutput = true, RedirectStandardError = true })!;

    public CommandRun Finish(params string[] line)
    {
        using var process = Start(line);
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, error.Result);
    }

    public static void Await(string what, Func<bool> isSo, int pauseMilliseconds = 5)
    {
        for (var clock = Stopwatch.StartNew(); !isSo(); Thread.Sleep(pauseMilliseconds))
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), $"Gave up waiting for {what}.");
    }

    public void Dispose() => root.Delete(recursive: true);
}
