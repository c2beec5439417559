using System.CommandLine;
using Perdure.Formats.Text;

namespace Perdure.Cli.Flags;

/// <summary>
/// Options whose text we read ourselves, so that they take the same spellings and give the same errors as scenario
/// keys.
/// </summary>
internal static class Flag
{
    public static Option<string> Create(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    /// <summary>The option's value, or null if it was not given.</summary>
    public static T? Read<T>(this ParseResult parsed, Option<string> option, Func<string, T> read)
        where T : struct
    {
        try
        {
            return parsed.GetValue(option) is { } text ? read(text) : null;
        }
        catch (ScenarioException error)
        {
            throw new InputException($"{option.Name}: {error.Problem} {error.Fix}".TrimEnd());
        }
    }

    /// <summary>The values of a repeatable option, in order.</summary>
    public static T[] ReadEach<T>(this ParseResult parsed, Option<string[]> option, Func<string, T> read)
    {
        try
        {
            return Array.ConvertAll(parsed.GetValue(option) ?? [], text => read(text));
        }
        catch (ScenarioException error)
        {
            throw error.At(option.Name);
        }
    }

    /// <summary>So many parts of a level, such as <c>rack=2</c>.</summary>
    public static FailedParts LevelAndCount(string text, int most) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } level, var count]
            ? new(level, (int)Units.Integer(count, 1, most))
            : throw new ScenarioException("", $"Expected level=count, not '{text}'.", "Try rack=1.");

    /// <summary>The member of an enumeration that the text names, in any case.</summary>
    public static T Choice<T>(string text)
        where T : struct, Enum
    {
        var names = Array.ConvertAll(Enum.GetNames<T>(), name => name.ToLowerInvariant());
        var index = Array.IndexOf(names, text.Trim().ToLowerInvariant());
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw new ScenarioException("", $"'{text}' is not one of the choices.", Spelling.Suggest(text, names));
    }
}
