using Perdure.Fitting.Fleets;
using Perdure.Studies.FailureLogs;

namespace Perdure.Studies.Fleets;

/// <summary>Numbers the parts of one level, or the slots, by the cells that name them, and counts them day by day.</summary>
internal sealed class Places
{
    private readonly Dictionary<byte[], int> numbers = new(BytesComparer.Instance);
    private readonly List<int> lastDayOf = [];
    private byte[] name = new byte[64];

    /// <summary>The different parts seen.</summary>
    public int Count => numbers.Count;

    /// <summary>The parts seen on each day, added up. It takes the rows of a day to come together.</summary>
    public long PartDays { get; private set; }

    /// <summary>
    /// The row's part, or <see cref="FleetLevel.Unknown"/> if a cell is blank. Case and leading zeros mean nothing.
    /// </summary>
    public int Find(Rows row, int[] columns, int day)
    {
        var length = 0;
        foreach (var column in columns)
        {
            var cell = Canonical(row[column]);
            if (cell.IsEmpty || cell.Length <= 4 && !char.IsAsciiDigit((char)cell[0]) && Outcome.IsMissing(Rows.Decode(cell)))
                return FleetLevel.Unknown;
            if (length + cell.Length >= name.Length)
                Array.Resize(ref name, 2 * (length + cell.Length));
            foreach (var letter in cell)
                name[length++] = char.IsAsciiLetterUpper((char)letter) ? (byte)(letter | 0x20) : letter;
            name[length++] = 0;
        }

        if (length == 0)
            return FleetLevel.Unknown;
        var lookup = numbers.GetAlternateLookup<ReadOnlySpan<byte>>();
        if (!lookup.TryGetValue(name.AsSpan(0, length), out var number))
        {
            lookup[name.AsSpan(0, length)] = number = numbers.Count;
            lastDayOf.Add(-1);
        }

        PartDays += lastDayOf[number] == day ? 0 : 1;
        lastDayOf[number] = day;
        return number;
    }

    // A spreadsheet turns 007 into 7, and a data frame with a blank in the column turns 7 into 7.0.
    private static ReadOnlySpan<byte> Canonical(ReadOnlySpan<byte> cell)
    {
        var whole = cell.EndsWith(".0"u8) ? cell[..^2] : cell;
        if (whole.IsEmpty || whole.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            return cell;
        return whole.TrimStart((byte)'0') is { IsEmpty: false } digits ? digits : "0"u8;
    }
}
