using Perdure.Formats.Results;

namespace Perdure.Formats;

/// <summary>Writes results as text.</summary>
public static class ResultExtensions
{
    /// <summary>The JSON that <c>perdure eval --format json</c> prints, without its last line break.</summary>
    public static string ToJson(this Result result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return ResultJson.Document(result, target: null, json => json.WriteNull(ResultJson.AdviceKey));
    }
}
