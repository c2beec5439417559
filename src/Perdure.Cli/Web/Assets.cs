using Perdure.Formats.Text;
using Perdure.Reporting.Html;

namespace Perdure.Cli.Web;

/// <summary>The page's files, which are part of the program. A path is only ever looked up in this table.</summary>
internal static class Assets
{
    private static readonly (string Scenario, string Title)[] Presets =
    [
        (Read("nas.yaml"), "Home NAS"),
        (Read("backup.yaml"), "NAS and backup"),
        (Read("shelf.yaml"), "RAID-6 shelf"),
        (Read("ceph.yaml"), "Ceph cluster"),
        (Read("vault.yaml"), "17+3 vault"),
        (Read("hraid.yaml"), "HRAID"),
    ];
    private static readonly string[] Modules =
        ["page.js", "api.js", "editor.js", "importing.js", "link.js", "results.js", "scenario.js"];

    private static readonly Dictionary<string, (string Type, string Text)> Files = new(
        Modules.Select(name => KeyValuePair.Create("/" + name, ("text/javascript", Read(name)))))
    {
        ["/"] = ("text/html", Read("index.html")),
        ["/icon.svg"] = ("image/svg+xml", Read("icon.svg")),
        ["/page.css"] = ("text/css", HtmlWriter.Styles + Read("page.css")),
        ["/report.js"] = ("text/javascript", HtmlWriter.Script),
        ["/page/presets"] = (
            Reply.Json,
            JsonOutput.Document(json => json.WriteObjects("presets", Presets, preset =>
            {
                json.WriteString("title", preset.Title);
                json.WriteString("scenario", preset.Scenario);
            }))),
    };

    public static (string Type, string Text)? Find(string path) => Files.TryGetValue(path, out var file) ? file : null;

    private static string Read(string name)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream(name)!;
        return TextDecoder.Read(stream, name, int.MaxValue).Text;
    }
}
