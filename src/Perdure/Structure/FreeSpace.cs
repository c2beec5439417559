namespace Perdure.Structure;

/// <summary>The room that rebuilds of spread data find on the surviving drives.</summary>
internal static class FreeSpace
{
    /// <summary>Whether room is kept apart from the data, so that it never runs out.</summary>
    public static bool IsReserved(LoweredScenario scenario, LoweredDrive drive) =>
        scenario.Spares is not null || drive.Fill is null;

    /// <summary>The bytes that rebuilds may add to a drive; infinite where room is reserved.</summary>
    public static double Of(LoweredScenario scenario, Hardware hardware, int drive) => IsReserved(scenario, hardware.Drive(drive))
        ? double.PositiveInfinity
        : Math.Max(WhenEmpty(scenario, hardware.Drive(drive)) - hardware.Stored[drive], 0);

    /// <summary>The bytes up to which a drive may be filled. Without a capacity, what it holds counts as 1.</summary>
    public static double WhenEmpty(LoweredScenario scenario, LoweredDrive drive) =>
        (drive.StoredBytes ?? 1) * ((scenario.Repair.FillLimit ?? 1) / (drive.Fill ?? 1));

    /// <summary>The drives' worth of spare space that lies on the drives of each set. Other spares are whole drives.</summary>
    public static int SpareSpace(Spares spares, Code code) => code.DistributedSpares > 0 ? code.DistributedSpares
        : spares.Scheme is SparingScheme.Distributed or SparingScheme.Parity ? spares.Count
        : 0;
}
