using System.Runtime.CompilerServices;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>What the components that are down do to the data. It knows nothing of when they fail or come back.</summary>
/// <remarks>
/// It counts each group's missing drives, and so notes the few sets that a failure event may have put at risk. Only those
/// are then assessed: a group by <see cref="StripeDamage"/>, a declustered set by <see cref="DeclusteredDamage"/>, and
/// either one cohort by cohort once rebuilds are moving its stripes.
/// </remarks>
internal sealed class Damage
{
    public const Features Supported =
        Features.SectorErrors | Features.LocalGroups | Features.SpreadPlacement | Features.SeveralPools
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum;

    // Assessing a group costs about so many touches a drive. Work only sizes rounds and shares out effort: no bias.
    private const int TouchesPerAssessedDrive = 16;

    private readonly StripeIndex index;
    private readonly PartTree tree;
    private readonly RepairQueue queue;
    private readonly Rebuilds? rebuilds;
    private readonly StripeDamage stripeDamage;
    private readonly DeclusteredDamage declusteredDamage;
    private readonly bool[] isDown;

    // By group: how many more symbols must go missing to put it at risk.
    private readonly int[] margins;

    // The sets that the latest failure event may have put at risk.
    private readonly Buffer<int> suspects = new();
    private readonly bool[] isSuspect;

    // The components that a probe has taken down or brought back.
    private readonly Buffer<int> journal = new();
    private readonly Buffer<int> ownersLeft = new(), positions = new();
    private AlikeGroups? alikeGroups;
    private bool isBranched;

    public Damage(StripeIndex index, RepairQueue queue, Rebuilds? rebuilds)
    {
        this.index = index;
        this.queue = queue;
        this.rebuilds = rebuilds;
        tree = index.Unit.Tree;
        Merges = index.HasPairs ? new Merges(index.Unit.Families[0].Count) : null;
        Pending = index.Families.Any(stripes => stripes.Errors is { HasPending: true }) ? new PendingSectors(index.Unit) : null;
        Blame = new SharedBlame(tree, queue);
        stripeDamage = new StripeDamage(index, queue, Pending);
        declusteredDamage = new DeclusteredDamage(index, queue, Pending, Blame);
        isDown = new bool[tree.Count];
        isSuspect = new bool[index.SetCount];
        margins = new int[index.GroupCount];
        foreach (var stripes in index.Families.Where(stripes => !stripes.Family.IsDeclustered))
            margins.AsSpan(stripes.FirstSet, stripes.Family.Count).Fill(stripes.FewestAtRisk);
    }

    public DamageReport Report { get; } = new();

    /// <summary>Only under parity sparing.</summary>
    public Merges? Merges { get; }

    /// <summary>For the report's <see cref="DamageReport.SharedDetails"/>.</summary>
    public SharedBlame Blame { get; }

    /// <summary>Whether an event of this path, outside its probes, has left it to chance whether stripes were lost.</summary>
    public bool HasBeatenCode { get; set; }

    /// <summary>Null if no drive has any.</summary>
    public PendingSectors? Pending { get; }

    /// <summary>
    /// How many groups have been counted up or down: a measure of work that does not depend on the machine.
    /// </summary>
    public long Touches { get; set; }

    /// <summary>The component that is down and is, or holds, this one; null if this one is up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? FailedPartOf(int component)
    {
        for (var part = component; part >= 0; part = tree.Parent[part])
        {
            if (isDown[part])
                return part;
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUp(int component) => FailedPartOf(component) is null;

    public void Save() => isBranched = true;

    public void Restore()
    {
        isBranched = false;
        while (journal.Count > 0)
            Toggle(journal.Pop(), notesSuspects: false);
    }

    public void BeginFailureEvent()
    {
        foreach (var set in suspects)
            isSuspect[set] = false;
        suspects.Clear();
    }

    public void MarkDown(int component)
    {
        Toggle(component, notesSuspects: true);
        Pending?.Clear(component);
        if (index.SetCount == index.GroupCount)
            return;
        foreach (var set in index.DeclusteredOn[component])
            Suspect(set);
    }

    public void MarkUp(int component) => Toggle(component, notesSuspects: false);

    /// <summary>Fills in the <see cref="Report"/> for the latest failure event, with the witnesses of one set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Assess(int? detailedSet)
    {
        Report.Clear(detailedSet);
        if (suspects.Count < AlikeGroups.FewestSuspects || Merges is not null)
        {
            foreach (var set in suspects)
                AssessSet(set);
        }
        else
        {
            AssessMany();
        }

        if (Report.LostStripes > 0 && !isBranched)
            HasBeatenCode = true;
    }

    /// <summary>Replaces the <see cref="Report"/> with one of this set alone, with its witnesses.</summary>
    public void Examine(int set)
    {
        Report.Clear(set);
        AssessSet(set);
    }

    /// <summary>How many of a group's drives are down.</summary>
    public int Missing(int group) => index.Of(group).FewestAtRisk - margins[group];

    /// <summary>The most symbols that a stripe on this drive can miss.</summary>
    public int MostMissing(int drive)
    {
        var most = 0;
        foreach (var group in index.GroupsOn[drive])
            most = Math.Max(most, HoldsData(group) ? Missing(group) : 0);
        foreach (var set in index.DeclusteredOn[drive])
            most = Math.Max(most, declusteredDamage.MostMissing(set));
        return most;
    }

    /// <summary>The fewest further symbols that a stripe on this drive is sure to survive, taking nothing as rebuilt yet.</summary>
    public int LeastMargin(int drive)
    {
        var least = int.MaxValue;
        foreach (var group in index.GroupsOn[drive])
            least = Math.Min(least, index.Of(group).Distance - 1 - Missing(group));
        foreach (var set in index.DeclusteredOn[drive])
            least = Math.Min(least, index.Of(set).Distance - 1 - declusteredDamage.MostMissing(set));
        return least;
    }

    /// <summary>The fraction of the user data that has a symbol on this drive.</summary>
    public double DataOn(int drive)
    {
        var share = 0.0;
        foreach (var group in index.GroupsOn[drive])
            share += WatchedShare(group) / index.Of(group).Family.SymbolsOn(index.Drives(group), drive);
        foreach (var set in index.DeclusteredOn[drive])
        {
            var region = index.RegionOfSet(set);
            var stripesOnDrive = Math.Min(1, region.Family.Code.Width * region.Of(drive).Load / region.All.Load);
            if (index.Of(set).IsWatched)
                share += WatchedShare(set) * stripesOnDrive;
        }

        return share;
    }

    private bool HoldsData(int set) => Merges?.HoldsData(set) ?? true;

    private double WatchedShare(int set) =>
        index.Of(set).IsWatched && HoldsData(set) ? index.Size(set) * index.Of(set).DataShare : 0;

    private void Toggle(int component, bool notesSuspects)
    {
        if (isBranched)
            journal.Add(component);
        var goesDown = !isDown[component];
        isDown[component] = goesDown;
        var change = goesDown ? -1 : 1;
        var groups = index.GroupsOn.Between(tree.First(component), tree.End(component));
        Touches += groups.Length;
        foreach (var group in groups)
        {
            ref var margin = ref margins[group];
            margin += change;
            if (margin <= 0 && notesSuspects)
                Suspect(group);
        }
    }

    private void Suspect(int set)
    {
        if (!isSuspect[set])
            suspects.Add(set);
        isSuspect[set] = true;
    }

    private void AssessMany()
    {
        alikeGroups ??= new(index, queue, rebuilds, Report);
        Touches += alikeGroups.Begin(suspects.Span) + TouchesPerAssessedDrive * suspects.Count;
        foreach (var set in suspects)
        {
            if (alikeGroups.KeyOf(set) is not { } key)
            {
                AssessSet(set);
            }
            else if (!alikeGroups.TryRepeat(set, key))
            {
                var firstFinding = Report.BySet.Count;
                AssessSet(set);
                alikeGroups.Remember(key, firstFinding);
            }
        }
    }

    private void AssessSet(int set)
    {
        var stripes = index.Of(set);
        if (!stripes.IsWatched || !HoldsData(set))
            return;
        var isGroup = index.IsGroup(set);
        if (!isGroup && (rebuilds is null || rebuilds.IsOverwhelmed(set)))
            AssessDeclustered(set, stripes);
        else if (rebuilds?.Cohorts.BundleOf(set) is { } bundle)
            AssessCohorts(set, stripes, bundle);
        else if (isGroup)
            AssessGroup(set, stripes);
    }

    private void AssessDeclustered(int set, Stripes stripes)
    {
        var isOneDriveDown = queue.Items.Count <= 1 && queue.Items[0].Component < tree.Drives;
        if (isOneDriveDown && stripes.FewestAtRisk != 1)
            return;

        // Rebuilds have been moving the stripes of the earlier failures, so those cannot be counted here.
        declusteredDamage.Assess(set, onlyLatestEvent: rebuilds is not null, Report);
    }

    private void AssessGroup(int set, Stripes stripes)
    {
        var drives = index.Drives(set);
        positions.Clear();
        for (var position = 0; position < drives.Length; position++)
        {
            if (!IsUp(drives[position]))
                positions.Add(position);
        }

        Touches += TouchesPerAssessedDrive * drives.Length;
        if (stripes.Errors is null && !stripes.Code.Loses(positions.Span))
            return;
        stripeDamage.Start(stripes, hasPositions: true);
        int? previousOwner = null;
        var slot = 0;
        foreach (var position in positions)
        {
            var owner = FailedPartOf(drives[position])!.Value;
            if (owner != previousOwner)
                slot = queue.SlotOf(owner);
            previousOwner = owner;

            // The group is in no bundle, so a rebuild that is still running elsewhere is through with it.
            if (!queue.Items[slot].IsRebuilt)
                stripeDamage.Add(position, slot);
        }

        stripeDamage.Assess(set, index.Size(set), Report);
    }

    private void AssessCohorts(int set, Stripes stripes, int bundle)
    {
        var cohorts = rebuilds!.Cohorts;
        for (var cohort = cohorts.Bundles[bundle].FirstCohort; cohort != Cohorts.None; cohort = cohorts[cohort].NextOfBundle)
        {
            if (cohorts[cohort].Missing < stripes.FewestAtRisk)
                continue;
            var owners = cohorts.Owners(cohort);
            if (!queue.IsFromLatestEvent(queue.SlotOf(owners[^1])))
                continue;
            stripeDamage.Start(stripes, hasPositions: stripes.PositionsMatter);
            if (stripes.PositionsMatter)
            {
                AddAtPositions(set, owners);
            }
            else
            {
                foreach (var owner in owners)
                    stripeDamage.Add(position: 0, queue.SlotOf(owner));
            }

            stripeDamage.Assess(set, index.Size(set) * cohorts[cohort].Share, Report);
        }
    }

    // Of an owner's symbols in the group, the first are taken to be those still missing.
    private void AddAtPositions(int set, ReadOnlySpan<int> owners)
    {
        owners.CopyTo(ownersLeft.Resize(owners.Length));
        var drives = index.Drives(set);
        for (var position = 0; position < drives.Length; position++)
        {
            if (FailedPartOf(drives[position]) is not { } owner)
                continue;
            var at = ownersLeft.Span.IndexOf(owner);
            if (at < 0)
                continue;
            stripeDamage.Add(position, queue.SlotOf(owner));
            ownersLeft.RemoveAt(at);
        }
    }
}
