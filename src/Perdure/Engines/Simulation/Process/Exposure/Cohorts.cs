using System.Runtime.CompilerServices;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>The stripes that miss symbols while rebuilds are under way.</summary>
/// <remarks>
/// A missing symbol's owner is the failed component that held it. A bundle is a declustered set, or the groups that
/// have met the same failures. A cohort is the share of a bundle's stripes that miss the symbols of the same owners:
/// they are equally exposed, and are rebuilt as one. The stripes that miss nothing are in no cohort.
/// </remarks>
internal sealed class Cohorts(StripeIndex index)
{
    /// <summary>Ends a bundle's chain of cohorts.</summary>
    public const int None = -1;

    // Cohorts can double with each failure. Beyond so many the scenario is refused, so the limit biases nothing.
    private const int MostCohorts = 20_000;

    // A set's ticket is its bundle's number in so many low bits, under a serial number. It lapses by itself when the
    // bundle is done, so that no list of a bundle's sets need be kept.
    private const int BundleBits = 24;
    private const long NoTicket = 0;

    private readonly Buffer<Cohort> cohorts = new(), savedCohorts = new();
    private readonly Buffer<Bundle> bundles = new(), savedBundles = new();

    // A row for each cohort, long enough for a lost stripe.
    private readonly Buffer<int> owners = new(), savedOwners = new();
    private readonly int rowLength = index.Families.Max(stripes => stripes.Code.Parity) + 1;
    private readonly long[] tickets = new long[index.SetCount];
    private readonly Buffer<(int Set, long Before)> ticketJournal = new();
    private long latestSerial;

    // Every bundle before this one is open.
    private int firstMaybeClosed;
    private bool isBranched;

    public int Count => cohorts.Count;

    /// <summary>The most owners that a cohort has.</summary>
    public int MostOwners => rowLength;

    public Buffer<Bundle> Bundles => bundles;

    public ref Cohort this[int cohort] => ref cohorts[cohort];

    /// <summary>The owner of each missing symbol, oldest first.</summary>
    public Span<int> Owners(int cohort) => owners.Span.Slice(cohort * rowLength, cohorts[cohort].Missing);

    /// <summary>Null for a set with nothing to rebuild.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? BundleOf(int set)
    {
        var ticket = tickets[set];
        var bundle = (int)(ticket & ((1 << BundleBits) - 1));
        return ticket != NoTicket && bundle < bundles.Count && bundles[bundle].Ticket == ticket ? bundle : null;
    }

    /// <summary>Opens an empty bundle for sets like this one, and returns its number.</summary>
    public int OpenBundle(int set)
    {
        var bundle = firstMaybeClosed;
        while (bundle < bundles.Count && bundles[bundle].IsOpen)
            bundle++;
        if (bundle == bundles.Count)
            bundles.Add(default);
        firstMaybeClosed = bundle + 1;
        latestSerial++;
        bundles[bundle] = new Bundle
        {
            Ticket = (latestSerial << BundleBits) + bundle,
            SampleSet = set,
            FirstCohort = None,
            Region = index.RegionNumberOf(set),
        };
        return bundle;
    }

    /// <summary>Moves a set from its bundle, if it has one, to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(int set, int? from, int to)
    {
        if (isBranched)
            ticketJournal.Add((set, tickets[set]));
        tickets[set] = bundles[to].Ticket;
        var size = index.Size(set);
        bundles[to].SetCount++;
        bundles[to].Size += size;
        if (from is not { } old)
            return;
        bundles[old].SetCount--;
        bundles[old].Size -= size;
    }

    /// <summary>Adds a cohort that misses a symbol of each of these owners, unless its share is nothing.</summary>
    public void Add(int bundle, double share, ReadOnlySpan<int> missing) =>
        Add(bundle, share, missing, newOwner: default, newSymbols: 0);

    /// <summary>
    /// The same with so many more symbols of a new owner. Those beyond a lost stripe's count are not noted.
    /// </summary>
    public void Add(int bundle, double share, ReadOnlySpan<int> missing, int newOwner, int newSymbols)
    {
        if (!(share > 0))
            return;
        if (cohorts.Count == MostCohorts)
        {
            throw new ScenarioException(
                "drive.repair",
                $"Rebuilds by bandwidth would put the stripes into more than {Words.Count(MostCohorts)} states of repair, "
                    + "as they do for a declustered code of many parities when whole parts fail, in address order, or under shocks of many drives.",
                "Give the repair a time in place of a bandwidth, or give placement.placement_groups.");
        }

        var count = Math.Min(missing.Length + newSymbols, index.Of(bundles[bundle].SampleSet).Code.Parity + 1);
        var row = owners.Extend(rowLength);
        missing.CopyTo(row);
        row[missing.Length..count].Fill(newOwner);
        cohorts.Add(new Cohort { Bundle = bundle, Missing = count, Share = share });
        Chain(cohorts.Count - 1);
    }

    /// <summary>The cohort of a bundle with just these owners, if there is one.</summary>
    public int? Find(int bundle, ReadOnlySpan<int> missing)
    {
        for (var number = bundles[bundle].FirstCohort; number != None; number = cohorts[number].NextOfBundle)
        {
            if (cohorts[number].Missing == missing.Length && Owners(number).SequenceEqual(missing))
                return number;
        }

        return null;
    }

    /// <summary>
    /// Drops the cohorts that are empty or whole, and closes the bundles left with none. Cohorts are renumbered.
    /// </summary>
    public void Prune()
    {
        foreach (ref var bundle in bundles)
            bundle.FirstCohort = None;
        firstMaybeClosed = 0;
        var kept = 0;
        for (var cohort = 0; cohort < cohorts.Count; cohort++)
        {
            if (cohorts[cohort] is { Share: <= 0 } or { Missing: 0 } || bundles[cohorts[cohort].Bundle].SetCount == 0)
                continue;
            if (kept < cohort)
            {
                Owners(cohort).CopyTo(owners.Span[(kept * rowLength)..]);
                cohorts[kept] = cohorts[cohort];
            }

            Chain(kept);
            kept++;
        }

        cohorts.Count = kept;
        owners.Count = kept * rowLength;
        foreach (ref var bundle in bundles)
        {
            if (bundle.FirstCohort == None)
                bundle.Ticket = NoTicket;
        }

        while (bundles.Count > 0 && !bundles[bundles.Count - 1].IsOpen)
            bundles.Count--;
    }

    public void Reset()
    {
        cohorts.Clear();
        owners.Clear();
        bundles.Clear();
        firstMaybeClosed = 0;
    }

    public void Save()
    {
        savedCohorts.CopyFrom(cohorts);
        savedBundles.CopyFrom(bundles);
        savedOwners.CopyFrom(owners);
        isBranched = true;
    }

    public void Restore()
    {
        cohorts.CopyFrom(savedCohorts);
        bundles.CopyFrom(savedBundles);
        owners.CopyFrom(savedOwners);
        firstMaybeClosed = 0;
        while (ticketJournal.Count > 0)
        {
            var (set, before) = ticketJournal.Pop();
            tickets[set] = before;
        }

        isBranched = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Chain(int number)
    {
        ref var bundle = ref bundles[cohorts[number].Bundle];
        if (bundle.FirstCohort == None)
            bundle.FirstCohort = number;
        else
            cohorts[bundle.LastCohort].NextOfBundle = number;
        bundle.LastCohort = number;
        cohorts[number].NextOfBundle = None;
    }

    internal struct Bundle
    {
        public long Ticket;

        /// <summary>One set that is or was in it, which gives its code.</summary>
        public int SampleSet;

        /// <summary>The number of the region that it is rebuilt in.</summary>
        public int Region;

        public int SetCount;

        /// <summary>The bytes of one symbol of all its stripes.</summary>
        public double Size;

        /// <summary>For <see cref="Sweeps"/>: the share of the addresses that is passed, and that is passed in an hour.</summary>
        public double Address, Pace;

        /// <summary>Roughly, the hours of a whole sweep.</summary>
        public double SweepHours;

        /// <summary>The ends of the chain of its cohorts, in rising order. A large shock makes thousands of bundles.</summary>
        public int FirstCohort, LastCohort;

        public readonly bool IsOpen => Ticket != NoTicket;
    }

    internal struct Cohort
    {
        public int Bundle, NextOfBundle;

        /// <summary>How many symbols its stripes miss.</summary>
        public int Missing;

        /// <summary>Which of them is rebuilt next, as a place among its owners.</summary>
        public int NextSymbol;

        /// <summary>Of its bundle's stripes.</summary>
        public double Share;

        /// <summary>The share rebuilt in an hour: now, and if it had its helpers to itself.</summary>
        public double Rate, FullRate;

        /// <summary>Hours until any of its symbols can be rebuilt.</summary>
        public double Wait;

        /// <summary>Roughly, the hours until the last of its stripes can be, if room will run out before them.</summary>
        public double ForeseenWait;
    }
}
