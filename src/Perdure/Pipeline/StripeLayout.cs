using Perdure.Engines.Simulation.Lazy;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>Stripes of one family that lie on the same drives, as the samplers of lazy repair see them.</summary>
internal sealed class StripeLayout
{
    private readonly SystemModel model;
    private readonly int[] drives;

    // The share of the symbols on each of the drives.
    private readonly double[] shares;

    /// <param name="model">The system.</param>
    /// <param name="family">Whose stripes they are.</param>
    /// <param name="sets">One declustered set, or all the groups.</param>
    /// <exception cref="ScenarioException">Its drives differ in a way that is not solved.</exception>
    private StripeLayout(SystemModel model, StripeFamily family, int[] sets)
    {
        this.model = model;
        Family = family;
        UserData = sets.Sum(set => family.Sizes[set]) * family.DataPerSymbol;
        var loads = sets.SelectMany(
                set => family[set].ToArray(),
                (set, drive) => (Drive: drive, Load: family.IsDeclustered ? family.Loads[drive] : family.Sizes[set]))
            .GroupBy(each => each.Drive, (drive, own) => (Drive: drive, Load: own.Sum(each => each.Load)))
            .Where(each => each.Load > 0)
            .ToList();
        drives = [.. loads.Select(each => each.Drive)];
        var total = loads.Sum(each => each.Load);
        shares = [.. loads.Select(each => each.Load / total)];
        var bytes = family.IsDeclustered ? model.SymbolBytes(family) : sets.Average(set => family.Sizes[set]);
        Count = family.IsDeclustered ? Math.Max(family.Sizes[sets[0]] / bytes, 1) : sets.Length;

        (Holder[] Holders, double Share)[] places =
        [
            .. drives
                .Zip(shares)
                .GroupBy(
                    each => ValueList.Of(HoldersOf(each.First).Select(held => held.Holder).ToList()),
                    (alike, own) => (alike.ToArray(), own.Sum(each => each.Second))),
        ];
        Stripe = new(
            family.Code,
            model.Scenario.Repair.ThresholdFor(family.Code),
            places,
            IsSpread: family.Form != SetForm.Clustered);
        var errors = drives.Select(drive => model.Behaviours[model.BehaviourOf[drive]].Unreadable).Distinct().ToList();
        if (errors.Count > 1)
        {
            throw LazyLayout.Conflict(
                "drive_types",
                "drives whose sector errors differ within a stripe",
                "Give only drive.sector_errors");
        }

        if (places.Length > 1 && !IsRandom && !Stripe.IsPlain)
        {
            throw LazyLayout.Conflict(
                "topology.tree",
                "unlike drives in groups that share parts",
                "Give them one rate and repair");
        }

        if ((places.Length > 1 || errors[0] is not null) && places.Any(place => place.Holders.Length == 0))
        {
            throw LazyLayout.Conflict(
                "topology.tree",
                "drives that never fail",
                "Give them a failure rate above 0");
        }

        Stripe = Stripe.WithErrors(errors[0], bytes);
    }

    public StripeFamily Family { get; }

    public LazyStripe Stripe { get; }

    /// <summary>How many stripes or groups there are; infinite without a capacity.</summary>
    public double Count { get; }

    public double UserData { get; }

    /// <summary>Whether each stripe lies on a random choice of the drives.</summary>
    public bool IsRandom => Family.IsDeclustered || Family.Eligible is not null;

    /// <summary>The parts of the largest level at which each holds at most one symbol.</summary>
    public int Domains => Enumerable.Range(0, Family.Caps.Length)
        .Where(level => level == PartTree.DriveLevel || Family.Caps[level] == 1)
        .Select(level => drives.Select(drive => model.Tree.At(drive, level)).Distinct().Count())
        .Where(count => count >= Family.Code.Width)
        .Min();

    /// <summary>Each kind of part that can fail, with how many there are and the share of the symbols that they hold.</summary>
    public List<(Holder Part, int Count, double Share)> Parts =>
    [
        .. drives
            .Zip(shares)
            .SelectMany(each => HoldersOf(each.First), (each, held) => (held.Component, held.Holder, Share: each.Second))
            .GroupBy(
                each => each.Holder,
                (holder, alike) =>
                    (holder, alike.DistinctBy(each => each.Component).Count(), alike.Sum(each => each.Share))),
    ];

    /// <summary>The drives, and the parts around them that can fail.</summary>
    public IEnumerable<int> Components => drives.SelectMany(drive => LazyLayout.Holders(model, drive)).Distinct();

    public static IEnumerable<StripeLayout> Of(SystemModel model, StripeFamily family) => family.IsDeclustered
        ? Enumerable.Range(0, family.Count).Select(set => new StripeLayout(model, family, [set]))
        : [new(model, family, [.. Enumerable.Range(0, family.Count)])];

    private IEnumerable<(int Component, Holder Holder)> HoldersOf(int drive) =>
        from component in LazyLayout.Holders(model, drive)
        let holder = Holder.Of(model.Behaviours[model.BehaviourOf[component]])
        where holder is not null
        select (component, holder);
}
