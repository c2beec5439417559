using Perdure.Studies.Assessments;

namespace Perdure.Studies;

/// <summary>The outcome of a search for the cheapest layout that meets a goal.</summary>
public sealed class Design
{
    internal Design(Goal goal, IReadOnlyList<Assessment> layouts, IReadOnlyList<SkippedLayout> skipped, bool isComplete)
    {
        Goal = goal;
        Layouts = layouts;
        Skipped = skipped;
        IsComplete = isComplete;
        Passing = [.. layouts.Where(layout => goal.Judge(layout) == Verdict.Met)];
    }

    /// <summary>What was asked for.</summary>
    public Goal Goal { get; }

    /// <summary>All that were solved, cheapest per usable byte first.</summary>
    public IReadOnlyList<Assessment> Layouts { get; }

    /// <summary>The layouts that could not be built or solved.</summary>
    public IReadOnlyList<SkippedLayout> Skipped { get; }

    /// <summary>False if the run was stopped, when a cheaper layout may have been missed.</summary>
    public bool IsComplete { get; }

    /// <summary>The layouts that meet the goal, cheapest first.</summary>
    public IReadOnlyList<Assessment> Passing { get; }

    /// <summary>The answer: the cheapest layout that meets the goal. Null if none is shown to.</summary>
    public Assessment? Cheapest => Passing is [var first, ..] ? first : null;

    /// <summary>The layout that comes closest to the goal. Null if some layout passes.</summary>
    public Assessment? NearestMiss =>
        Passing.Count > 0 ? null : Layouts.MinBy(layout => Goal.Checks(layout).Sum(check => check.Shortfall));

    /// <summary>Changes that each make the nearest miss pass.</summary>
    public IReadOnlyList<Remedy> Remedies { get; internal set; } = [];

    /// <summary>What was searched, and what the search assumed.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>
    /// Of the layouts within every limit but the nines: those that are safer, beyond the error, than every cheaper one.
    /// </summary>
    public IReadOnlyList<Assessment> Frontier
    {
        get
        {
            var frontier = new List<Assessment>();
            var byCost = Layouts
                .Where(layout => Goal.NinesOf(layout) is not null
                    && Goal.Checks(layout).All(check => check.Key == Goal.NinesKey || check.Verdict == Verdict.Met))
                .GroupBy(layout => layout.UnitCost);
            foreach (var same in byCost)
            {
                var safest = same.MaxBy(layout => Nines.Rank(Goal.NinesOf(layout)))!;
                if (frontier.Count == 0 || Goal.NinesOf(safest)?.Low > Goal.NinesOf(frontier[^1])?.High)
                    frontier.Add(safest);
            }

            return frontier;
        }
    }
}

/// <summary>A change that was tried, and with which a layout meets the goal.</summary>
/// <param name="Text">Such as "the drive repair time at 11h instead of 24h".</param>
/// <param name="Settings">The overrides to add to the layout's own.</param>
/// <param name="Changed">The layout with the change.</param>
public sealed record Remedy(string Text, IReadOnlyList<Setting> Settings, Assessment Changed)
{
    /// <summary>The overrides to add to the layout's own.</summary>
    public IReadOnlyList<Setting> Settings { get; } = ValueList.Of(Settings);
}

/// <summary>A layout that could not be built or solved.</summary>
/// <param name="Name">Such as "70+2".</param>
/// <param name="Reason">What evaluating it would throw.</param>
public sealed record SkippedLayout(string Name, ScenarioException Reason);
