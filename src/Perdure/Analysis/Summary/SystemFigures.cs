using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>The figures that are worked out alike for every engine: its size, capacity, repair traffic and times to loss.</summary>
internal static class SystemFigures
{
    /// <summary>Those of the whole system, or of one pool.</summary>
    public static Result AddTo(Result result, SystemModel model, int? pool)
    {
        var full = model.Placed.WhenFull;
        StripeFamily[] families = [.. model.Families.Where(family => pool is null || family.Pool == pool)];
        var usable = full.Families.Where(family => pool is null || family.Pool == pool).Sum(family => family.UserData);
        result = result with
        {
            UsableCapacity = model.HasCapacity ? DataSize.FromBytes(usable) : null,
            StoredUserBytes = model.HasCapacity
                ? families.Where(family => model.Ties.Counts(family, pool)).Sum(family => family.UserData)
                : null,
            RebuildHours = families.Any(family => family.Code.Distance > 1) ? result.RebuildHours : null,
            RepairBytesPerYear = RepairTraffic.PerYear(model, families),
            RepairBytesPerUserByte = RepairTraffic.PerUserByte(model, families),
            NetworkBytesPerBeatenSet = BeatenSet.NetworkBytes(model.Scenario.Written),
            TimeQuantiles = TimeToLoss.Quantiles(model, result),
            MissionAfr = MissionRate.Of(model, families),
            DrivesDown = model.DrivesDown.Any() ? model.DrivesDown.Intersect(StripeFamily.DrivesOf(families)).Count() : 0,
            CodeName = string.Join(", ", families.Select(family => family.Code.ToString()).Distinct()),
            DomainName = string.Join(", ", families.Select(family => DomainOf(model, family)).Distinct()),
        };
        if (pool is null)
        {
            return result with
            {
                Description = Description.Of(model),
                DriveCount = model.Hardware.Drives,
                StorageEfficiency = usable / RawBytes(model),
            };
        }

        var only = families[0];
        return result with
        {
            Description = Description.Of(model, only, only.Count),
            DriveCount = StripeFamily.DrivesOf(only).Length,
            StorageEfficiency = usable / full.RawBytes(only),
        };
    }

    // The outer code of two levels goes across nodes.
    private static string DomainOf(SystemModel model, StripeFamily family) =>
        family.Code.Levels is not null && model.Hardware.Levels[family.Domain] is Topology.DriveLevel or Hardware.RowLevel
            ? Topology.NodeLevel
            : model.Hardware.Levels[family.Domain];

    // A spare must stand in for the largest drive.
    private static double RawBytes(SystemModel model)
    {
        var hardware = model.Hardware;
        return hardware.SumOverDrives(type => Bytes(type.Drive))
            + model.Scenario.SpareDrives * hardware.UsedTypes.Max(type => Bytes(type.Drive));

        static double Bytes(LoweredDrive drive) => drive.Capacity?.Bytes ?? 1;
    }
}
