using System.Globalization;
using System.Text.Json;

namespace Perdure.Formats.Importing.Common;

/// <summary>
/// A value in a tool's JSON.
/// What is absent or of another kind reads as nothing, since every release writes different keys.
/// </summary>
internal readonly record struct Dump(JsonElement Element, string Key = "")
{
    public bool Exists => Element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public bool IsList => Element.ValueKind == JsonValueKind.Array;

    public IEnumerable<Dump> Items => IsList ? Element.EnumerateArray().Select(item => new Dump(item)) : [];

    /// <summary>The values of an object, each with its <see cref="Key"/>.</summary>
    public IEnumerable<Dump> Values => Element.ValueKind == JsonValueKind.Object
        ? Element.EnumerateObject().Select(property => new Dump(property.Value, property.Name))
        : [];

    public string? Text => Element.ValueKind switch
    {
        JsonValueKind.String => Element.GetString() is { Length: > 0 } text ? text : null,
        JsonValueKind.Number => Element.GetRawText(),
        _ => null,
    };

    /// <summary>True or false, which some tools write as 1 or 0.</summary>
    public bool? Flag => Element.ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => Number is { } number ? number != 0 : null,
    };

    /// <summary>A number, written as one or as text.</summary>
    public double? Number => (Element.ValueKind == JsonValueKind.Number
        ? Element.TryGetDouble(out var number)
        : double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out number))
        && Math.Abs(number) < 1e21 ? number : null;

    /// <exception cref="InvalidDataException">It is absent, or not a whole number.</exception>
    public int Integer => Number is >= int.MinValue and <= int.MaxValue and var number && double.IsInteger(number)
        ? (int)number
        : throw Missing();

    /// <exception cref="InvalidDataException">It is absent.</exception>
    public string Name => Text ?? throw Missing();

    public Dump this[string key] =>
        new(Element.ValueKind == JsonValueKind.Object && Element.TryGetProperty(key, out var value) ? value : default, key);

    /// <summary>This value, or else another spelling of it.</summary>
    public Dump Or(Dump other) => Exists ? this : other;

    private InvalidDataException Missing() =>
        new(Key.Length > 0 ? $"'{Key}' is missing or cannot be right" : "a list holds something that cannot be right");
}
