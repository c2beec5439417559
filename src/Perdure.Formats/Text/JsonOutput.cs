using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace Perdure.Formats.Text;

/// <summary>The conventions that every JSON output shares.</summary>
internal static class JsonOutput
{
    /// <summary>Rises when a key is removed or changes its meaning; new keys leave it alone.</summary>
    public const int Version = 1;

    private static readonly JsonWriterOptions Options = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.BasicLatin),
    };

    /// <summary>An indented object that starts with its version, followed by these properties.</summary>
    public static string Document(Action<Utf8JsonWriter> writeProperties)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            writeProperties(json);
            json.WriteEndObject();
        }

        // The encoder keeps the text safe inside HTML, but also hides the plus of every code and each apostrophe.
        var text = Encoding.UTF8.GetString(buffer.WrittenSpan);
        return string.Join(@"\\", text.Split(@"\\").Select(part => part.Replace(@"\u002B", "+").Replace(@"\u0027", "'")));
    }

    /// <summary>A member of an enumeration, as JSON and CSV spell it.</summary>
    public static string Name(Enum member) => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString());

    /// <summary>Writes <c>{value, low, high}</c>, or null.</summary>
    public static void WriteEstimate(this Utf8JsonWriter json, string name, Estimate? estimate)
    {
        if (estimate is not var (value, low, high))
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        json.WriteFigure("value", value);
        json.WriteFigure("low", low);
        json.WriteFigure("high", high);
        json.WriteEndObject();
    }

    /// <summary>Writes a number, or null for one that is missing or infinite.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, string name, double? figure)
    {
        if (figure is { } value && double.IsFinite(value))
            json.WriteNumber(name, value);
        else
            json.WriteNull(name);
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
            json.WriteStringValue(item);
        json.WriteEndArray();
    }

    /// <summary>Writes an object with the value's properties, or null.</summary>
    public static void WriteObject<T>(this Utf8JsonWriter json, string name, T? value, Action<T> writeProperties)
        where T : class
    {
        if (value is null)
            json.WriteNull(name);
        else
            json.WriteMap(name, [value], writeProperties);
    }

    /// <summary>Writes one object, to which each item adds its properties.</summary>
    public static void WriteMap<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeProperties)
    {
        json.WriteStartObject(name);
        foreach (var item in items)
            writeProperties(item);
        json.WriteEndObject();
    }

    /// <summary>Writes an array with one object for each item.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeProperties)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeProperties(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
