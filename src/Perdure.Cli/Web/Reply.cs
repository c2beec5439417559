using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Perdure.Formats.Text;

namespace Perdure.Cli.Web;

/// <summary>The answer to one request: a single document, or a stream of JSON lines that ends in a result or an error.</summary>
internal sealed class Reply(HttpContext context)
{
    public const string Json = "application/json", JsonLines = "application/x-ndjson";

    public bool IsStream { get; private set; }

    public Task SendAsync(int status, string type, string text)
    {
        var response = context.Response;
        var bytes = Encoding.UTF8.GetBytes(text);
        response.StatusCode = status;
        response.ContentType = type + "; charset=utf-8";
        response.ContentLength = bytes.Length;
        return response.Body.WriteAsync(bytes, context.RequestAborted).AsTask();
    }

    /// <summary>Turns the reply into a stream, if the client asked for one.</summary>
    public void StreamIfAsked()
    {
        if (IsStream = context.Request.Headers.Accept.ToString().Contains(JsonLines, StringComparison.OrdinalIgnoreCase))
            context.Response.ContentType = JsonLines;
    }

    public async Task SendLineAsync(Action<Utf8JsonWriter> writeProperties)
    {
        var body = context.Response.BodyWriter;
        using (var json = new Utf8JsonWriter(body))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        await body.WriteAsync("\n"u8.ToArray(), context.RequestAborted);
    }

    public Task SendResultAsync(string type, string text, string[] warnings) => !IsStream
        ? SendAsync(StatusCodes.Status200OK, type, text)
        : SendLineAsync(json =>
        {
            json.WritePropertyName("result");
            if (type == Json)
                JsonElement.Parse(text).WriteTo(json);
            else
                json.WriteStringValue(text);
            json.WriteStrings("warnings", warnings);
        });

    public Task RefuseAsync(Refusal refusal)
    {
        if (IsStream)
            return SendLineAsync(refusal.Write);
        return SendAsync(refusal.Status, Json, JsonOutput.Document(refusal.Write) + "\n");
    }
}
