namespace Perdure.Analysis.Layout;

/// <summary>Where one array keeps its data and checks. Its drives are numbered from 0, node by node.</summary>
/// <param name="code">The array's code.</param>
/// <param name="drivePerNode">For a single-level code: whether each drive is in a node of its own, not all in one.</param>
internal sealed class ArrayLayout(Code code, bool drivePerNode = false)
{
    public Code Code => code;

    public int Drives => code.Width;

    public int DrivesPerNode { get; } = code.Levels?.Inner.Width ?? (drivePerNode ? 1 : code.Width);

    public int Nodes => Drives / DrivesPerNode;

    /// <summary>The number of stripes after which the map repeats.</summary>
    public int Period
    {
        get
        {
            if (code.LocalGroups == 0)
                return code.Width;
            var widest = code.LocalGroupWidth(0);
            var narrowest = code.LocalGroupWidth(code.LocalGroups - 1);
            return widest == narrowest ? widest : widest * narrowest;
        }
    }

    public int NodeOf(int drive) => drive / DrivesPerNode;

    public IEnumerable<int> DrivesOf(int node) => Enumerable.Range(node * DrivesPerNode, DrivesPerNode);

    public Stripe Stripe(long number) => code.LocalGroups > 0 ? new LrcStripe(this, number) : new ProductStripe(this, number);

    /// <summary>The stripe and drive of a data strip, counted from 0 through all stripes.</summary>
    public (Stripe Stripe, int Drive) Locate(long dataStrip)
    {
        var stripe = Stripe(dataStrip / code.Data);
        return (stripe, stripe.DataDrives[(int)(dataStrip % code.Data)]);
    }

    /// <summary>
    /// The drives that can be neither read nor written. Under node recovery, that is every drive of a beaten node.
    /// </summary>
    public HashSet<int> Unavailable(IEnumerable<int> failedDrives)
    {
        var failed = failedDrives.ToHashSet();
        if (code.Levels is { IsChained: false } levels)
        {
            failed.UnionWith([.. failed
                .CountBy(NodeOf)
                .Where(node => node.Value > levels.Inner.Parity)
                .SelectMany(node => DrivesOf(node.Key))]);
        }

        return failed;
    }
}
