using Perdure.Pipeline;
using Perdure.Structure;

namespace Perdure.Reporting.Charts;

/// <summary>Draws the drives in their groups, nodes and racks, and where the data and parity of a stripe lie on them.</summary>
internal sealed class LayoutPicture
{
    private const int MostBlocks = 24, MostRows = 16, MostInRow = 128, MostCells = 1600;
    private const double Pad = 7, Gap = 8, Heading = 17;

    private readonly SystemModel model;
    private readonly Dictionary<int, Symbol> symbols = [];
    private readonly List<Block> blocks;
    private readonly string caption;

    private LayoutPicture(SystemModel model)
    {
        this.model = model;
        var showsGroups = model.Families.All(family => family.Form == SetForm.Clustered)
            && (model.Tree.Parts.Length == 0 || model.Families[0].Code.Levels is not null)
            && model.Scenario.Pools.Count < 2;
        (blocks, caption) = showsGroups ? Groups() : Parts();
        foreach (var failed in model.DrivesDown)
            symbols[failed] = Symbol.Failed;
    }

    private sealed record Symbol(string Name, string Letter, string Colour)
    {
        public static readonly Symbol Data = new("Data", "D", Ink.Blue);
        public static readonly Symbol Parity = new("Parity", "P", Ink.Amber);
        public static readonly Symbol Copy = new("Copy", "C", Ink.Amber);
        public static readonly Symbol Inner = new("Parity within a node", "P", Ink.Amber);
        public static readonly Symbol Outer = new("Parity across nodes", "Q", Ink.Violet);
        public static readonly Symbol Local = new("Local parity", "L", Ink.Amber);
        public static readonly Symbol Global = new("Global parity", "G", Ink.Violet);
        public static readonly Symbol Failed = new("Failed now", "×", Ink.Red);
        public static readonly Symbol Other = new("Other drives", "", Ink.Idle);
    }

    /// <summary>The system of a result, or each of its copies. One whose code's levels are solved apart has no picture.</summary>
    public static IEnumerable<Picture> Of(Result result, string title) => result.Copies.Count == 0
        ? result.Scenario.SplitKey is null ? [Of(result.Scenario, result.Seed) with { Title = title }] : []
        : result.Copies.SelectMany(copy => Of(copy.Result, $"{title}: copy {copy.Name}"));

    public static Picture Of(Scenario scenario, long seed)
    {
        var layout = new LayoutPicture(ModelBuilder.Build(scenario, seed, new Notes()));
        return new("Layout", layout.Draw) { Caption = layout.caption, IsWide = layout.blocks.Count > 4 };
    }

    private static Symbol SymbolAt(Code code, int position) => code switch
    {
        { Levels: { } two } =>
            position % two.Inner.Width >= two.Inner.Data ? Symbol.Inner
                : position / two.Inner.Width >= two.Outer.Data ? Symbol.Outer
                : Symbol.Data,
        { LocalGroups: > 0 } =>
            code.LocalGroupOf(position) is var group && group < 0 ? Symbol.Global
                : code.LocalGroupOf(position + 1) != group ? Symbol.Local
                : Symbol.Data,
        _ => position < code.Data ? Symbol.Data : code.Data == 1 ? Symbol.Copy : Symbol.Parity,
    };

    private static string Shown(int shown, long all, string noun) =>
        shown < all ? $" {Words.Count(shown)} of the {Words.Count(all, noun)} {(shown == 1 ? "is" : "are")} drawn." : "";

    private static List<Block> Affordable(IEnumerable<Block> blocks)
    {
        var cells = 0;
        return [.. blocks
            .Take(MostBlocks)
            .TakeWhile((block, index) => (cells += block.Rows.Sum(row => row.Length)) <= MostCells || index == 0)];
    }

    private void Mark(Code code, ReadOnlySpan<int> stripe)
    {
        for (var position = 0; position < stripe.Length; position++)
            symbols.TryAdd(stripe[position], SymbolAt(code, position));
    }

    private (List<Block>, string) Groups()
    {
        var isMixed = model.Families.Count > 1;
        var count = model.Families.Sum(family => (long)family.Count);
        var noun = model.Families[0].Code.Levels is null ? "group" : "array";
        var each = Math.Max((count > MostBlocks ? MostBlocks / 2 : MostBlocks) / model.Families.Count, 1);
        var shown = Affordable(model.Families
            .SelectMany(family => Enumerable.Range(0, Math.Min(family.Count, each)).Select(set => (family, set)))
            .Select((group, index) =>
            {
                var (family, set) = group;
                Mark(family.Code, family[set]);
                var rows = family[set].ToArray().Chunk(family.Code.Levels?.Inner.Width ?? family.Code.Width);
                return new Block(
                    isMixed || count == 1 ? family.Code.ToString() : $"{Words.Capital(noun)} {index}",
                    [.. rows.Take(2 * MostRows).Select(row => row.Take(MostInRow).ToArray())]);
            }));
        var isCut = model.Families.Any(family =>
            (family.Code.Levels?.Inner.Width ?? family.Code.Width) > MostInRow
            || family.Code.Levels?.Outer.Width > 2 * MostRows);
        return (
            shown,
            $"Each cell is a drive{(noun == "array" ? " and each row a node" : "")}, coloured by what it holds of one "
                + $"stripe.{Shown(shown.Count, count, noun)}{(isCut ? " Not every drive is drawn." : "")}");
    }

    private (List<Block>, string) Parts()
    {
        var tree = model.Tree;
        var family = model.Families.MaxBy(each => each.UserData)!;
        var stripe = Stripe(family);
        Mark(family.Code, stripe);
        int Outer(int drive, int root) => Enumerable.Range(0, Limits.TreeDepth + 1).Aggregate(
            drive,
            (part, _) => tree.Parent[part] >= 0 && tree.Parent[part] != root ? tree.Parent[part] : part);

        // A part that holds every drive would be one box around the whole picture.
        var root = Array.FindLastIndex(tree.Parts, part => part.End - part.First == tree.Drives) is >= 0 and var whole
            ? tree.Drives + whole
            : -1;
        int Top(int drive) => Outer(drive, root) is var part && part >= tree.Drives ? part : root;
        var tops = Enumerable.Range(0, tree.Drives).Select(Top).Distinct().ToList();
        var isCut = false;
        var failed = model.DrivesDown.ToHashSet();
        bool Matters(int drive) => symbols.ContainsKey(drive) || failed.Contains(drive);
        List<T> Some<T>(List<T> items, Func<T, bool> matters, int most)
        {
            isCut |= items.Count > most;
            return [.. items
                .Index()
                .OrderBy(item => !matters(item.Item))
                .Take(most)
                .OrderBy(item => item.Index)
                .Select(item => item.Item)];
        }

        Block Of(int top)
        {
            var drives = top < 0
                ? Enumerable.Range(0, tree.Drives)
                : Enumerable.Range(tree.First(top), tree.End(top) - tree.First(top));
            var rows = Some(
                [.. drives.Where(drive => Top(drive) == top).GroupBy(drive => tree.Parent[drive])],
                row => row.Any(Matters),
                MostRows);
            var title = top < 0 ? "Drives" : Words.Capital(model.Hardware.Describe(top));
            return new(
                title,
                [.. rows.Select(row => Some([.. row], Matters, rows.Count == 1 ? 3 * MostInRow : MostInRow).ToArray())])
            {
                Order = top,
            };
        }

        var shown = Affordable(stripe.Concat(failed).Select(Top).Concat(tops).Distinct().Select(Of))
            .OrderBy(block => block.Order)
            .ToList();
        var leaf = tree.Parent[stripe[0]];
        var level = tops[0] < 0 ? "part" : model.Hardware.Levels[tree.Level(tops[0])];
        var rowLevel = leaf < 0 || leaf == Top(stripe[0]) ? null : model.Hardware.Levels[tree.Level(leaf)];
        var subject = model.Scenario.Pools.Count > 1
            ? $"one stripe of the largest pool, {model.Scenario.Pools[family.Pool].Name}"
            : "one stripe";
        return (
            shown,
            $"Each cell is a drive{(rowLevel is null or Hardware.RowLevel ? "" : $" and each row {Words.A(rowLevel)}")}. "
                + $"The coloured ones hold {subject}"
                + $"{(family.Form == SetForm.Clustered ? "" : "; other stripes lie on other sets of drives")}."
                + $"{Shown(shown.Count, tops.Count, level)}{(isCut ? " Not every drive is drawn." : "")}");
    }

    /// <summary>The first set, or one allowed choice from it.</summary>
    private int[] Stripe(StripeFamily family)
    {
        var drives = family[0].ToArray();
        if (!family.IsDeclustered)
            return drives;
        var budget = new SymbolBudget(model.Tree);
        new Random(1).Shuffle(drives);
        return [.. drives.Where(drive => budget.Take(drive, 1, family.Caps) == 1).Take(family.Code.Width)];
    }

    private void Draw(Canvas canvas)
    {
        // The largest cells that keep the picture from growing tall.
        var cell = Enumerable.Range(7, 58)
            .LastOrDefault(size => Arrange(canvas.Width, size).Height <= (canvas.Width < 400 ? 380 : 290), 6);
        var (perLine, columns, width, height, _) = Arrange(canvas.Width, cell);
        var pitch = (canvas.Width + Gap) / columns;
        var content = width;
        width = pitch - Gap < 1.3 * width ? pitch - Gap : width;
        var margin = (canvas.Width + Gap - columns * (width + Gap)) / 2;
        var used = new List<Symbol>();
        foreach (var (index, block) in blocks.Index())
        {
            var left = margin + index % columns * (width + Gap);
            var top = index / columns * (height + Gap);
            canvas.Box(left, top, width, height, Ink.Panel, 6);
            left += (width - content) / 2;
            canvas.Text(left + Pad, top + Pad + 5, Canvas.Fit(block.Name, content - Pad));
            var y = top + Pad + Heading;
            foreach (var row in block.Rows)
            {
                foreach (var (place, drive) in row.Index())
                    used.Add(DrawDrive(canvas, drive, left + Pad + place % perLine * cell, y + place / perLine * cell, cell));
                y += RowHeight(row, perLine, cell, block);
            }

            canvas.Height = top + height + 8;
        }

        canvas.Legend(
            used.Distinct()
                .OrderBy(symbol => symbol == Symbol.Data ? 0 : symbol == Symbol.Other ? 2 : 1)
                .Select(symbol =>
                    (symbol.Name, (Action<double, double>)((x, y) => canvas.Box(x - 4, y - 5.5, 11, 11, symbol.Colour)))),
            isCentred: margin > 1);
    }

    private Symbol DrawDrive(Canvas canvas, int drive, double x, double y, int cell)
    {
        var symbol = symbols.GetValueOrDefault(drive, Symbol.Other);
        var size = cell - (cell > 40 ? 5 : cell > 20 ? 3 : cell > 9 ? 2 : 1);
        canvas.Box(
            x,
            y,
            size,
            size,
            symbol.Colour,
            cell > 20 ? 4 : cell > 9 ? 2 : 1,
            symbol == Symbol.Other ? null : $"Drive {drive}: {symbol.Name}");
        if (cell >= 19 && symbol.Letter.Length > 0)
            canvas.Text(x + size / 2.0, y + size / 2.0, symbol.Letter, "middle", Ink.Paper, isBold: true);
        return symbol;
    }

    private static double RowHeight(int[] row, int perLine, int cell, Block block) =>
        (row.Length + perLine - 1) / perLine * cell
        + (block.Rows.Count > 1 && block.Rows.Exists(other => other.Length > perLine) ? 4 : 0);

    private (int PerLine, int Columns, double Width, double BlockHeight, double Height) Arrange(double room, int cell)
    {
        var longest = blocks.Max(block => block.Rows.Max(row => row.Length));
        var fits = (int)((room - 2 * Pad) / cell);
        var lines = Math.Max((longest + fits - 1) / fits, blocks.Count > 1 ? (longest + 23) / 24 : 1);
        var perLine = (longest + lines - 1) / lines;
        var width = Math.Min(
            Math.Max(
                perLine * cell + 2 * Pad - 2,
                Math.Min(blocks.Max(block => Canvas.Measure(block.Name)), 130) + 2 * Pad),
            room);
        var most = Math.Max((int)((room + Gap) / (width + Gap)), 1);
        var rows = (blocks.Count + most - 1) / most;
        var height = blocks.Max(block => block.Rows.Sum(row => RowHeight(row, perLine, cell, block))) + Heading + 2 * Pad - 2;

        // A short row is not folded just to make its cells larger.
        return (
            perLine,
            (blocks.Count + rows - 1) / rows,
            width,
            height,
            perLine < Math.Min(longest, 12) ? double.PositiveInfinity : rows * (height + Gap));
    }

    private sealed record Block(string Name, List<int[]> Rows)
    {
        public int Order { get; init; }
    }
}
