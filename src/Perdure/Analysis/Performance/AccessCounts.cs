using MathNet.Numerics;

namespace Perdure.Analysis.Performance;

/// <summary>
/// The accesses of <see cref="Layout.Transaction"/> under k+m and two-level codes, in closed form: Thomasian and Tang's
/// decision tree (their figure 1) for any code. Rotation is taken to put the failed drives in all roles alike.
/// </summary>
internal static class AccessCounts
{
    private static readonly Code OneNode = Code.Erasure(1, 0);

    /// <summary>Over all the drives of one k+m group.</summary>
    public static Accesses OfGroup(Code code, int failedDrives) => OfNode(OneNode, 0, code, failedDrives);

    /// <summary>
    /// What a request to a two-level array costs one surviving node. It does not depend on the other survivors' drives.
    /// </summary>
    /// <remarks>
    /// If the inner code is beaten, the reads that decode the node's missing strips are left out: other nodes make
    /// them.
    /// </remarks>
    public static Accesses OfNode(Code outer, int failedNodes, Code inner, int failedDrives)
    {
        var node = NodeCosts.Of(inner, failedDrives);
        var survivors = outer.Width - failedNodes;
        Accesses total = default;
        foreach (var (chance, isAlive, checks, _) in Cases(outer, failedNodes))
        {
            // A missing strip is decoded by choice from the checks, which the write reads anyway.
            var sources = Math.Min(checks, outer.Data);
            var write = outer.Data == 1 ? survivors * node.Overwrite
                : !isAlive
                    ? sources * node.Exchange
                        + (checks - sources) * node.Update
                        + new Accesses(0, (outer.Data - sources) * node.Read, 0)
                : checks == 0 ? node.Overwrite
                : node.Exchange + checks * node.Update;
            total += chance * (write with { ReadsPerRead = node.Read * (isAlive ? 1 : outer.Data) });
        }

        return 1.0 / survivors * total;
    }

    /// <summary>The code that is left when so many of its checks have been overwritten by restored data.</summary>
    public static Code Restriped(Code code, int failed) => Code.Erasure(code.Data, code.Parity - failed);

    /// <summary>How the failures can fall on the symbol that is asked for, its checks and the other data.</summary>
    private static IEnumerable<(double Chance, bool IsAlive, int LiveChecks, bool IsOtherDataAlive)> Cases(Code code, int failed)
    {
        foreach (var isAlive in new[] { true, false })
        {
            var chance = (double)(isAlive ? code.Width - failed : failed) / code.Width;
            var others = isAlive ? failed : failed - 1;
            for (var checks = Math.Max(0, others - code.Data + 1); chance > 0 && checks <= Math.Min(others, code.Parity); checks++)
            {
                var ways = SpecialFunctions.BinomialLn(code.Parity, checks)
                    + SpecialFunctions.BinomialLn(code.Data - 1, others - checks);
                yield return (
                    chance * Math.Exp(ways - SpecialFunctions.BinomialLn(code.Width - 1, others)),
                    isAlive,
                    code.Parity - checks,
                    checks == others);
            }
        }
    }

    /// <summary>The mean cost of each thing that can be asked of one strip and the inner checks over it.</summary>
    /// <param name="Read">Reads that give its value.</param>
    /// <param name="Overwrite">Gives it a new value.</param>
    /// <param name="Update">Adds a difference to it.</param>
    /// <param name="Exchange">Changes it, and also gives its old value.</param>
    private sealed record NodeCosts(double Read, Accesses Overwrite, Accesses Update, Accesses Exchange)
    {
        public static NodeCosts Of(Code code, int failed)
        {
            var decode = failed > code.Parity ? 0 : code.Data;
            NodeCosts sum = new(0, default, default, default);
            foreach (var (chance, isAlive, checks, isOtherDataAlive) in Cases(code, failed))
            {
                var writes = checks + (isAlive ? 1 : 0);
                var update = code.Data == 1 ? Math.Min(writes, 1) : writes;
                var exchange = isAlive ? update : Math.Max(decode, update);
                var overwrite = code.Data == 1 || checks == 0 ? 0 : !isAlive && isOtherDataAlive ? code.Data - 1 : exchange;
                sum = new(
                    sum.Read + chance * (isAlive ? 1 : decode),
                    sum.Overwrite + Cost(overwrite),
                    sum.Update + Cost(update),
                    sum.Exchange + Cost(exchange));

                Accesses Cost(int reads) => chance * new Accesses(0, reads, writes);
            }

            return sum;
        }
    }
}
