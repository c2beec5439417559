using MathNet.Numerics;

namespace Perdure.Structure;

/// <summary>Takes the placement groups of a wide code as independent, where they overlap too little to be lost together.</summary>
/// <remarks>
/// With drives that fail and are repaired on their own, each group's losses have the law of a group by itself. Sharing drives
/// only makes losses coincide. A group that shares o drives with one that is lost needs all but o of its distance among its
/// other drives, and the sum of those chances bounds the share by which the risk is overstated.
/// </remarks>
internal static class LooseGroups
{
    // Those under which no drive bears on another.
    private const Features Supported = Features.Ageing | Features.PredictedFaults | Features.SpreadPlacement
        | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.DetectionDelay | Features.ReplacementWait | Features.NetworkCaps;

    // Narrower codes are probed quickly enough as they lie.
    private const int LeastDistance = 8;

    // A bias: the risk is too high by at most this share. The share of the time that a drive is down is taken so many times
    // its mean, to allow for ages.
    private const double MostCoinciding = 1e-5, AgeMargin = 4;

    // Random groups are alike, so a few stand for all: one for each bit of a mask.
    private const int Samples = 64;

    /// <summary>One group as a unit, and how many there are; or else the unit as it is.</summary>
    public static (Unit Unit, int Count) Apart(Unit unit, int copies)
    {
        if (unit.Families
                is not [{ Form: SetForm.Scattered, Eligible: not null, Code: { IsMds: true, Distance: >= LeastDistance } } family]
            || !unit.Features.AreWithin(Supported)
            || family.Sizes.Distinct().Count() > 1
            || unit.ByBehaviour().ToArray()
                is not [({ IsDrive: true, Life: { } life, Repair: { } repair } drive, var drives)]
            || !(Coinciding(family, unit.Tree.Drives, AgeMargin * (drive.Delay + repair.Mean) / life.Mean)
                < MostCoinciding))
        {
            return (unit, copies);
        }

        var width = family.Code.Width;
        var group = family with
        {
            Form = SetForm.Clustered,
            Starts = [0, width],
            Drives = [.. Enumerable.Range(0, width)],
            Sizes = [family.Sizes[0]],
        };
        var tree = new PartTree(width, [.. Enumerable.Repeat(-1, width)], []);
        int[] behaviours = [.. Enumerable.Repeat(unit.BehaviourOf[drives[0]], width)];
        return (
            new Unit(unit.Model, tree, behaviours, new int[width], [group], BatchOf: [], Degraded: [], unit.Pool),
            copies * family.Count);
    }

    private static double Coinciding(StripeFamily family, int drives, double downShare)
    {
        var width = family.Code.Width;
        var distance = family.Code.Distance;
        double[] beatenBy = [.. Enumerable.Range(0, width + 1).Select(shared => shared == 0 ? 0
            : shared >= distance ? 1
            : SpecialFunctions.BetaRegularized(distance - shared, width - distance + 1, Math.Min(downShare, 1)))];
        var samples = Math.Min(Samples, family.Count);
        var sampledOn = new ulong[drives];
        for (var sample = 0; sample < samples; sample++)
        {
            foreach (var drive in family[(int)((long)sample * family.Count / samples)])
                sampledOn[drive] |= 1UL << sample;
        }

        // Each sample meets itself.
        double sum = -samples;
        var overlaps = new int[samples];
        for (var set = 0; set < family.Count; set++)
        {
            Array.Clear(overlaps);
            foreach (var drive in family[set])
            {
                for (var mask = sampledOn[drive]; mask != 0; mask &= mask - 1)
                    overlaps[ulong.TrailingZeroCount(mask)]++;
            }

            foreach (var shared in overlaps)
                sum += beatenBy[shared];
        }

        return sum / samples;
    }
}
