using System.Globalization;
using Perdure.Analysis.Layout;

namespace Perdure.Studies.Layouts;

/// <summary>Some stripes of an array, with the plans that were asked for and the names of their parts.</summary>
internal sealed class LayoutView
{
    /// <summary>The most strips in one map.</summary>
    public const int MostStrips = 200_000;

    /// <summary>Up to this many drives fit side by side.</summary>
    private const int Narrow = 16;

    /// <param name="layout">The array.</param>
    /// <param name="stripes">How many to show; as many as are easy to read if null.</param>
    /// <param name="write">The data strip to plan a write of. The map then starts at its stripe.</param>
    /// <param name="failed">Drives, each once and in rising order.</param>
    public LayoutView(ArrayLayout layout, int? stripes, long? write, int[] failed)
    {
        Layout = layout;
        Failed = failed;
        Written = write;
        var isGrid = layout.Code.Levels is not null;
        stripes ??= write is not null || (isGrid && (!IsNarrow || failed.Length > 0))
            ? 1
            : Math.Min(layout.Period, IsNarrow ? Narrow : Narrow / 2);
        var first = write / layout.Code.Data ?? 0;
        Stripes = [.. Enumerable.Range(0, stripes.Value).Select(number => layout.Stripe(first + number))];
        Recoveries = failed.Length == 0 ? [] : [.. Stripes.Select(stripe => RecoveryPlan.For(stripe, failed))];
        if (write is { } strip)
            Write = Transaction.Write(Stripes[0], layout.Locate(strip).Drive, failed);
    }

    public ArrayLayout Layout { get; }

    /// <summary>If set, the array is the worst-hit group of a larger system.</summary>
    public SystemOutcome? System { get; init; }

    public IReadOnlyList<Stripe> Stripes { get; }

    public IReadOnlyList<int> Failed { get; }

    /// <summary>One for each stripe, if any drive has failed.</summary>
    public IReadOnlyList<RecoveryPlan> Recoveries { get; }

    public long? Written { get; }

    /// <summary>Null if none was asked for, or the stripe is lost.</summary>
    public Transaction? Write { get; }

    /// <summary>Rotation never changes which drives decode each other, so all stripes are lost or none is.</summary>
    public bool IsLost => Recoveries is [{ IsLost: true }, ..];

    public bool IsNarrow => Layout.Drives <= Narrow;

    public static string Name(StripKind kind) =>
        kind switch { StripKind.Data => "data", StripKind.InnerCheck => "inner_check", _ => "outer_check" };

    /// <summary>A data strip's number through all stripes; null for a check.</summary>
    public long? DataStrip(Stripe stripe, int drive) =>
        stripe.On(drive) is { Kind: StripKind.Data, Index: var index } ? stripe.Number * Layout.Code.Data + index : null;

    /// <summary>"D17", "P" or "Q1". A check that is the only one of its kind has no number.</summary>
    public string Label(Stripe stripe, int drive)
    {
        var code = Layout.Code;
        var (kind, index) = stripe.On(drive);
        var (letter, count) = kind == StripKind.InnerCheck
            ? ('P', code.Levels?.Inner.Parity ?? (code.LocalGroups > 0 ? code.LocalGroups : code.Parity))
            : ('Q', code.Levels?.Outer.Parity ?? code.GlobalParities);
        return DataStrip(stripe, drive) is { } data ? $"D{data}" : count == 1 ? letter.ToString() : $"{letter}{index}";
    }

    /// <summary>Its number, or under a two-level code its node's and its own within that, such as "2.5".</summary>
    public string DriveName(int drive) => Layout.Code.Levels is null
        ? drive.ToString(CultureInfo.InvariantCulture)
        : $"{Layout.NodeOf(drive)}.{drive % Layout.DrivesPerNode}";

    /// <summary>A strip and its drive, such as "P@2.5".</summary>
    public string Place(Stripe stripe, int drive) => $"{Label(stripe, drive)}@{DriveName(drive)}";

    /// <summary>What the write asks of each node that takes part.</summary>
    public IEnumerable<(int Node, int Locks, int Reads, int Writes, int Sent, int Received)> NodesOf(Transaction write)
    {
        var locks = write.Locks.ToLookup(held => Layout.NodeOf(held.Drive));
        var received = write.Steps.ToLookup(step => step.Receiver);
        return write.Steps
            .GroupBy(step => step.Node)
            .OrderBy(node => node.Key)
            .Select(node => (
                node.Key,
                locks[node.Key].Count(),
                node.Count(step => step.Kind == StepKind.Read),
                node.Count(step => step.Kind == StepKind.Write),
                node.Count(step => step.Kind == StepKind.Send),
                received[node.Key].Count()));
    }
}
