using Perdure.Fitting;
using Perdure.Formats.Text;

namespace Perdure.Studies.FailureLogs;

/// <summary>What the tables read so far add up to: the models, and the rows that were left out.</summary>
internal sealed class Tally(LogOptions options)
{
    /// <summary>The one group of a table that names no models.</summary>
    public const string AllDrives = "all";

    private const int MostModels = 100_000;

    private readonly Dictionary<string, ModelTally> models = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, SkippedRows> skipped = [];

    public DateCells Dates { get; } = new(options.DayFirst);

    public NumberCells Numbers { get; } = new(options.DecimalComma);

    public List<string> Notes { get; } = [];

    public IEnumerable<ModelTally> Models => models.Values;

    public IEnumerable<SkippedRows> Skipped => skipped.Values;

    /// <summary>Skipped rows that could not be understood, as against those that add nothing.</summary>
    public long Unreadable { get; private set; }

    /// <summary>The row's model. Names that differ only in case or spacing are one.</summary>
    public ModelTally Model(Rows row, Columns columns)
    {
        if (!System.Text.Unicode.Utf8.IsValid(row[columns[Role.Model]]))
            Note("Some model names are not UTF-8, and are read as Windows-1252. If they look wrong, save the file as UTF-8.");
        var words = row.Text(columns[Role.Model]).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var name = words.Length > 0 ? string.Join(' ', words) : columns.Has(Role.Model) ? "(no model)" : AllDrives;
        var key = name.Replace(" ", "");
        if (models.TryGetValue(key, out var model))
            return model;
        return models.Count < MostModels
            ? models[key] = new(name)
            : throw new ScenarioException(
                "",
                $"There are more than {Words.Count(MostModels)} models.",
                "Name the right column with --column model=NAME.",
                row.Location);
    }

    /// <summary>Counts rows that add nothing, such as repeats.</summary>
    public void Skip(string reason, Func<string> example, long rows = 1)
    {
        if (!skipped.TryGetValue(reason, out var entry))
            skipped[reason] = entry = new(reason, example());
        entry.Rows += rows;
    }

    /// <summary>Counts a row that cannot be understood, and quotes the cell at fault if there is one.</summary>
    public void Reject(Rows row, string reason, int column = -1)
    {
        Unreadable++;
        Skip(reason, () => row[column].IsEmpty ? row.Location : $"{row.Location}, '{SafeText.Shorten(row.Text(column))}'");
    }

    /// <summary>Refuses a table most of whose rows were rejected.</summary>
    public void CheckUsable(long rows, long rejected, string file)
    {
        if (2 * rejected <= rows)
            return;
        var worst = Skipped.MaxBy(entry => entry.Rows)!;
        throw new ScenarioException(
            "",
            $"{Words.Count(rejected)} of {Words.Count(rows, "row")} cannot be used, "
                + $"mostly because {worst.Reason} ({worst.First}).",
            location: file);
    }

    /// <summary>As <see cref="Outcome.IsFailure"/>, with a note where the word needs one.</summary>
    public bool? IsFailure(string text, bool asksCensored = false)
    {
        if (Outcome.IsReplacement(text))
            Note("A drive that was replaced or returned counts as failed. Mark one that was retired in health as retired.");
        return Outcome.IsFailure(text, asksCensored);
    }

    public void Note(string note)
    {
        if (!Notes.Contains(note))
            Notes.Add(note);
    }
}

/// <summary>Rows left out for one reason, and where the first was.</summary>
internal sealed class SkippedRows(string reason, string first)
{
    public string Reason => reason;

    public string First => first;

    public long Rows { get; set; }

    public override string ToString() => $"{Words.Count(Rows, "row")} skipped: {reason} (first: {first}).";
}

/// <summary>The sums for one model.</summary>
internal sealed class ModelTally(string name)
{
    private readonly List<Spell> spells = [], relativeSpells = [];
    private long failures;
    private double hours;

    public long? Drives { get; set; } = 0;

    public bool HasTime => hours > 0;

    public long Failures => failures;

    public double Hours => hours;

    public string Name => name;

    /// <summary>Adds running time of unknown age.</summary>
    public void Add(long failed, double driveHours) => (failures, hours) = (failures + failed, hours + driveHours);

    /// <param name="spell">One of no length counts towards the failures alone.</param>
    /// <param name="isRelative">As <see cref="FieldData.AgesAreRelative"/>.</param>
    public void Add(Spell spell, bool isRelative = false)
    {
        Add(spell.Failed ? spell.Count : 0, spell.Count * (spell.ExitHours - spell.EntryHours));
        if (spell.ExitHours > spell.EntryHours)
            (isRelative ? relativeSpells : spells).Add(spell);
    }

    /// <summary>Relative ages are used only where there are no true ones, since the two do not mix.</summary>
    public FieldData ToData() => new(name, Drives, new(failures, hours / 24))
    {
        Spells = spells.Count > 0 ? spells : relativeSpells,
        AgesAreRelative = spells.Count == 0 && relativeSpells.Count > 0,
    };
}
