using Perdure.Distributions;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>The rate at which drives fail by themselves within the mission, a year.</summary>
internal static class MissionRate
{
    /// <summary>The mean over the drives that hold these families.</summary>
    public static double? Of(SystemModel model, IEnumerable<StripeFamily> families)
    {
        var hardware = model.Hardware;
        var counts = new int[hardware.Types.Count];
        foreach (var drive in StripeFamily.DrivesOf(families))
            counts[hardware.TypeOf[drive]]++;
        return Averages.Weighted(hardware.Types.Zip(counts)
            .Where(alike => alike.Second > 0)
            .Select(alike => (OfType(model.Scenario, alike.First.Name, alike.First.Drive), (double)alike.Second)));
    }

    /// <summary>The mean hazard of a drive of this age; where most such drives fail, the rate with their replacements.</summary>
    public static double Of(Distribution life, double age, double hours)
    {
        // A renewal rate is worked out up to this many times the mission.
        const double Beyond = 2;

        var hazard = life.CumulativeHazard(age + hours) - life.CumulativeHazard(age);
        var failures = hazard <= 1 || life is Exponential
            ? hazard
            : new RenewalRate(life, age, Beyond * hours).CumulativeHazard(hours);
        return failures * Duration.HoursPerYear / hours;
    }

    // A drive that another type replaces fails once at most. That type is taken to serve the mean time that is then left,
    // which is exact if its rate is constant.
    private static double OfLine(Successor line, double age, double hours)
    {
        const int Steps = 200;

        if (line.Life is not { } life)
            return 0;
        if (line.Next is not { } next)
            return Of(life, age, hours);
        var before = life.CumulativeHazard(age);
        var fails = -Precise.ExpM1(before - life.CumulativeHazard(age + hours));
        if (fails == 0)
            return 0;
        var left = Enumerable.Range(0, Steps)
            .Average(step => age + hours - life.TimeAt(before - Precise.Log1P(-fails * (step + 0.5) / Steps)));
        return fails * (Duration.HoursPerYear + left * OfLine(next, age: 0, left)) / hours;
    }

    // With the failures that a fleet's correlation has taken from the drives' own.
    private static double OfType(LoweredScenario scenario, string? name, LoweredDrive drive)
    {
        if (drive.ExposingLife is null)
            return 0;
        var undivided = scenario.WithDrives((each, _) => each with { SoundShare = 1 });
        return OfLine(new(drive.Failure.Hours, Successor.Of(undivided, name)), drive.Age?.Hours ?? 0, scenario.MissionHours);
    }
}
