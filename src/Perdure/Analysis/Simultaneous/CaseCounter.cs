using MathNet.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Simultaneous;

/// <summary>Counts the choices of so many parts that lose data.</summary>
/// <remarks>
/// Parts that share no set, even through others, fall into separate islands. Each island's chance of a loss is found for
/// each number of its parts that may fail, by trying the choices that its sets' bounds leave open. Given how many fail in two
/// islands together, the number in one is hypergeometric, which joins them. No term is negative, so tiny chances stay accurate.
/// </remarks>
internal sealed class CaseCounter(JointFailures failures, int count)
{
    // In the steps of JointFailures.Work: a few tenths of a second.
    private const double MostWork = 3e7;

    // A term of the hypergeometric sums costs about so many steps.
    private const double StepsPerTerm = 20;

    /// <summary>Null if that is too much work.</summary>
    public double? Chance()
    {
        var islands = Islands();
        if (islands.Sum(island => Math.Min(island.Parts.Length, count) + 1.0) * count * StepsPerTerm > MostWork
            && islands.Count > 1)
            return null;

        // It starts from the parts that hold nothing at risk.
        var parts = failures.Parts - islands.Sum(island => island.Parts.Length);
        var chances = new double[count + 1];
        foreach (var island in islands)
        {
            if (ChancesOf(island.Parts, island.Sets) is not { } own)
                return null;
            chances = Join(chances, parts, own, island.Parts.Length);
            parts += island.Parts.Length;
        }

        return Math.Min(chances[count], 1);
    }

    /// <summary>The chance that so many of the parts that fail are among some given ones.</summary>
    public static double Hypergeometric(int all, int failed, int given, int among) => Math.Exp(
        SpecialFunctions.BinomialLn(given, among) + SpecialFunctions.BinomialLn(all - given, failed - among)
            - SpecialFunctions.BinomialLn(all, failed));

    private List<(int[] Parts, JointFailures.Set[] Sets)> Islands()
    {
        var joined = new DisjointSets(failures.Parts);
        foreach (var set in failures.Sets)
        {
            foreach (var part in set.Parts)
                joined.Join(set.Parts[0], part);
        }

        return [.. failures.Sets
            .GroupBy(set => joined.Find(set.Parts[0]))
            .Select(sets => (sets.SelectMany(set => set.Parts).Distinct().ToArray(), sets.ToArray()))];
    }

    // By how many of the island's parts fail.
    private double[]? ChancesOf(int[] parts, JointFailures.Set[] sets)
    {
        var chances = new double[Math.Min(count, parts.Length) + 1];
        var fewest = Math.Max(sets.Min(set => set.Fewest), count - (failures.Parts - parts.Length));
        var sure = sets.Min(set => set.Sure + parts.Length - set.Parts.Length);
        var isUniform = Array.TrueForAll(sets, set => set.IsUniform && set.Parts.Length == parts.Length);
        for (var failed = fewest; failed < chances.Length; failed++)
        {
            var chance = failed >= sure || chances[failed - 1] == 1 ? 1
                : isUniform ? failures.Fail(parts.AsSpan(0, failed)).Chance
                : MeanOverChoices(parts, failed);
            if (chance is null)
                return null;
            chances[failed] = chance.Value;
        }

        return chances;
    }

    private double? MeanOverChoices(int[] parts, int failed)
    {
        const int ChoicesBetweenChecks = 64;

        var choices = Math.Exp(SpecialFunctions.BinomialLn(parts.Length, failed));
        if (failures.Work + choices * failed > MostWork)
            return null;
        int[] places = [.. Enumerable.Range(0, failed)];
        var chosen = new int[failed];
        var sum = 0.0;
        for (var tried = 1; ; tried++)
        {
            for (var i = 0; i < failed; i++)
                chosen[i] = parts[places[i]];
            sum += failures.Fail(chosen).Chance;
            if (!Advance(places, parts.Length))
                return sum / tried;
            if (tried % ChoicesBetweenChecks == 0 && failures.Work > MostWork)
                return null;
        }
    }

    // To the next choice of rising places below a limit; false after the last.
    private static bool Advance(int[] places, int limit)
    {
        var last = places.Length - 1;
        while (last >= 0 && places[last] == limit - places.Length + last)
            last--;
        if (last < 0)
            return false;
        places[last]++;
        for (var i = last + 1; i < places.Length; i++)
            places[i] = places[i - 1] + 1;
        return true;
    }

    private double[] Join(double[] before, int partsBefore, double[] own, int ownParts)
    {
        var parts = partsBefore + ownParts;
        var chances = new double[count + 1];
        for (var failed = Math.Max(count - (failures.Parts - parts), 1); failed <= Math.Min(count, parts); failed++)
        {
            var total = 0.0;
            for (var here = Math.Max(failed - partsBefore, 0); here <= Math.Min(failed, ownParts); here++)
            {
                var weight = Hypergeometric(parts, failed, ownParts, here);
                total += weight;
                chances[failed] += weight * (own[here] + (1 - own[here]) * before[failed - here]);
            }

            // The weights add up to 1 but for rounding, which would make a certain loss look less than certain.
            chances[failed] /= total;
        }

        return chances;
    }
}
