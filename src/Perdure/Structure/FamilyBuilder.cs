using Perdure.Numerics;

namespace Perdure.Structure;

/// <summary>Places every pool. <see cref="Allotment"/> then gives the sets their sizes.</summary>
internal sealed class FamilyBuilder(PlacementPlan plan, Hardware hardware)
{
    // Placement draws from streams that no simulation uses.
    private const long PlacementStreams = -1;

    public IReadOnlyList<StripeFamily> Build()
    {
        var families = plan.Groups.Count > 0 ? Groups() : Pools();
        return [.. families.Select(family => family with { Payload = RecordPadding.Payload(family.Code, plan.RecordSize) })];
    }

    private List<StripeFamily> Groups()
    {
        var families = new List<StripeFamily>();
        var first = 0;
        foreach (var set in plan.Groups)
        {
            var count = set.Count * set.Code.Groups;
            var size = set.Code.SetSize ?? set.Code.Width;
            var form = size > set.Code.Width ? SetForm.Declustered : SetForm.Clustered;
            int[] starts = [.. Enumerable.Range(0, count + 1).Select(group => group * size)];
            int[] drives = [.. Enumerable.Range(first, starts[^1])];
            families.Add(new(0, set.Code, form, [SymbolBudget.Unlimited], PartTree.DriveLevel, starts, drives, new double[count]));
            first += drives.Length;
        }

        return families;
    }

    private List<StripeFamily> Pools()
    {
        var families = new List<StripeFamily>();
        long symbols = 0;
        foreach (var (number, pool) in plan.Pools.Index())
        {
            families.Add(Place(number, pool));
            symbols += families[^1].Drives.Length;
            if (symbols > Limits.PlacedSymbols)
            {
                throw new ScenarioException(
                    "pools",
                    $"The pools place more than the limit of {Words.Count(Limits.PlacedSymbols)} symbols.",
                    "Evaluate fewer pools at a time.");
            }
        }

        return families;
    }

    private StripeFamily Place(int number, Pool pool)
    {
        var placement = pool.Placement;
        var random = new RandomStream(RandomStream.Derive(plan.Seed, PlacementStreams), number);
        var placer = new Placer(
            hardware,
            pool.Code,
            placement,
            plan.HasOneCode ? "placement" : $"pools.{number}.placement",
            random);
        var eligible = Eligible(pool, $"pools.{number}");
        var (form, starts, drives) = placer.Place(eligible);
        if (placement.IsStriped == false)
            PutLargestLast(drives, pool.Code.Width);
        var room = form == SetForm.Scattered && placement.Spread is null
            ? new SymbolBudget(hardware.Tree).Rank(eligible, placer.Caps, int.MaxValue)
            : 0;
        return new(number, pool.Code, form, placer.Caps, placer.Domain, starts, drives, new double[starts.Length - 1])
        {
            Room = room,
            Eligible = room > 0 || placement.Groups.Count > 0 ? eligible : null,
            RebuildWithin = placer.RebuildWithin,
            Priority = pool.Priority ?? 0,
            IsUnstriped = placement.IsStriped == false,
            SharesDrives = placer.SharesDrives,
        };
    }

    // Parity must be as large as any data drive. Equal drives keep their order.
    private void PutLargestLast(int[] groups, int width)
    {
        int[] sorted = [.. groups.Chunk(width).SelectMany(group => group.OrderBy(drive => hardware.Drive(drive).Capacity?.Bytes))];
        sorted.CopyTo(groups, 0);
    }

    private int[] Eligible(Pool pool, string key)
    {
        if (pool.DriveTypes.FirstOrDefault(type => !hardware.Types.Any(known => known.Name == type)) is { } unknown)
        {
            throw new ScenarioException(
                key + ".drive_types",
                $"The topology has no drives of type '{unknown}'.",
                "Name a type that its tree uses.");
        }

        var drives = pool.Root is { } root ? DrivesUnder(root, key) : Enumerable.Range(0, hardware.Drives);
        if (pool.DriveTypes.Count == 0)
            return [.. drives];
        bool[] isAllowed = [.. hardware.Types.Select(type => type.Name is { } name && pool.DriveTypes.Contains(name))];
        return [.. drives.Where(drive => isAllowed[hardware.TypeOf[drive]])];
    }

    private IEnumerable<int> DrivesUnder(string root, string key)
    {
        int[] named = [.. hardware.Named(root)];
        if (named.Length == 0)
        {
            throw new ScenarioException(
                key + ".root",
                $"The topology has no entry named '{root}'.",
                "Give that name to an entry of the tree.");
        }

        return named.SelectMany(hardware.Tree.DrivesIn).Distinct().Order();
    }
}
