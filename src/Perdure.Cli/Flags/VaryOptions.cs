using System.CommandLine;
using Perdure.Studies;

namespace Perdure.Cli.Flags;

/// <summary>Adds the options that give several values for a key to a command: <c>--vary</c>, and a list of codes.</summary>
internal sealed class VaryOptions
{
    private readonly Option<string[]> codes = new("--code") { HelpName = "codes" };

    private readonly Option<string[]> vary = new("--vary")
    {
        HelpName = "key=values",
        Description = "Tries each value of a scenario key: "
            + "a list (1%,2%), so many values in a range (6h..48h:8), or in a log range (1%..8%:4:log). Repeatable.",
    };

    /// <param name="command">The command to add to.</param>
    /// <param name="codesDescription">Null for a command whose <c>--code</c> is the usual one.</param>
    public VaryOptions(Command command, string? codesDescription = null)
    {
        codes.Description = codesDescription;
        if (codesDescription is not null)
            command.Options.Add(codes);
        command.Options.Add(vary);
    }

    public IReadOnlyList<string> Codes(ParseResult parsed) =>
        [.. parsed.ReadEach(codes, Dimension.Items).SelectMany(list => list).Distinct()];

    public IReadOnlyList<Dimension> Dimensions(ParseResult parsed) => parsed.ReadEach(vary, Dimension.Parse);
}
