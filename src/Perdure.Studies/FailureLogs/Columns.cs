namespace Perdure.Studies.FailureLogs;

/// <summary>What a column means.</summary>
internal enum Role
{
    Serial,
    Model,
    Date,
    Failed,
    Censored,
    Count,
    Hours,
    EntryHours,
    Days,
    EntryDays,
    Start,
    End,
    FailureDate,
    DriveDays,
    Failures,
}

internal enum TableKind
{
    /// <summary>A row for each drive on each day.</summary>
    Daily,

    /// <summary>A row for each drive, with its age at the end.</summary>
    Ages,

    /// <summary>A row for each drive, with its first and last day.</summary>
    Dates,

    /// <summary>A row for each model, with its failures and drive-days.</summary>
    Totals,
}

/// <summary>Finds a table's columns by their names, in any case and with any spacing or punctuation.</summary>
internal sealed class Columns : IColumns
{
    public const string SmartHours = "smart_9_raw";

    private const string SeenStarts = "min_date first_date first_seen first_day entry_date";

    // The first name of each role is the one that --column takes; earlier names win.
    private static readonly Dictionary<Role, string[]> Names = new Dictionary<Role, string>
    {
        [Role.Serial] = "serial serial_number serial_no sn drive_id disk_id",
        [Role.Model] = "model model_short model_name model_number drive_model disk_model group",
        [Role.Date] = "date day",
        [Role.Failed] = "failed event failure fail is_failed has_failed status outcome state",
        [Role.Censored] = "censored is_censored",
        [Role.Count] = "count drive_count drives quantity qty",
        [Role.Hours] = "hours exit_hours power_on_hours poh age_hours lifetime_hours life_hours "
            + $"time_hours operating_hours hrs {SmartHours}",
        [Role.EntryHours] = "entry_hours start_hours entry_age_hours first_hours",
        [Role.Days] = "days exit_days age_days lifetime_days",
        [Role.EntryDays] = "entry_days start_days",
        [Role.Start] = "start start_date installed install_date installed_on installation_date "
            + $"date_installed deployed in_service {SeenStarts}",
        [Role.End] = "end end_date max_date last_date last_seen last_day exit_date removed "
            + "removed_on removal_date date_removed retired",
        [Role.FailureDate] = "failure_date first_fail fail_date failed_date failed_on failed_at date_failed",
        [Role.DriveDays] = "drive_days disk_days",
        [Role.Failures] = "failures drive_failures failure_count failed_drives",
    }.ToDictionary(pair => pair.Key, pair => pair.Value.Split(' '));

    private readonly int[] positions = new int[Names.Count];
    private readonly string[] keys;

    public Columns(string[] header, IReadOnlyDictionary<Role, string> chosen)
    {
        Header = header;
        keys = Array.ConvertAll(header, Key);
        var taken = chosen.Values.Select(Key).ToHashSet();
        foreach (var (role, names) in Names)
        {
            var wanted = chosen.TryGetValue(role, out var name)
                ? [Key(name)]
                : names.Select(Key).Where(key => !taken.Contains(key));
            positions[(int)role] = wanted.Select(key => Array.IndexOf(keys, key)).FirstOrDefault(position => position >= 0, -1);
        }

        Kind = chosen.Keys.All(Has) ? KindOfTable() : null;
    }

    public static IEnumerable<string> RoleNames => Names.Values.Select(names => names[0]);

    public string[] Header { get; }

    /// <summary>Null if the columns found are not enough for any kind.</summary>
    public TableKind? Kind { get; }

    public bool AreEnough => Kind is not null;

    public int Found => positions.Count(position => position >= 0);

    public bool HasEntryAge => Has(Role.EntryHours) || Has(Role.EntryDays);

    /// <summary>Whether the start date is when a log first saw the drive, not when it was installed.</summary>
    public bool StartIsFirstSight => SeenStarts.Split(' ').Any(name => Is(Role.Start, name));

    /// <summary>A name that is used and that heads two columns, if there is one.</summary>
    public string? Repeated => positions
        .Where(at => at >= 0 && Array.LastIndexOf(keys, keys[at]) != at)
        .Select(at => Header[at])
        .FirstOrDefault();

    /// <summary>The position of a role's column, or -1.</summary>
    public int this[Role role] => positions[(int)role];

    public static Role? ParseRole(string name) => Names
        .Where(pair => pair.Value.Any(known => Key(known) == Key(name)))
        .Select(pair => (Role?)pair.Key)
        .FirstOrDefault();

    public bool Has(Role role) => this[role] >= 0;

    public bool Is(Role role, string name) => Has(role) && keys[this[role]] == Key(name);

    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private TableKind? KindOfTable()
    {
        if (Has(Role.DriveDays) && Has(Role.Failures))
            return TableKind.Totals;
        var hasLives = Has(Role.Start) || Has(Role.EntryHours) || Has(Role.Count) || Has(Role.Days);
        if (Has(Role.Date) && Has(Role.Serial) && Has(Role.Failed) && !hasLives)
            return TableKind.Daily;

        // Ages count from installation, so without the age at first sight only the dates say how long a drive was watched.
        var needsDates = StartIsFirstSight && !HasEntryAge && Has(Role.End);
        var hasOutcome = Has(Role.Failed) || Has(Role.Censored) || Has(Role.Failures) || Has(Role.FailureDate);
        if ((Has(Role.Hours) || Has(Role.Days)) && hasOutcome && !needsDates)
            return TableKind.Ages;
        if (Has(Role.Start) && hasOutcome)
            return TableKind.Dates;
        return Has(Role.DriveDays) && Has(Role.Failed) ? TableKind.Totals : null;
    }
}
