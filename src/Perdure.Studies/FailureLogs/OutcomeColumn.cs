namespace Perdure.Studies.FailureLogs;

/// <summary>What the numbers in a column of outcomes stand for.</summary>
internal enum OutcomeCoding
{
    /// <summary>1 is yes and 0 is no, for all the drives of the row.</summary>
    ZeroOne,

    /// <summary>As R's survival package has it: 1 is censored, and 2 failed.</summary>
    OneTwo,

    /// <summary>How many of the row's drives failed.</summary>
    Counts,
}

/// <summary>One table's column of outcomes. A 1 can mean three things, and only the whole column tells which.</summary>
internal sealed class OutcomeColumn(Columns columns)
{
    private readonly HashSet<ModelTally> models = [];
    private (long Number, string Location)? largest;
    private string? firstFailedBatch;
    private bool sawZero, sawOther, exceedsCount, repeatsModel;

    public Role Role { get; } =
        columns.Has(Role.Failed) ? Role.Failed : columns.Has(Role.Censored) ? Role.Censored : Role.Failures;

    /// <summary>Whether some row says in so many words that its drive did not fail, so that a blank cannot mean that.</summary>
    public bool MarksSurvivors { get; set; }

    private string Heading => columns.Header[columns[Role]];

    private bool CouldCount =>
        columns.Has(Role.Count)
        && (Role == Role.Failures || columns.Is(Role.Failed, "failed") || columns.Is(Role.Failed, "failure"));

    /// <summary>Takes note of a row, whose outcome is this whole number or else something that is none.</summary>
    public void See(long? number, long drives, ModelTally model, Rows row)
    {
        repeatsModel |= !models.Add(model);
        sawOther |= number is null;
        sawZero |= number == 0;
        exceedsCount |= number > drives;
        if (number > (largest?.Number ?? 1))
            largest = (number.Value, row.Location);
        if (number == 1 && drives > 1)
            firstFailedBatch ??= row.Location;
    }

    /// <exception cref="ScenarioException">The numbers fit no coding, or two.</exception>
    public OutcomeCoding Coding()
    {
        if (Role == Role.Failures && CouldCount && !exceedsCount)
            return OutcomeCoding.Counts;
        if (largest is not var (number, location))
            return IsRowPerModel && firstFailedBatch is not null ? throw OneOrAll() : OutcomeCoding.ZeroOne;
        if (CouldCount && !exceedsCount)
            return OutcomeCoding.Counts;
        if (number == 2 && !sawZero && !sawOther && (columns.Is(Role.Failed, "status") || columns.Is(Role.Failed, "event")))
            return OutcomeCoding.OneTwo;
        throw new ScenarioException(
            "",
            $"'{number}' in column '{Heading}' does not say whether the drive failed.",
            "Write 1 for a failure and 0 for none. "
                + "To count the failures among a row's drives, give the columns count and failures.",
            location);
    }

    // A table of lifetimes has many rows to a model. With one each, it is more likely a table of totals.
    private bool IsRowPerModel => CouldCount && columns.Has(Role.Model) && !repeatsModel;

    private ScenarioException OneOrAll() => new(
        "",
        $"The 1 in column '{Heading}' could mean that one of the row's drives failed, or that all did.",
        $"Give --column failures={Heading} if it counts the failures, or head the column event if all failed.",
        firstFailedBatch);
}
