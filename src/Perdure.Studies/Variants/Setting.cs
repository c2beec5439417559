using Perdure.Formats;

namespace Perdure.Studies;

/// <summary>
/// One override of a scenario key, as <c>--set</c> and <see cref="ScenarioDocument.With(string, string)"/> take it.
/// </summary>
/// <param name="Key">Such as <c>drive.failure.afr</c>.</param>
/// <param name="Value">Such as <c>2%</c>.</param>
public readonly record struct Setting(string Key, string Value)
{
    /// <summary>The document with each setting applied in order.</summary>
    /// <exception cref="ScenarioException">A key does not exist, or a later setting undoes an earlier one.</exception>
    internal static ScenarioDocument Apply(ScenarioDocument document, IReadOnlyList<Setting> settings, string origin)
    {
        document = settings.Aggregate(document, (changed, setting) => changed.With(setting.Key, setting.Value, origin));
        foreach (var (key, value) in settings)
        {
            if (value is not ("null" or "~") && !document.Has(key))
            {
                throw new ScenarioException(
                    key,
                    "A key that is set after this one removes it.",
                    "Vary only one of them.",
                    origin);
            }
        }

        return document;
    }

    /// <summary>As <c>key=value</c>.</summary>
    public override string ToString() => $"{Key}={Value}";
}
