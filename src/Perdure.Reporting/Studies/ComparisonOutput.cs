using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Studies;
using Perdure.Studies.Assessments;

namespace Perdure.Reporting.Studies;

/// <summary>A comparison for people, as JSON and as CSV.</summary>
internal static class ComparisonOutput
{
    public static Report Report(Comparison comparison) => new($"{Words.Count(comparison.Assessments.Count, "system")} compared")
    {
        Lead = Answer(comparison),
        Sections =
        [
            new() { Table = AssessmentOutput.Table(comparison.Assessments) },
            new("From the safest down")
            {
                Notes =
                    comparison.Assessments.Count > 2 ? [.. Neighbours(comparison).Where(IsKnown).Select(Sentence)] : [],
            },
            AssessmentOutput.LongRun(comparison.Assessments),
            new("Assumptions")
            {
                Detail = "the assumptions",
                Notes = [.. AssessmentOutput
                    .Notes(comparison.Assessments, result => result.Assumptions)
                    .Append(Assessment.IopsNote)],
            },
        ],
    };

    public static IEnumerable<string> Warnings(Comparison comparison)
    {
        var results = comparison.Assessments.Select(each => each.Result).ToArray();
        double[] sizes =
            [.. results.Select(result => result.UsableCapacity?.Bytes ?? result.DriveCount * result.StorageEfficiency)];
        if (results.DistinctBy(result => result.DriveCount).Count() > 1 && sizes.Max() > 1.1 * sizes.Min())
            yield return "The systems differ in size, and nines are for a whole system. Nines per object compare them fairly.";
        if (results.DistinctBy(result => result.Scenario.MissionHours).Count() > 1)
            yield return "The missions differ, so compare the annual nines and not the loss probabilities.";
        if (comparison.Assessments.Any(each => each.Result.Scenario.Codes.Any(code => code.Vdev != Vdev.None)))
        {
            yield return "The IOPS of RAID-Z and dRAID are overstated: "
                + "they spread each block over a group, which then reads about as fast as one drive.";
        }

        foreach (var warning in AssessmentOutput.Notes(comparison.Assessments, ResultWarnings.Of))
            yield return warning;
    }

    /// <summary>Writes the properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, Comparison comparison)
    {
        json.WriteBoolean("complete", comparison.IsComplete);
        json.WriteObjects("systems", comparison.Assessments, each => AssessmentOutput.Write(json, each));
        json.WriteObjects("differences", comparison.Differences.Where(IsKnown), difference =>
        {
            json.WriteString("safer", difference.Safer.Name);
            json.WriteString("other", difference.Other.Name);
            json.WriteFigure("nines", difference.Nines);
            json.WriteBoolean("within_error", difference.IsWithinError);
        });
        json.WriteStrings("warnings", Warnings(comparison));
    }

    public static Table Csv(Comparison comparison)
    {
        var ties = comparison.Differences
            .Where(difference => IsKnown(difference) && difference.IsWithinError)
            .SelectMany(tie => new[] { (tie.Safer.Name, Other: tie.Other.Name), (tie.Other.Name, Other: tie.Safer.Name) })
            .ToLookup(pair => pair.Name, pair => pair.Other);
        return AssessmentOutput.Csv(comparison.Assessments, ("within_error_of", each => string.Join("; ", ties[each.Name])));
    }

    private static bool IsKnown(Difference difference) => difference is { Safer.Nines: not null, Other.Nines: not null };

    private static IEnumerable<Difference> Neighbours(Comparison comparison) =>
        comparison.Ranked.Zip(comparison.Ranked.Skip(1), (safer, other) => new Difference(safer, other));

    private static string Answer(Comparison comparison)
    {
        var ranked = comparison.Ranked;
        var end = comparison.IsComplete ? "" : " The run was interrupted, so the comparison is incomplete.";
        Difference[] rivals = [.. ranked.Skip(1).Select(other => new Difference(ranked[0], other))];
        if (rivals.Length == 0 || !Array.TrueForAll(rivals, IsKnown))
            return "The systems are not ranked, since that needs the loss probability of each." + end;
        if (rivals.Length > 1 && Array.Find(rivals, rival => rival.Doubt is not null) is { } doubted)
            return $"{ranked[0].Name} looks the safest. {Sentence(doubted)}{end}";
        var ties = Array.FindAll(rivals, rival => rival.IsWithinError);
        var answer = rivals.Length == 1 ? Sentence(rivals[0])
            : ties.Length == 0 ? $"{ranked[0].Name} is the safest, at {Nines.Text(ranked[0].Nines)} nines a year."
            : $"{Words.List(ties.Select(tie => tie.Other.Name).Prepend(ranked[0].Name))} are the safest"
                + (Array.TrueForAll(ties, tie => tie.IsEqual)
                    ? ", and equally so."
                    : "; the difference between them is within the error.");
        return answer + end;
    }

    private static string Sentence(Difference difference)
    {
        var safer = difference.Safer.Name;
        var other = difference.Other.Name;
        return difference switch
        {
            { Doubt: { } doubt } => $"There is no verdict between {safer} and {other}. {doubt.Reason}",
            { IsEqual: true } => $"{safer} and {other} are equally safe.",
            { IsWithinError: true } => $"The difference between {safer} and {other} is within the error.",
            { Nines: >= 0.01 and var nines } => $"{safer} has {Nines.Hundredths(nines)} more nines than {other}, "
                + $"which is {Figures.Large(Math.Pow(10, nines), nines < 0.1 ? 3 : 2)} times as likely to lose data in a year.",
            { Nines: { } nines } => $"{safer} is safer than {other}, but only by {Words.Percent(Math.Pow(10, nines) - 1, 2)}.",
            _ => $"{safer} is safer than {other}.",
        };
    }
}
