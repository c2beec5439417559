using System.Diagnostics.CodeAnalysis;

namespace Perdure;

/// <summary>An amount of data. The default is zero.</summary>
public readonly record struct DataSize : IComparable<DataSize>
{
    internal const double BytesPerTerabyte = 1e12;

    private DataSize(double bytes) => Bytes = bytes;

    /// <summary>The amount in bytes.</summary>
    public double Bytes { get; }

    /// <summary>The amount in terabytes of 10^12 bytes.</summary>
    public double Terabytes => Bytes / BytesPerTerabyte;

    /// <summary>So many bytes.</summary>
    public static DataSize FromBytes(double bytes) => new(bytes);

    /// <summary>So many terabytes of 10^12 bytes.</summary>
    public static DataSize FromTerabytes(double terabytes) => new(terabytes * BytesPerTerabyte);

    /// <summary>Reads a size as a scenario spells it, such as <c>12TB</c> or <c>10.9 TiB</c>, in any culture.</summary>
    /// <exception cref="ScenarioException">The text is no such quantity, has no unit, or is negative.</exception>
    public static DataSize Parse(string text) => Units.Size(Arguments.NotNull(text));

    /// <summary>As <see cref="Parse"/>, but gives false and zero for null or for text that cannot be read.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out DataSize result) => Units.TryRead(text, Parse, out result);

    /// <summary>The sum.</summary>
    public static DataSize operator +(DataSize left, DataSize right) => new(left.Bytes + right.Bytes);

    /// <summary>The difference, which may be negative.</summary>
    public static DataSize operator -(DataSize left, DataSize right) => new(left.Bytes - right.Bytes);

    /// <summary>So many times the amount.</summary>
    public static DataSize operator *(DataSize left, double right) => new(left.Bytes * right);

    /// <summary>So many times the amount.</summary>
    public static DataSize operator *(double left, DataSize right) => right * left;

    /// <summary>One of so many equal parts of the amount.</summary>
    public static DataSize operator /(DataSize left, double right) => new(left.Bytes / right);

    /// <summary>How many times the second fits into the first.</summary>
    public static double operator /(DataSize left, DataSize right) => left.Bytes / right.Bytes;

    /// <summary>Whether the first is smaller.</summary>
    public static bool operator <(DataSize left, DataSize right) => left.Bytes < right.Bytes;

    /// <summary>Whether the first is larger.</summary>
    public static bool operator >(DataSize left, DataSize right) => left.Bytes > right.Bytes;

    /// <summary>Whether the first is smaller or equal.</summary>
    public static bool operator <=(DataSize left, DataSize right) => left.Bytes <= right.Bytes;

    /// <summary>Whether the first is larger or equal.</summary>
    public static bool operator >=(DataSize left, DataSize right) => left.Bytes >= right.Bytes;

    /// <summary>Orders them with the smaller first.</summary>
    public int CompareTo(DataSize other) => Bytes.CompareTo(other.Bytes);

    /// <summary>The amount to three digits, in the decimal unit that reads best, such as "12 TB".</summary>
    public override string ToString() => Words.Size(Bytes).Replace(",", "");
}
