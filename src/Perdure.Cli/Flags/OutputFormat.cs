namespace Perdure.Cli.Flags;

internal enum OutputFormat
{
    Table,
    Json,
    Csv,
    Markdown,
    Html,
    Prometheus,
}
