using System.Diagnostics.CodeAnalysis;

namespace Perdure;

/// <summary>A length of time. A day is 24 hours, and a year 8,760. The default is zero.</summary>
public readonly record struct Duration : IComparable<Duration>
{
    internal const double HoursPerYear = 8760;
    internal const double SecondsPerHour = 3600;

    private Duration(double hours) => Hours = hours;

    /// <summary>The length in hours.</summary>
    public double Hours { get; }

    /// <summary>The length in days.</summary>
    public double Days => Hours / 24;

    /// <summary>The length in years.</summary>
    public double Years => Hours / HoursPerYear;

    /// <summary>A duration of so many minutes.</summary>
    public static Duration FromMinutes(double minutes) => new(minutes / 60);

    /// <summary>A duration of so many hours.</summary>
    public static Duration FromHours(double hours) => new(hours);

    /// <summary>A duration of so many 24-hour days.</summary>
    public static Duration FromDays(double days) => new(days * 24);

    /// <summary>A duration of so many 8,760-hour years.</summary>
    public static Duration FromYears(double years) => new(years * HoursPerYear);

    /// <summary>Reads a time as a scenario spells it, such as <c>30min</c>, <c>6.5d</c> or <c>1e6 hours</c>, in any culture.</summary>
    /// <exception cref="ScenarioException">The text is no such quantity, has no unit, or is negative.</exception>
    public static Duration Parse(string text) => Units.Time(Arguments.NotNull(text));

    /// <summary>As <see cref="Parse"/>, but gives false and zero for null or for text that cannot be read.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out Duration result) => Units.TryRead(text, Parse, out result);

    /// <summary>The sum.</summary>
    public static Duration operator +(Duration left, Duration right) => new(left.Hours + right.Hours);

    /// <summary>The difference, which may be negative.</summary>
    public static Duration operator -(Duration left, Duration right) => new(left.Hours - right.Hours);

    /// <summary>So many times the duration.</summary>
    public static Duration operator *(Duration left, double right) => new(left.Hours * right);

    /// <summary>So many times the duration.</summary>
    public static Duration operator *(double left, Duration right) => right * left;

    /// <summary>One of so many equal parts of the duration.</summary>
    public static Duration operator /(Duration left, double right) => new(left.Hours / right);

    /// <summary>How many times the second fits into the first.</summary>
    public static double operator /(Duration left, Duration right) => left.Hours / right.Hours;

    /// <summary>Whether the first is shorter.</summary>
    public static bool operator <(Duration left, Duration right) => left.Hours < right.Hours;

    /// <summary>Whether the first is longer.</summary>
    public static bool operator >(Duration left, Duration right) => left.Hours > right.Hours;

    /// <summary>Whether the first is shorter or equal.</summary>
    public static bool operator <=(Duration left, Duration right) => left.Hours <= right.Hours;

    /// <summary>Whether the first is longer or equal.</summary>
    public static bool operator >=(Duration left, Duration right) => left.Hours >= right.Hours;

    /// <summary>Orders them with the shorter first.</summary>
    public int CompareTo(Duration other) => Hours.CompareTo(other.Hours);

    /// <summary>The duration to three digits, in the unit that reads best, such as "6.5 days".</summary>
    // Without the comma between thousands, which Parse refuses as ambiguous.
    public override string ToString() => Words.Time(Hours).Replace(",", "");
}
