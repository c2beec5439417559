namespace Perdure.Structure;

/// <summary>What the placement asks of each drive when it is rebuilt.</summary>
internal sealed class DriveRoles
{
    private readonly PartTree tree;
    private readonly bool[] isSpread;
    private readonly float[] reads;

    public DriveRoles(PartTree tree, IEnumerable<StripeFamily> families)
    {
        this.tree = tree;
        isSpread = new bool[tree.Drives];
        reads = new float[tree.Drives];
        foreach (var family in families)
        {
            var familyReads = (float)family.Code.RepairReads;
            foreach (var drive in family.Drives)
            {
                isSpread[drive] |= family.Form != SetForm.Clustered;
                reads[drive] = Math.Max(reads[drive], familyReads / family.SymbolsOn(family.Drives, drive));
            }
        }
    }

    /// <summary>The most symbols that are read to restore one of this drive's.</summary>
    public float Reads(int drive) => reads[drive];

    public bool HoldsData(int component) => Of(reads, component).ContainsAnyExcept(0);

    /// <summary>Whether some stripe of it can be rebuilt elsewhere than on its replacement.</summary>
    public bool IsSpread(int component) => Of(isSpread, component).Contains(true);

    public bool AreAlike(int drive, int other) => isSpread[drive] == isSpread[other] && reads[drive] == reads[other];

    /// <summary>The drives in a component that hold data.</summary>
    public IEnumerable<int> UsedDrives(int component) => tree.DrivesIn(component).Where(drive => reads[drive] > 0);

    private ReadOnlySpan<T> Of<T>(T[] values, int component) => values.AsSpan(tree.First(component)..tree.End(component));
}
