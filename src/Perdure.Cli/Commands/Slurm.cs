using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;
using Perdure.Studies.Sweeps;

namespace Perdure.Cli.Commands;

/// <summary>Submits the shards of a sweep as a job array, and a job that merges them.</summary>
/// <param name="state">The sweep, in a folder that every node sees under the same path.</param>
/// <param name="options">For both jobs, as from <see cref="Option"/>.</param>
internal sealed class Slurm(SweepState state, IReadOnlyList<string> options)
{
    private const string Logs = "logs";

    // The array and its merge job depend on these being ours.
    private static readonly string[] Reserved = ["array", "chdir", "dependency", "wrap", "parsable", "test-only", "wait"];

    private readonly string folder = Path.GetFullPath(state.Folder);

    /// <summary>An option of sbatch from its name and value, such as "time=2:00:00".</summary>
    public static string Option(string text)
    {
        var name = text.TrimStart('-').Split('=')[0];
        if (name.Length < 2 || !name.All(c => char.IsAsciiLetterLower(c) || c == '-'))
        {
            throw new ScenarioException(
                "",
                $"'{text}' is not a long option of sbatch.",
                "Write name=value, such as partition=short.");
        }

        return Reserved.Contains(name)
            ? throw new ScenarioException("", $"The sweep's jobs cannot take {name}.")
            : "--" + text.TrimStart('-');
    }

    /// <summary>
    /// The script of one task of the array. Nothing that a user named stands in a comment, where sbatch would read it.
    /// </summary>
    public static string ShardScript(IEnumerable<string> program, string folder, int? threads) => string.Join(
        '\n',
        "#!/bin/sh",
        $"""exec {Command(program, folder)} --shard "$SLURM_ARRAY_TASK_ID" --threads {(threads is null ? "\"${SLURM_CPUS_ON_NODE:-1}\"" : $"{threads}")}""",
        "");

    public static string MergeScript(IEnumerable<string> program, string folder, string format, string output) => string.Join(
        '\n',
        "#!/bin/sh",
        $"part={ShellWord.Quoted(output)}.$$.part",
        """trap 'rm -f "$part"' EXIT""",
        $"""{Command(program, folder)} --merge --format {format} > "$part" && mv "$part" {ShellWord.Quoted(output)}""",
        "");

    /// <summary>
    /// Returns the numbers of the array, if there are shards to run, and of the merge job, and where the table will be.
    /// </summary>
    /// <exception cref="InputException">There is no sbatch, or it refuses a job.</exception>
    public (string? Array, string Merge, string Output) Submit(IReadOnlyList<int> shards, int? threads, OutputFormat format)
    {
        var name = format.ToString().ToLowerInvariant();
        var output = Path.Combine(
            folder,
            "results." + format switch { OutputFormat.Table => "txt", OutputFormat.Markdown => "md", _ => name });
        Directory.CreateDirectory(Path.Combine(folder, Logs));
        var array = shards.Count == 0
            ? null
            : Sbatch(
                "shard.sh",
                ShardScript(Program(), folder, threads),
                "--job-name=perdure-sweep",
                Log("shard", "-%a.%A"),
                $"--array={SweepState.Ranges(shards)}");
        try
        {
            // After any end, not only success, so that its log names the shards that are missing.
            string[] after = array is null ? [] : [$"--dependency=afterany:{array}"];
            return (
                array,
                Sbatch(
                    "merge.sh",
                    MergeScript(Program(), folder, name, output),
                    ["--job-name=perdure-merge", Log("merge", ".%j"), .. after]),
                output);
        }
        catch (InputException error) when (array is not null)
        {
            throw new InputException($"The shards were submitted as job {array}, but not their merge; "
                + $"use --merge when they are done. {error.Message}");
        }
    }

    private static string Command(IEnumerable<string> program, string folder) =>
        $"{string.Join(' ', program.Select(ShellWord.Quoted))} sweep --state {ShellWord.Quoted(folder)}";

    // How this process was started: by itself, or as a library of the dotnet host.
    private static string[] Program() => Environment.ProcessPath is not { } path ? ["perdure"]
        : Path.GetFileNameWithoutExtension(path) == "dotnet" ? [path, Path.Combine(AppContext.BaseDirectory, "perdure.dll")]
        : [path];

    // Slurm fills in % patterns throughout the path. A backslash anywhere turns that off, and the jobs then share a log.
    private string Log(string name, string pattern) => folder.Contains('\\')
        ? $"--output={folder.Replace(@"\", @"\\")}/{Logs}/{name}.log"
        : $"--output={folder.Replace("%", "%%")}/{Logs}/{name}{pattern}.log";

    private string Sbatch(string scriptName, string script, params string[] own)
    {
        SweepState.WriteWhole(Path.Combine(folder, scriptName), Encoding.UTF8.GetBytes(script), overwrite: true);
        var start = new ProcessStartInfo("sbatch", ["--parsable", "--open-mode=append", .. own, .. options, scriptName])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var sbatch = Process.Start(start)!;
            var error = sbatch.StandardError.ReadToEndAsync();
            var job = sbatch.StandardOutput.ReadToEnd().Trim().Split('\n')[^1].Split(';')[0];
            sbatch.WaitForExit();
            return sbatch.ExitCode == 0 && job.Length > 0 && job.All(char.IsAsciiDigit)
                ? job
                : throw new InputException($"sbatch refused the job: {error.Result.Trim()}");
        }
        catch (Win32Exception)
        {
            throw new InputException("sbatch cannot be started here. "
                + "The plan is saved: run this on a Slurm login node, or run each --shard yourself.");
        }
    }
}
