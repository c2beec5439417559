namespace Perdure.Studies.FailureLogs;

/// <summary>The days on which a drive reported, as runs, so that its size follows the gaps and not the days.</summary>
internal struct DaySet
{
    // The latest run is held inline: nearly every day added extends it.
    private int start, end;
    private List<(int Start, int End)>? earlier;

    /// <summary>The latest day.</summary>
    public readonly int Last => end - 1;

    public readonly bool IsSingleDay => earlier is not { Count: > 0 } && end - start == 1;

    /// <summary>In rising order, each from its first day to the day after its last.</summary>
    public readonly List<(int Start, int End)> Runs => [.. earlier ?? [], (start, end)];

    /// <summary>Adds a day, in any order. False if it was there already.</summary>
    public bool Add(int day)
    {
        if (day == end)
        {
            end++;
            return true;
        }

        if (day > end)
        {
            if (end > 0)
                (earlier ??= []).Add((start, end));
            start = day;
            end = day + 1;
            return true;
        }

        return day < start && AddEarlier(day);
    }

    private bool AddEarlier(int day)
    {
        var runs = earlier ??= [];
        var at = ~runs.BinarySearch((day, int.MaxValue));
        if (at > 0 && day < runs[at - 1].End)
            return false;

        runs.Add((start, end));
        runs.Insert(at, (day, day + 1));
        for (var i = at + 1; i >= Math.Max(at, 1); i--)
        {
            if (runs[i - 1].End != runs[i].Start)
                continue;
            runs[i - 1] = (runs[i - 1].Start, runs[i].End);
            runs.RemoveAt(i);
        }

        (start, end) = runs[^1];
        runs.RemoveAt(runs.Count - 1);
        return true;
    }
}
