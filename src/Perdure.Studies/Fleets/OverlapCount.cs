namespace Perdure.Studies;

/// <summary>How often so many failures fell within one window in one part of a level.</summary>
/// <param name="Level">Such as "node".</param>
/// <param name="Window">How close they must be.</param>
/// <param name="Failures">From 2 up.</param>
/// <param name="Observed">In the log.</param>
/// <param name="Independent">The mean if the times and the parts were uniform. Null without the number of parts.</param>
/// <param name="Shuffled">The mean if the log's places were dealt to its times at random.</param>
/// <param name="Fitted">The mean under the fit. Null without the number of parts.</param>
public sealed record OverlapCount(
    string Level,
    Duration Window,
    int Failures,
    double Observed,
    double? Independent,
    double Shuffled,
    double? Fitted);

/// <summary>
/// The factors by which two models, fitted to the first half of a log, missed the overlaps of its second. 1 is perfect.
/// </summary>
/// <param name="Level">Whose overlaps they are.</param>
/// <param name="Independent">That of independent failures.</param>
/// <param name="Fitted">That of the fitted shocks and bad batches.</param>
public sealed record LevelBacktest(string Level, double Independent, double Fitted);
