using System.Runtime.InteropServices;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>
/// Spreads requests evenly over a system's user data, and finds the busiest drive under any failures. For one thread.
/// </summary>
internal sealed class Traffic
{
    private readonly SystemModel model;
    private readonly double writeFraction, userData;
    private readonly DriveCosts[] costs;
    private readonly GroupLoads[] groups;
    private readonly Dictionary<StripeSet, MissingSymbols> declustered = [];
    private readonly SymbolBudget budget;
    private readonly Accesses[] healthy, ofPosition;

    // The loads of the drives that the failures in hand have changed.
    private readonly List<int> changed = [];
    private Accesses?[]? current;

    private readonly Lazy<SetIndex> index;
    private readonly Lazy<int[]> busiestFirst;
    private long work;

    public Traffic(SystemModel model, double writeFraction, RandomStream random)
    {
        this.model = model;
        this.writeFraction = writeFraction;
        userData = model.UserData;
        costs = [.. model.Hardware.Types.Select(type => new DriveCosts(type.Drive))];
        groups = [.. model.Families.Select(family => new GroupLoads(family.Code, random))];
        budget = new(model.Tree);
        ofPosition = new Accesses[model.Families.Max(family => family.Code.Width)];
        healthy = new Accesses[model.Hardware.Drives];
        foreach (var (number, family) in model.Families.Index())
        {
            for (var set = 0; set < family.Count; set++)
                Spread(new(number, set), [], Restriping.None, (drive, load) => healthy[drive] += load);
        }

        var drives = Enumerable.Range(0, healthy.Length);
        var busiest = drives.MaxBy(drive => Seconds(drive, healthy[drive]));
        Healthy = new(Accesses.Sum(healthy), busiest, healthy[busiest], 1 / Seconds(busiest, healthy[busiest]));
        index = new(() => new(model));
        busiestFirst = new(() => [.. drives.OrderByDescending(drive => Seconds(drive, healthy[drive]))]);
    }

    public Load Healthy { get; }

    /// <summary>A measure of the time spent so far that is the same on every machine.</summary>
    public long Work => work + groups.Sum(group => group.Work);

    /// <summary>Of the busiest drive's accesses.</summary>
    public ServiceTime Service(Load load) => Costs(load.Drive).Service(load.OnDrive, writeFraction);

    /// <summary>A set that has stripes on this drive.</summary>
    public StripeSet SetOf(int drive) => index.Value.Places(drive)[0].Set;

    public bool Loses(IEnumerable<int> failedDrives) => Affected(failedDrives).Any(set => Loses(set.Key, set.Value));

    /// <summary>Null if data is lost.</summary>
    /// <param name="failedDrives">Each once.</param>
    /// <param name="restriping">As the scenario's repairs say, if null.</param>
    public Load? Under(IEnumerable<int> failedDrives, Restriping? restriping = null)
    {
        var affected = Affected(failedDrives);
        if (affected.Any(set => Loses(set.Key, set.Value)))
            return null;
        current ??= new Accesses?[healthy.Length];
        foreach (var (set, missing) in affected)
        {
            Spread(set, [], Restriping.None, (drive, load) => Change(drive, -1 * load));
            Spread(set, missing, restriping ?? Policy(set), Change);
        }

        var total = Healthy.Total;
        var busiest = busiestFirst.Value.FirstOrDefault(drive => current[drive] is null, -1);
        var onBusiest = busiest < 0 ? default : healthy[busiest];
        var most = busiest < 0 ? 0 : Seconds(busiest, onBusiest);
        foreach (var drive in changed)
        {
            var load = current[drive]!.Value;
            current[drive] = null;
            total += load + -1 * healthy[drive];
            var seconds = Seconds(drive, load);
            if (seconds <= most)
                continue;
            busiest = drive;
            onBusiest = load;
            most = seconds;
        }

        changed.Clear();
        return new(total, busiest, onBusiest, 1 / most);

        void Change(int drive, Accesses by)
        {
            if (current[drive] is null)
                changed.Add(drive);
            current[drive] = (current[drive] ?? healthy[drive]) + by;
        }
    }

    private DriveCosts Costs(int drive) => costs[model.Hardware.TypeOf[drive]];

    private double Seconds(int drive, Accesses load) => Costs(drive).Seconds(load, writeFraction);

    private Restriping Policy(StripeSet set)
    {
        var repair = model.Hardware.Drive(model.Families[set.Family][set.Number][0]).Repair;
        var ofNodes = model.Scenario.Levels.GetValueOrDefault(Topology.NodeLevel)?.Repair ?? repair;
        return (repair.Restripes ? Restriping.Drives : 0) | (ofNodes.Restripes ? Restriping.Nodes : 0);
    }

    /// <summary>The positions of the failed drives in each set that has any, in rising order.</summary>
    private Dictionary<StripeSet, List<int>> Affected(IEnumerable<int> failedDrives)
    {
        Dictionary<StripeSet, List<int>> affected = [];
        foreach (var drive in failedDrives)
        {
            foreach (var (set, position) in index.Value.Places(drive))
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(affected, set, out _) ??= []).Add(position);
                work += 10;
            }
        }

        foreach (var positions in affected.Values)
            positions.Sort();
        return affected;
    }

    private bool Loses(StripeSet set, List<int> missing) =>
        model.Families[set.Family] is var family
        && missing.Count >= family.Code.Distance
        && (family.IsDeclustered
            ? Rank(family, Drives(set, missing)) >= family.Code.Distance
            : family.Code.Loses(CollectionsMarshal.AsSpan(missing)));

    private int[] Drives(StripeSet set, List<int> positions) =>
        [.. positions.Select(position => model.Families[set.Family][set.Number][position])];

    private int Rank(StripeFamily family, int[] drives) => budget.Rank(drives, family.Caps, family.Code.Width);

    /// <summary>Tells each drive of a set its accesses for that set's share of the requests.</summary>
    private void Spread(StripeSet set, List<int> missing, Restriping restriping, Action<int, Accesses> add)
    {
        var family = model.Families[set.Family];
        var loads = groups[set.Family];
        var drives = family[set.Number];
        var share = family.Sizes[set.Number] * family.DataPerSymbol / userData;
        work += drives.Length;
        if (!family.IsDeclustered)
        {
            loads.Spread(CollectionsMarshal.AsSpan(missing), restriping, ofPosition.AsSpan(0, drives.Length));
            for (var position = 0; position < drives.Length; position++)
                add(drives[position], share * Costs(drives[position]).Needed(ofPosition[position]));
            return;
        }

        var failed = Drives(set, missing);
        if (failed.Length > 0 && !declustered.ContainsKey(set))
            declustered[set] = new(model.Tree, family, set.Number);
        var stripes = failed.Length == 0 ? [1] : declustered[set].Shares(failed, Rank(family, failed));
        var total = Accesses.Sum(stripes.Select((part, symbols) => part * loads.Total(symbols, restriping)));
        var bytes = -failed.Sum(Bytes);
        var isFailed = failed.ToHashSet();
        foreach (var drive in drives)
            bytes += Bytes(drive);
        foreach (var drive in drives)
            add(drive, isFailed.Contains(drive) ? default : share * Bytes(drive) / bytes * Costs(drive).Needed(total));

        double Bytes(int drive) => family.Loads[drive];
    }
}
