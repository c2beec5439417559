using System.Runtime.CompilerServices;

namespace Perdure;

/// <summary>Refuses null where a program passes it, and not where it would first be used.</summary>
internal static class Arguments
{
    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : class => value ?? throw new ArgumentNullException(name);

    public static T[] Items<T>(IEnumerable<T>? items, [CallerArgumentExpression(nameof(items))] string? name = null)
        where T : class => [.. NotNull(items, name).Select(item => item ?? throw new ArgumentNullException(name, "An item is null."))];

    public static T[] OneOrMore<T>(IEnumerable<T>? items, [CallerArgumentExpression(nameof(items))] string? name = null)
        where T : class => Items(items, name) is [_, ..] all ? all : throw new ArgumentException("Give at least one.", name);
}
