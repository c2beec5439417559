namespace Perdure;

/// <summary>Where among a result's pools its risk arises.</summary>
internal static class PoolRisks
{
    /// <summary>Whether the loss of this pool is none of the system's.</summary>
    public static bool IsExpendable(Scenario scenario, string name) =>
        scenario.Pools.Any(pool => pool.Name == name && pool.IsExpendable == true) && !scenario.Pools.Any(pool => pool.Needs.Contains(name));

    /// <summary>The riskiest first. Expendable pools come last, and before them those without a figure.</summary>
    public static IReadOnlyList<NamedResult> Ranked(Result result) =>
    [
        .. result.Pools
            .OrderBy(pool => IsExpendable(result.Scenario, pool.Name))
            .ThenByDescending(pool => pool.Result.LossProbability?.Value ?? -1)
            .ThenBy(pool => pool.Result.MttdlHours?.Value ?? double.PositiveInfinity),
    ];

    /// <summary>As <see cref="Ranked"/>, without the expendable pools and those whose risk is mostly that of a pool they need.</summary>
    public static IReadOnlyList<NamedResult> Sources(Result result)
    {
        var risks = result.Pools.ToDictionary(pool => pool.Name, pool => pool.Result.LossProbability?.Value);
        var borrowers = result.Scenario.Pools
            .Where(pool => pool.Needs.Any(needed => 2 * risks.GetValueOrDefault(needed) > risks.GetValueOrDefault(pool.Name)))
            .Select(pool => pool.Name)
            .ToHashSet();
        var counted = Ranked(result).Where(pool => !IsExpendable(result.Scenario, pool.Name)).ToList();

        // Pools that need each other all borrow.
        return counted.FindAll(pool => !borrowers.Contains(pool.Name)) is [_, ..] sources ? sources : counted;
    }
}
