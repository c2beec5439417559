namespace Perdure;

/// <summary>Thomasian and Tang's design study: how reliable the controllers of unrepaired two-level arrays must be so as not to be the weak part.</summary>
/// <param name="DrivesOnlyHours">The MTTDL if only drives fail.</param>
/// <param name="MttfHours">The controller MTTF, at a constant failure rate, at which controllers alone give that same MTTDL.</param>
public sealed record ControllerStudy(Estimate DrivesOnlyHours, Estimate MttfHours);
