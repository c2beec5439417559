namespace Perdure.Structure;

/// <summary>
/// Divides the drives' bytes among the sets of stripes, so that every byte has a place. Without capacities, a drive is
/// 1.
/// </summary>
/// <remarks>
/// Each pool is offered its share of each of its drives. A group or a dRAID then takes as much of every drive as of its
/// smallest, and a declustered set what <see cref="WaterLevel"/> finds. Groups that overlap are all of one size: they
/// take what a declustered set would, but no more than leaves their fullest drive full.
/// </remarks>
internal sealed class Allotment
{
    private const double Noise = 1e-9;

    private readonly PlacementPlan plan;
    private readonly Hardware hardware;

    // By type of drive: the bytes to divide.
    private readonly double[] offered;

    // By drive: the shares of its pools, the bytes of its disjoint sets, and those of its overlapping groups.
    private readonly double[] claims, onDrive, inOverlappingGroups;

    // By family: its drives, each once.
    private readonly int[][] drivesOf;
    private readonly StripeFamily[] families;

    private Allotment(PlacementPlan plan, Hardware hardware, IReadOnlyList<StripeFamily> placed, Func<LoweredDrive, double> bytes)
    {
        this.plan = plan;
        this.hardware = hardware;
        offered = [.. hardware.Types.Select(type => bytes(type.Drive))];
        claims = new double[hardware.Drives];
        onDrive = new double[hardware.Drives];
        inOverlappingGroups = new double[placed.Any(family => family.Form == SetForm.Scattered) ? hardware.Drives : 0];
        drivesOf = [.. placed.Select(family => StripeFamily.DrivesOf(family))];
        foreach (var (family, drives) in placed.Zip(drivesOf))
        {
            var claim = Claim(family);
            foreach (var drive in drives)
                claims[drive] += claim;
        }

        families = [.. placed.Zip(drivesOf, Sized)];
        ShrinkToFit();
    }

    /// <summary>With their sizes.</summary>
    public IReadOnlyList<StripeFamily> Families => families;

    /// <summary>With the drives as full as the scenario says.</summary>
    public static Allotment Stored(PlacementPlan plan, Hardware hardware, IReadOnlyList<StripeFamily> placed) =>
        new(plan, hardware, placed, drive => drive.StoredBytes ?? 1);

    /// <summary>With the drives as full as the placement can make them.</summary>
    public static Allotment Usable(PlacementPlan plan, Hardware hardware, IReadOnlyList<StripeFamily> placed) =>
        new(plan, hardware, placed, Room);

    /// <summary>The raw bytes that a family has claimed of its drives.</summary>
    public double RawBytes(StripeFamily family) =>
        StripeFamily.DrivesOf(family).Sum(drive => (hardware.Drive(drive).Capacity?.Bytes ?? 1) * Claim(family) / claims[drive]);

    /// <summary>The bytes on each drive; for those in overlapping groups, the mean of their type.</summary>
    /// <remarks>The groups say exactly what such a drive holds, and drives that are alike are much cheaper to simulate.</remarks>
    public double[] ByDrive()
    {
        double[] bytes = [.. onDrive];
        var overlapping = Enumerable.Range(0, inOverlappingGroups.Length).Where(drive => inOverlappingGroups[drive] > 0);
        foreach (var ofType in overlapping.GroupBy(drive => hardware.TypeOf[drive]))
        {
            var mean = ofType.Average(drive => onDrive[drive] + inOverlappingGroups[drive]);
            foreach (var drive in ofType)
                bytes[drive] = mean;
        }

        for (var drive = 0; drive < bytes.Length; drive++)
            bytes[drive] = WithoutNoise(bytes[drive], offered[hardware.TypeOf[drive]]);
        return bytes;
    }

    private static double Room(LoweredDrive drive) => drive.Capacity?.Bytes * drive.Yield ?? 1;

    // Drives that hold the same but for rounding must get the same behaviour.
    private static double WithoutNoise(double bytes, double offer) =>
        Math.Abs(bytes - offer) <= Noise * offer ? offer : offer * Math.ScaleB(Math.Round(Math.ScaleB(bytes / offer, 44)), -44);

    private double Claim(StripeFamily family) => plan.Pools.Count > 0 ? plan.Pools[family.Pool].Share ?? 1 : 1;

    private double[] Offers(StripeFamily family, int[] drives)
    {
        var claim = Claim(family);
        return Array.ConvertAll(
            drives,
            drive => offered[hardware.TypeOf[drive]] * claim / claims[drive] / family.SymbolsOn(drives, drive));
    }

    private StripeFamily Sized(StripeFamily family, int[] drives) =>
        family.IsUnstriped ? Unstriped(family) : family.Form == SetForm.Scattered ? Overlapping(family, drives) : Disjoint(family);

    // Each data drive holds all that it offers, and each parity drive as much as the fullest of them.
    private StripeFamily Unstriped(StripeFamily family)
    {
        var sizes = new double[family.Count];
        var loads = new double[hardware.Drives];
        for (var set = 0; set < sizes.Length; set++)
        {
            var drives = family[set].ToArray();
            var files = Offers(family, drives[..family.Code.Data]);
            sizes[set] = files.Average();
            foreach (var (position, drive) in drives.Index())
            {
                loads[drive] = position < files.Length ? files[position] : files.Max();
                onDrive[drive] += loads[drive];
            }
        }

        return family with { Sizes = sizes, Loads = loads };
    }

    private StripeFamily Disjoint(StripeFamily family)
    {
        var code = family.Code;
        var sizes = new double[family.Count];
        var bytes = Offers(family, family.Drives);
        var level = family.IsDeclustered ? new WaterLevel(hardware.Tree, family.Caps, code.Width) : null;
        for (var set = 0; set < sizes.Length; set++)
        {
            var inSet = bytes.AsSpan(family.Starts[set]..family.Starts[set + 1]);
            if (level is null || code.Vdev == Vdev.Draid)
                inSet.Fill(Least(inSet) * (1 - (double)code.DistributedSpares / inSet.Length));
            sizes[set] = level?.Fill(family[set], inSet) ?? inSet[0];
        }

        var loads = new double[family.IsDeclustered ? hardware.Drives : 0];
        for (var index = 0; index < bytes.Length; index++)
        {
            var drive = family.Drives[index];
            onDrive[drive] += bytes[index];
            if (family.IsDeclustered)
                loads[drive] = WithoutNoise(bytes[index], offered[hardware.TypeOf[drive]]);
        }

        return family with { Sizes = sizes, Loads = loads };

        static double Least(ReadOnlySpan<double> values)
        {
            var least = values[0];
            foreach (var value in values)
                least = Math.Min(least, value);
            return least;
        }
    }

    private StripeFamily Overlapping(StripeFamily family, int[] drives)
    {
        var size = new WaterLevel(hardware.Tree, family.Caps, family.Code.Width).Fill(drives, Offers(family, drives))
            / family.Count;
        foreach (var drive in family.Drives)
            inOverlappingGroups[drive] += size;
        return family with { Sizes = [.. Enumerable.Repeat(size, family.Count)] };
    }

    // Pools make up for each other's unevenness, so they are held only to the room that they have together.
    private void ShrinkToFit()
    {
        double[] factors = [.. families.Zip(
            drivesOf,
            (family, drives) => family.Form == SetForm.Scattered ? drives.Min(RoomOverNeed) : 1)];
        foreach (var (index, factor) in factors.Index().Where(each => each.Item < 1 - Noise))
        {
            var sizes = families[index].Sizes;
            var freed = sizes[0] * (1 - factor);
            foreach (var drive in families[index].Drives)
                inOverlappingGroups[drive] -= freed;
            Array.Fill(sizes, sizes[0] * factor);
        }
    }

    // The other sets keep the room that they need to fill up.
    private double RoomOverNeed(int drive) =>
        Room(hardware.Drive(drive)) * (1 - onDrive[drive] / offered[hardware.TypeOf[drive]]) / inOverlappingGroups[drive];
}
