namespace Perdure.Formats.Scenarios;

/// <summary>A code: its name, or the two levels that make it.</summary>
internal static class CodeKeys
{
    public const string Example = "a code, such as 8+2, 3x, raid6:8, raidz2:10, draid2:8d:24c:2s or lrc:12,2,2";

    private static readonly Scalar<Code> Name = Named(drives: null);

    private static readonly Shape<Code> Levels =
        new Section<TwoLevels>("two_level_code", "{outer: 10+2, inner: 11+1}", new(null!, null!, null))
            .Required(
                "outer",
                Name,
                code => code.Outer,
                (code, outer) => code with { Outer = outer },
                "The code across nodes.")
            .Required(
                "inner",
                Name,
                code => code.Inner,
                (code, inner) => code with { Inner = inner },
                "The code across one node's drives.")
            .Key(
                "recovery",
                Values.Choice<Recovery>(),
                code => code.Recovery,
                (code, recovery) => code with { Recovery = recovery },
                "Whether a node whose inner code is beaten counts as failed, "
                    + "or rows and columns are decoded in turn. Default: node.")
            .Key(
                "inner_spread",
                Values.Parts,
                code => code.InnerSpread,
                (code, drives) => code with { InnerSpread = drives },
                "The drives of a node that the inner code is declustered over. Default: its own width.")
            .Key(
                "network_repair",
                Values.Choice<NetworkRepair>(),
                code => code.NetworkRepair,
                (code, repair) => code with { NetworkRepair = repair },
                "What the outer code restores when an inner code is beaten: the whole set, the failed drives, "
                    + "the lost stripes, or the minimum that lets the inner code finish. Default: whole.")
            .As(Combine, code => code.Levels!);

    public static Shape<Code> Code { get; } =
        new SectionOrText<Code>(Levels, Name, code => code.Levels is null, Perdure.Code.LevelKeys);

    /// <summary>The scenario's own code, where a RAID name without a width spans all the drives.</summary>
    public static Shape<Code> OfSystem { get; } = new Adapter<Code>(() => Code, ReadOfSystem, Code.Write);

    private static Scalar<Code> Named(int? drives) =>
        new(Example, text => Perdure.Code.Parse(text, drives), code => code.ToString(), """{"type": "string"}""");

    private static Code ReadOfSystem(Node node, MapNode root)
    {
        if (node is not ScalarNode { Text: [not (>= '0' and <= '9'), ..] text }
            || Perdure.Code.LevelKeys(text).Length > 0
            || root.Find("topology.drives") is not { } drives)
            return Code.Read(node, root);
        int count;
        try
        {
            count = Values.Parts.Read(drives, root);
        }
        catch (ScenarioException)
        {
            // The count is refused under its own key, which is read next; any width serves until then.
            count = 8;
        }

        return Named(count).Read(node, root);
    }

    private static Code Combine(TwoLevels levels)
    {
        try
        {
            return Perdure.Code.TwoLevel(levels);
        }
        catch (ScenarioException error)
        {
            throw new ScenarioException(Node.Split(error.Key).Remainder, error.Problem, error.Fix);
        }
    }
}
