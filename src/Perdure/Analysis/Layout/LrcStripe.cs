namespace Perdure.Analysis.Layout;

/// <summary>A stripe of an LRC.</summary>
/// <remarks>
/// Each local parity rotates within its group, and the global parities keep their drives. Rotating the whole stripe
/// would put every set of failed drives in many positions, and lose data in cases that <see cref="Code.Loses"/> survives.
/// </remarks>
internal sealed class LrcStripe : Stripe
{
    private readonly List<CodeGroup> groups = [];
    private readonly int[] globals;
    private readonly Strip[] strips;

    public LrcStripe(ArrayLayout layout, long number)
        : base(layout, number)
    {
        var code = layout.Code;
        strips = new Strip[code.Width];
        var first = 0;
        for (var group = 0; group < code.LocalGroups; group++)
        {
            var width = code.LocalGroupWidth(group);
            groups.Add(new(
                [.. Enumerable.Range(0, width).Select(position => first + Rotated(position, number, width))],
                width - 1));
            strips[groups[^1].Drives[^1]] = new(StripKind.InnerCheck, group);
            first += width;
        }

        globals = [.. Enumerable.Range(first, code.GlobalParities)];
        foreach (var (index, drive) in globals.Index())
            strips[drive] = new(StripKind.OuterCheck, index);
        DataDrives = [.. groups.SelectMany(group => group.Drives[..^1])];
        foreach (var (index, drive) in DataDrives.Index())
            strips[drive] = new(StripKind.Data, index);
    }

    public override IReadOnlyList<int> DataDrives { get; }

    public override bool HasOuterCopies => DataDrives.Count == 1;

    public override Strip On(int drive) => strips[drive];

    public override CodeGroup InnerGroup(int drive) =>
        Layout.Code.LocalGroupOf(drive) is >= 0 and var group ? groups[group] : new([drive], 1);

    public override IEnumerable<int> OuterChecks(int drive) => globals;

    // In a maximally recoverable code, any k strips that include no whole local group determine the stripe.
    public override int[]? OuterSources(int drive, Func<int, int?> cost)
    {
        int[] local = [.. groups.SelectMany(group => Cheapest(group.Drives, group.Data, cost))];
        int[] sources = [.. local, .. Cheapest(globals, DataDrives.Count - local.Length, cost)];
        return sources.Length == DataDrives.Count ? sources : null;
    }
}
