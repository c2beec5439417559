using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;

namespace Perdure;

/// <summary>
/// A record's own <c>ToString</c> shows only its public properties, so systems that differ in the others would print alike.
/// This shows all that are set, and leaves out the rest.
/// </summary>
internal static class Printed
{
    private const DynamicallyAccessedMemberTypes Properties =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.NonPublicProperties;

    private const string NothingSet = " { }";

    /// <param name="record">What to print.</param>
    /// <param name="except">The properties that only repeat others.</param>
    public static string Of<[DynamicallyAccessedMembers(Properties)] T>(T record, params string[] except)
    {
        var shown =
            from property in typeof(T).GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            where property.CanWrite && !except.Contains(property.Name)
            let value = property.GetValue(record)
            where value is not (null or ICollection { Count: 0 }) && !(value is false && property.PropertyType == typeof(bool))
            let text = Value(value)
            where value is string || !text.EndsWith(value.GetType().Name + NothingSet, StringComparison.Ordinal)
            select $"{property.Name} = {text}";
        return typeof(T).Name + (string.Join(", ", shown) is [_, ..] members ? $" {{ {members} }}" : NothingSet);
    }

    public static string Value(object? value) => value switch
    {
        IDictionary map => $"{{{string.Join(", ", map.Keys.Cast<object>().Select(key => $"{key}: {Value(map[key])}"))}}}",
        IEnumerable list and not string => $"[{string.Join(", ", list.Cast<object>().Select(Value))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
