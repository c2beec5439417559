using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Perdure.Cli.Web;

/// <summary>Reads a request's JSON, within limits of size and time.</summary>
internal static class RequestBody
{
    public const int MostBytes = 32_000_000, MostScenarioBytes = 4_000_000;

    private static readonly TimeSpan LongestUpload = TimeSpan.FromSeconds(20);

    /// <summary>Refuses what the headers alone rule out, so that it takes nobody's turn.</summary>
    public static void CheckHeaders(HttpContext context, int mostBytes)
    {
        // No form on another site can send this type without the browser asking first.
        if (!context.Request.HasJsonContentType())
            throw new Refusal(StatusCodes.Status415UnsupportedMediaType, "Send JSON, with Content-Type: application/json.");
        if (context.Request.ContentLength > mostBytes)
            throw TooLarge(mostBytes);
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = mostBytes;
    }

    public static async Task<JsonElement> ReadAsync(HttpContext context, int mostBytes)
    {
        using var deadline = new CancellationTokenSource(LongestUpload);
        using var bytes = new MemoryStream((int)(context.Request.ContentLength ?? 0));
        try
        {
            await context.Request.Body.CopyToAsync(bytes, deadline.Token);
            var json = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
            var body = JsonElement.Parse(
                json.StartsWith("\uFEFF"u8) ? json[3..] : json,
                new() { AllowDuplicateProperties = false });

            // Broken UTF-8 and half surrogates pass the parser, and would fail wherever the text is first read.
            if (!System.Text.Unicode.Utf8.IsValid(json))
                throw Refusal.Malformed("The body is not in UTF-8.");
            using var check = new Utf8JsonWriter(Stream.Null);
            body.WriteTo(check);
            return body.ValueKind == JsonValueKind.Object ? body : throw Refusal.Malformed("Expected a JSON object.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Refusal.Malformed($"The body is not valid JSON: {error.Message}");
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw TooLarge(mostBytes);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            throw new Refusal(
                StatusCodes.Status408RequestTimeout,
                $"The body took more than {Words.Time(LongestUpload.TotalHours)} to arrive.");
        }
    }

    /// <summary>A string as it is, and anything else as JSON.</summary>
    public static string Text(this JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private static Refusal TooLarge(int mostBytes) => new(
        StatusCodes.Status413PayloadTooLarge,
        $"The request is larger than the server's limit of {Words.Size(mostBytes)}. "
            + "The command line takes larger files.");
}
