using System.Text.Json;
using Perdure.Formats;
using Perdure.Formats.Scenarios;
using Perdure.Formats.Text;

namespace Perdure.Cli.Web;

/// <summary>
/// Keeps the page's form in step with its YAML, so that the page needs no reader of its own.
/// A field is named by its scenario key.
/// </summary>
internal static class Form
{
    private const string Repair = "drive.repair", Errors = "drive.sector_errors", Scrub = Errors + ".scrub";

    /// <summary>
    /// Each field, and the keys that stand in its place. A field is locked by those that no value of it could replace.
    /// </summary>
    private static readonly (string Key, string[] LockedBy, string[] SetBy)[] Fields =
    [
        ("name", [], []),
        ("mission", [], []),
        ("code", ["groups", "pools"], []),
        ("topology.drives", ["groups", "topology.tree"], []),
        ("topology.nodes", ["groups", "topology.tree"], []),
        ("topology.racks", ["groups", "topology.tree"], []),
        ("placement.scheme", ["groups", "pools", "placement.groups"], []),
        ("placement.domain", ["groups", "pools"], []),
        ("drive.capacity", [], []),
        ("drive.failure.afr", [], ["drive.failure"]),
        (Repair, [], [Repair]),
        (Errors + ".bit_error_rate", [], [Errors + ".probability", Errors + ".write_error_probability", Errors + ".latent_rate"]),
        (Scrub, [], [Scrub]),
        ("node.failure.afr", ["groups"], ["node.failure"]),
        ("node.repair", ["groups"], ["node.repair"]),
    ];

    /// <summary>
    /// From <c>{scenario, edits: {key: value}}</c>: the scenario with the edits made, each field's value, and the first
    /// error.
    /// </summary>
    public static string Answer(JsonElement body, ServerOptions limits)
    {
        var text = body.TryGetProperty("scenario", out var given)
            ? given.Text()
            : throw Refusal.Malformed("The request has no 'scenario'.");
        JsonProperty[] edits = body.TryGetProperty("edits", out var map) && map.ValueKind == JsonValueKind.Object
            ? [.. map.EnumerateObject()]
            : [];
        if (!edits.All(edit => Fields.Any(field => field.Key == edit.Name)))
            throw Refusal.Malformed("An edit names no field of the form.");

        ScenarioDocument? document = null;
        Refusal? error = null;
        try
        {
            document = ScenarioDocument.Parse(text, "scenario.yaml");
            if (edits.Length > 0)
            {
                // Read again, so that errors give lines of the new text.
                text = edits
                    .Aggregate(document, (edited, edit) => Edit(edited, edit.Name, edit.Value.Text().Trim()))
                    .ToCommentedYaml();
                document = ScenarioDocument.Parse(text, "scenario.yaml");
            }

            Budget.Check(document, limits);
        }
        catch (ScenarioException invalid)
        {
            error = Refusal.Of(invalid);
        }

        return JsonOutput.Document(json =>
        {
            json.WriteString("scenario", text);
            json.WriteObject("fields", document, read => Array.ForEach(Fields, field =>
                json.WriteObject(field.Key, field.Key, key =>
                {
                    var isOfEachCopy = read.Has("copies") && key is not ("name" or "mission");
                    var value = Value(read, key);
                    var isLocked = isOfEachCopy || field.LockedBy.Any(other => read.Get(other) is not null);
                    json.WriteString("value", value ?? "");
                    json.WriteBoolean("locked", isLocked && value is null);
                    json.WriteBoolean(
                        "elsewhere",
                        value is null && (isLocked || field.SetBy.Any(other => read.Get(other) is not null)));
                })));
            error?.Write(json);
        });
    }

    private static string? Value(ScenarioDocument document, string key) => key switch
    {
        "code" when document.Get("code.outer") is { } outer => $"{outer} over {document.Get("code.inner")}",
        Scrub when document.Get(Scrub + ".period") is { } period => period,
        "name" => document.Get(key),
        _ when key.EndsWith(".repair", StringComparison.Ordinal)
            && (document.Get(key + ".time") ?? document.Get(key + ".bandwidth")) is { } quantity => quantity,
        _ => document.Get(key) is not ['{' or '[', ..] and var text ? text : null,
    };

    private static ScenarioDocument Edit(ScenarioDocument document, string key, string value)
    {
        ScenarioDocument With(ScenarioDocument edited, string path, string text) => edited.With(path, text, "the form");
        try
        {
            // A node that never fails has no repair either, and a drive with no errors nothing to scrub.
            var isWhole = key == "node.failure.afr"
                || key == Errors + ".bit_error_rate"
                    && (document.Get(Errors + ".probability")
                        ?? document.Get(Errors + ".write_error_probability")
                        ?? document.Get(Errors + ".latent_rate")) is null;
            if (value.Length == 0)
            {
                return Pruned(
                    With(
                        document,
                        !isWhole ? key : key.StartsWith(Errors, StringComparison.Ordinal) ? Errors : "node",
                        "null"),
                    key);
            }

            // These leave the section's other keys, such as the recovery or the distribution, as they are.
            if (key == Scrub && document.Get(Scrub + ".period") is not null)
                return With(document, Scrub + ".period", value);
            if (key == "code" && document.Get("code.outer") is not null && value.Split(" over ") is [var outer, var inner])
                return With(With(document, "code.outer", outer), "code.inner", inner);
            return With(
                document,
                key.EndsWith(".repair", StringComparison.Ordinal) && value[0] != '{'
                    ? Node.Join(key, RepairKeys.KeyFor(value) ?? "")
                    : key,
                value);
        }
        catch (ScenarioException error) when (error.Key.Length == 0)
        {
            throw new ScenarioException(key, error.Problem, error.Fix);
        }
    }

    private static ScenarioDocument Pruned(ScenarioDocument document, string key) =>
        key.LastIndexOf('.') is > 0 and var dot && document.Get(key[..dot]) == "{}"
            ? Pruned(document.With(key[..dot], "null"), key[..dot])
            : document;
}
