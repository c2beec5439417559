using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Perdure.Formats.Text;

namespace Perdure.Cli.Web;

/// <summary>Why a request gets no result, with its HTTP status.</summary>
internal sealed class Refusal(int status, string message, ScenarioException? cause = null) : Exception(message)
{
    public int Status => status;

    public static Refusal Of(Exception error) => error switch
    {
        Refusal refusal => refusal,
        ScenarioException invalid => new(StatusCodes.Status422UnprocessableEntity, invalid.Message, invalid),
        InputException => new(StatusCodes.Status422UnprocessableEntity, error.Message),
        BadHttpRequestException bad => new(bad.StatusCode, bad.Message),
        OperationCanceledException => new(
            StatusCodes.Status503ServiceUnavailable,
            "The run was stopped before it had anything to show. The command line can run for longer."),
        _ => new(StatusCodes.Status500InternalServerError, $"Perdure itself failed ({error.GetType().Name}: {error.Message})."),
    };

    public static Refusal Malformed(string message) => new(StatusCodes.Status400BadRequest, message);

    /// <summary>Writes <c>error</c> into an open object.</summary>
    public void Write(Utf8JsonWriter json) => json.WriteObject("error", this, _ =>
    {
        json.WriteNumber("status", status);
        json.WriteString("message", Message);
        json.WriteString("problem", cause is null ? Message : $"{cause.Problem} {cause.Fix}".TrimEnd());
        json.WriteString("key", cause?.Key is [_, ..] key ? key : null);
        json.WriteFigure(
            "line",
            cause?.Location?.Split(':') is [_, .., var last]
                && int.TryParse(last, NumberStyles.None, CultureInfo.InvariantCulture, out var line)
                ? line
                : null);
    });
}
