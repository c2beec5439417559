using Perdure.Fitting;
using Perdure.Formats.Text;
using Perdure.Studies.FailureLogs;

namespace Perdure.Studies;

/// <summary>The estimates from some failure logs.</summary>
public sealed class FitResult
{
    internal FitResult(FailureLog log, IReadOnlyList<ModelFit> fits)
    {
        Log = log;
        Fits = fits;
        Models = [.. fits.Select(fit => new DriveFit(fit))];
    }

    /// <summary>The models asked for, in falling order of drive-days.</summary>
    public IReadOnlyList<DriveFit> Models { get; }

    /// <summary>The failures per drive-year of all those together.</summary>
    public Estimate Afr => Total.Afr;

    /// <summary>The rows that were left out, with a sentence for each reason.</summary>
    public IReadOnlyList<string> Skipped => [.. Log.Skipped.Select(skipped => skipped.ToString())];

    /// <summary>What was assumed in reading the logs.</summary>
    public IReadOnlyList<string> Assumptions => Log.Notes;

    /// <summary>What was read.</summary>
    internal FailureLog Log { get; }

    /// <summary>With every series that a chart needs.</summary>
    internal IReadOnlyList<ModelFit> Fits { get; }

    internal FailureCount Total => new(Fits.Sum(fit => fit.Data.Count.Failures), Fits.Sum(fit => fit.Data.Count.DriveDays));

    /// <summary>Null if the log does not give it for every model.</summary>
    internal long? Drives => Fits.All(fit => fit.Data.Drives is not null) ? Fits.Sum(fit => fit.Data.Drives) : null;

    /// <summary>
    /// Fits the models with these names or, failing that, with these words in their names; all if none is given.
    /// </summary>
    internal static FitResult Of(FailureLog log, IReadOnlyList<string> names, CancellationToken cancellation = default)
    {
        var chosen = names.SelectMany(name => Named(log, name)).ToHashSet(ReferenceEqualityComparer.Instance);
        return new(log, [.. log.Models
            .Where(model => names.Count == 0 || chosen.Contains(model))
            .AsParallel().AsOrdered().WithCancellation(cancellation)
            .Select(model => new ModelFit(model))]);
    }

    private static List<FieldData> Named(FailureLog log, string name)
    {
        static string Key(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))).ToUpperInvariant();
        var found = log.Models.Where(model => Key(model.Name) == Key(name)).ToList();
        if (found.Count == 0)
            found = [.. log.Models.Where(model => Key(model.Name).Contains(Key(name), StringComparison.Ordinal))];
        return found.Count > 0
            ? found
            : throw new InputException($"The logs have no model '{name}'. "
                + (Spelling.Nearest(name, log.Models.Select(model => model.Name)) is { } nearest
                    ? $"Did you mean {nearest}?"
                    : $"The commonest are {Words.List(log.Models.Take(5).Select(model => model.Name))}."));
    }
}
