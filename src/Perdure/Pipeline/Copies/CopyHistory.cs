namespace Perdure.Pipeline.Copies;

/// <summary>When one copy loses data by itself, and for how long it lacks it.</summary>
/// <param name="Name">As threats name it.</param>
/// <param name="RestoreHours">For which each loss lasts. May be infinite.</param>
/// <param name="Outright">The times that failures beat its code.</param>
internal sealed record CopyHistory(string Name, double RestoreHours, RenewedLosses Outright)
{
    /// <summary>Its losses to sector errors, or, without redundancy, its unreadable sectors.</summary>
    public LossSource? Errors { get; init; }
}
