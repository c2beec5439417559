using Perdure.Formats;
using Perdure.Studies.Assessments;

namespace Perdure.Studies;

/// <summary>One of the systems of a comparison or a design, with the figures that decide it.</summary>
public sealed class Assessment
{
    internal Assessment(Choice choice, Result result, double iops)
    {
        Choice = choice;
        Result = result;
        Iops = iops;
    }

    internal Choice Choice { get; }

    /// <summary>Its durability, capacity and cost.</summary>
    public Result Result { get; }

    /// <summary>The most small requests a second that it serves when healthy; with copies, that the first does.</summary>
    public double Iops { get; }

    internal static string IopsNote { get; } =
        $"IOPS are the most small requests that the healthy drives can serve. Unless drive.access and workload say otherwise, "
            + $"they are 7,200 rpm disks and {Words.Percent(Workload.DefaultWriteFraction)} of the requests write.";

    /// <summary>What tells it from the others, such as "8+3".</summary>
    public string Name => Choice.Name;

    /// <summary>The whole scenario.</summary>
    public ScenarioDocument Document => Choice.Document;

    /// <summary>The overrides that make it from the scenario given.</summary>
    public IReadOnlyList<Setting> Settings => Choice.Settings;

    /// <summary>
    /// The annual nines, or null without a loss probability.
    /// Where only a bound is known, all but the low end are infinite.
    /// </summary>
    public Estimate? Nines => Assessments.Nines.Of(Result);

    /// <summary>Raw bytes, spares included, for each usable byte: the cost where there are no prices.</summary>
    public double RawPerUsable => 1 / Result.StorageEfficiency;

    /// <summary>
    /// What a usable byte costs, rounded so that equal costs tie. Only for ranking systems with the same prices.
    /// </summary>
    internal double UnitCost => Words.Rounded(
        Result.Cost > 0
            ? Result.CostPerUsableTerabyte ?? Result.Cost.Value / Result.StorageEfficiency / Result.DriveCount
            : RawPerUsable,
        9);

    /// <summary>Its name and its result, in one line.</summary>
    public override string ToString() => $"{Name}: {Result}";
}
