using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>Splits each cohort of a declustered set by how many symbols its stripes lose to a failure.</summary>
/// <remarks>
/// A stripe's surviving symbols lie at random on the drives that are up, in proportion to their load and within the
/// caps. The number in the failing component thus follows <see cref="HitLaw"/>, with its share of the load that could
/// hold them. A full domain has all the symbols that it may, so only the others are dealt.
/// </remarks>
internal sealed class DeclusteredSplitter(StripeIndex index, Survivors survivors, Cohorts cohorts)
{
    private readonly PartTree tree = index.Unit.Tree;
    private readonly Buffer<double> lawMemory = new();

    /// <summary>To be called before the component joins the queue.</summary>
    public void Hit(int set, int component)
    {
        var region = index.RegionOfSet(set);
        var bundle = cohorts.BundleOf(set) ?? OpenBundle(set);
        var victim = new Victim(component, region, survivors.Inside(region, component), survivors.In(region).Load);
        var wholeShare = 1.0;
        var countBefore = cohorts.Count;
        for (var cohort = 0; cohort < countBefore; cohort++)
        {
            if (cohorts[cohort].Bundle != bundle)
                continue;
            wholeShare -= cohorts[cohort].Share;

            // Splitting can move the cohorts in memory, so it is done before this one is looked up again.
            var shareNotHit = SplitOff(victim, bundle, cohorts.Owners(cohort), cohorts[cohort].Share);
            cohorts[cohort].Share = shareNotHit;
        }

        if (wholeShare > Rounding.Share)
            SplitOff(victim, bundle, [], wholeShare);
    }

    private int OpenBundle(int set)
    {
        var bundle = cohorts.OpenBundle(set);
        cohorts.Move(set, from: null, bundle);
        return bundle;
    }

    // Adds cohorts for the stripes that are hit, among a share that misses these owners' symbols. Returns the rest.
    private double SplitOff(in Victim victim, int bundle, ReadOnlySpan<int> missing, double share)
    {
        var code = victim.Region.Family.Code;
        var places = Math.Min(victim.Up.Drives, Room(victim, missing));
        if (places <= 0 || missing.Length > code.Parity)
            return share;
        var (sure, dealt, shareOfLoad) = victim.Region.Full is { } full
            ? DealBeside(full, victim, missing)
            : (0, code.Width - missing.Length, ShareOfLoad(victim, missing));
        var law = HitLaw.Of(places - sure, dealt, shareOfLoad, lawMemory);
        for (var hits = sure > 0 ? 0 : 1; hits < law.Length; hits++)
            cohorts.Add(bundle, share * law[hits], missing, victim.Component, sure + hits);
        return sure > 0 ? 0 : share * law[0];
    }

    // The symbols that the victim holds for sure, those that may lie in it, and its share of the load that could hold these.
    private (int Sure, int Dealt, double ShareOfLoad) DealBeside(FullDomains full, Victim victim, ReadOnlySpan<int> missing)
    {
        var sure = 0;
        var dealt = victim.Region.Family.Code.Width - missing.Length;
        foreach (var domain in full.All)
        {
            var (symbols, load) = UpIn(domain, victim.Region, missing);
            if (tree.Holds(domain.Component, victim.Component))
                return (0, symbols, victim.Up.Load / load);
            dealt -= symbols;
            victim = victim with { LoadUpInRegion = victim.LoadUpInRegion - load };
            if (!tree.Holds(victim.Component, domain.Component))
                continue;
            sure += symbols;
            victim = victim with { Up = victim.Up with { Load = victim.Up.Load - load } };
        }

        return (sure, Math.Max(dealt, 0), ShareOfLoad(victim, missing));
    }

    // The symbols that a stripe which misses these still has in a full domain, and the load that is up there.
    private (int Symbols, double Load) UpIn(FullDomains.Domain domain, Region region, ReadOnlySpan<int> missing)
    {
        if (survivors.IsInsideFailedPart(domain.Component))
            return default;
        var symbols = domain.Symbols;
        foreach (var owner in missing)
            symbols -= tree.Holds(domain.Component, owner) ? 1 : 0;
        var up = survivors.Inside(region, domain.Component);
        return (Math.Clamp(symbols, 0, up.Drives), up.Load);
    }

    // A missing symbol keeps its place in its domain, so that one of the domain's places is closed to the rest of the
    // stripe.
    private double ShareOfLoad(in Victim victim, ReadOnlySpan<int> missing)
    {
        var region = victim.Region;
        var openInRegion = victim.LoadUpInRegion;
        var openInVictim = victim.Up.Load;
        var victimDomain = region.DomainOf(victim.Component);
        foreach (var owner in missing)
        {
            // A domain that is down whole has been taken off already, and so has a full one.
            var domain = region.DomainOf(owner);
            if (domain == owner && domain != victim.Component || region.Full?.Around(owner) is not null)
                continue;
            var places = region.Of(domain).Rank;
            var loadOfPlace = survivors.Inside(region, domain).Load / places;
            openInRegion -= loadOfPlace;
            if (domain == victimDomain)
                openInVictim -= victim.Up.Load / places;
            else if (tree.Holds(victim.Component, domain))
                openInVictim -= loadOfPlace;
        }

        var least = victim.Up.Load * Rounding.Share;
        return Math.Max(openInVictim, least) / Math.Max(openInRegion, least);
    }

    // The most further symbols that the caps let a stripe have in the victim.
    private int Room(in Victim victim, ReadOnlySpan<int> missing)
    {
        var room = int.MaxValue;
        for (var part = victim.Component; part >= 0; part = tree.Parent[part])
        {
            var cap = part == victim.Component ? victim.Region.Of(part).Rank : victim.Region.Family.Caps[tree.Level(part)];
            if (cap == SymbolBudget.Unlimited)
                continue;
            foreach (var owner in missing)
                cap -= tree.Holds(part, owner) ? 1 : 0;
            room = Math.Min(room, cap);
        }

        return room;
    }

    /// <summary>
    /// The failing component, what is still up of the region inside it, and the load up in all the region.
    /// </summary>
    private readonly record struct Victim(int Component, Region Region, Holding Up, double LoadUpInRegion);
}
