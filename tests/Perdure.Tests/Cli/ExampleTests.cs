namespace Perdure.Tests.Cli;

/// <summary>Runs the example files. The manual's commands run those in <c>examples/decisions</c>.</summary>
public class ExampleTests
{
    private static readonly string Folder = Path.Combine(CommandRun.Repository, "examples");

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Folder).Select(path => Path.GetFileName(path))
            .Where(name => Path.GetExtension(name) is ".yaml" or ".json")];

    [Theory]
    [MemberData(nameof(Files))]
    public void An_example_file_evaluates(string name)
    {
        var json = CommandRun.Of("eval", Path.Combine(Folder, name), "--precision", "50%", "--format", "json").Json;
        Assert.True(json.GetProperty("converged").GetBoolean());
        Assert.InRange(json.GetProperty("loss_probability").GetProperty("value").GetDouble(), 1e-30, 0.5);
    }
}
