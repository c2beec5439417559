namespace Perdure;

/// <summary>The warnings that stand in place of figures which are missing for want of any risk.</summary>
internal static class TooSafe
{
    /// <summary>Beyond these, underflow could have touched a figure.</summary>
    public const double SmallestProbability = 1e-250, LongestHours = 1e250;

    public const string CannotLose = "No failure in this scenario exposes data, so it has no MTTDL.";

    public static string TooUnlikely { get; } =
        $"The loss probability is below {Words.Number(SmallestProbability)}, too small to give.";

    public static string TooLong { get; } =
        $"The MTTDL is beyond {Words.Number(LongestHours)} hours, so neither it nor the amount lost is given.";

    public static bool IsSaidBy(string warning) => warning == TooUnlikely || warning == TooLong || warning == CannotLose;
}
