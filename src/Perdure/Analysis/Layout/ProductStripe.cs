namespace Perdure.Analysis.Layout;

/// <summary>A stripe of a two-level code, or of a k+m code as its one node.</summary>
/// <remarks>
/// The strips form a product code: each node is a word of the inner code, and the same drive of every node a word of
/// the outer one. The inner checks move one drive to the left with each stripe (left-symmetric RAID), alike in all nodes,
/// so that the outer code holds for them too. The outer checks move one node to the left with each drive and stripe, and
/// one more after each turn of the inner checks, so that over a period every drive takes every role once.
/// </remarks>
internal sealed class ProductStripe : Stripe
{
    private static readonly Code OneNode = Code.Erasure(1, 0);

    private readonly Code outer, inner;
    private readonly Strip[] strips;
    private readonly CodeGroup[] rows;

    // By drive within a node.
    private readonly CodeGroup[] columns;

    public ProductStripe(ArrayLayout layout, long number)
        : base(layout, number)
    {
        outer = layout.Code.Levels?.Outer ?? OneNode;
        inner = layout.Code.Levels?.Inner ?? layout.Code;
        int[] slots = [.. Enumerable.Range(0, inner.Width).Select(position => Rotated(position, number, inner.Width))];
        rows = [.. Enumerable.Range(0, outer.Width)
            .Select(node => new CodeGroup([.. slots.Select(slot => node * inner.Width + slot)], inner.Data))];
        columns = new CodeGroup[inner.Width];
        strips = new Strip[layout.Drives];
        foreach (var (position, slot) in slots.Index())
        {
            var shift = position + number % inner.Width + number / inner.Width % outer.Width;
            columns[slot] = new(
                [.. Enumerable.Range(0, outer.Width)
                    .Select(place => Rotated(place, shift, outer.Width) * inner.Width + slot)],
                outer.Data);
            foreach (var (place, drive) in columns[slot].Drives.Index())
            {
                if (position >= inner.Data)
                    strips[drive] = new(StripKind.InnerCheck, position - inner.Data);
                else if (place >= outer.Data)
                    strips[drive] = new(StripKind.OuterCheck, place - outer.Data);
            }
        }

        DataDrives = [.. rows.SelectMany(row => row.Drives).Where(drive => strips[drive].Kind == StripKind.Data)];
        foreach (var (index, drive) in DataDrives.Index())
            strips[drive] = new(StripKind.Data, index);
    }

    public override IReadOnlyList<int> DataDrives { get; }

    public override bool HasOuterCopies => outer.Data == 1;

    public override Strip On(int drive) => strips[drive];

    public override CodeGroup InnerGroup(int drive) => rows[drive / inner.Width];

    public override IEnumerable<int> OuterChecks(int drive) => columns[drive % inner.Width].Checks;

    public override int[]? OuterSources(int drive, Func<int, int?> cost) => Sources(columns[drive % inner.Width], cost);
}
