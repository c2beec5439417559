namespace Perdure.Analysis.Layout;

/// <summary>Works out the steps of one small request, adding the reads and messages that each step needs.</summary>
/// <remarks>Writes are read-modify-write, as in Thomasian and Tang, except that an old value is never read without need.</remarks>
internal sealed class TransactionBuilder
{
    private readonly Stripe stripe;
    private readonly int target, coordinator;
    private readonly HashSet<int> unavailable;

    // When each missing strip can be decoded: odd rounds use the inner code and even ones the outer.
    private readonly Dictionary<int, int> rounds;

    private readonly HashSet<int> changed = [];
    private readonly List<Step> steps = [];

    // The nodes that hold each value, its maker first.
    private readonly Dictionary<StripValue, List<int>> holders = [];

    private TransactionBuilder(Stripe stripe, int target, HashSet<int> unavailable, Dictionary<int, int> rounds)
    {
        this.stripe = stripe;
        this.target = target;
        this.unavailable = unavailable;
        this.rounds = rounds;
        coordinator = stripe.Layout.NodeOf(Heads.SelectMany(Changes).First(IsAlive));
    }

    /// <summary>The data strip and its outer checks. Each changes the inner checks of its own group.</summary>
    private IEnumerable<int> Heads => stripe.OuterChecks(target).Prepend(target);

    /// <summary>Null if the stripe is lost.</summary>
    public static TransactionBuilder? For(Stripe stripe, int target, IEnumerable<int> failedDrives)
    {
        var unavailable = stripe.Layout.Unavailable(failedDrives);
        var rounds = new Dictionary<int, int>();
        int? Cost(int drive) => unavailable.Contains(drive) && !rounds.ContainsKey(drive) ? null : 0;
        for (var round = 1; rounds.Count < unavailable.Count; round++)
        {
            int[] decoded = [.. unavailable.Where(drive =>
                !rounds.ContainsKey(drive) && Sources(stripe, drive, round, Cost) is not null)];
            if (decoded.Length == 0 && round > 1)
                return null;
            foreach (var drive in decoded)
                rounds[drive] = round;
        }

        return new(stripe, target, unavailable, rounds);
    }

    public Transaction Read()
    {
        Bring(StripValue.Old(target), coordinator);
        return Finish();
    }

    public Transaction Write()
    {
        holders[StripValue.New(target)] = [coordinator];
        changed.UnionWith(Heads.SelectMany(Changes));
        int[] heads = [.. Heads.Where(head => Changes(head).Any(IsAlive))];
        if (stripe.HasOuterCopies || heads.SequenceEqual([target]))
        {
            foreach (var head in heads)
                Overwrite(head);
        }
        else
        {
            var difference = Subtract(target);
            foreach (var head in heads)
                Apply(difference, head);
        }

        foreach (var drive in changed.Where(IsAlive).Order())
        {
            Bring(StripValue.New(drive), NodeFor(drive));
            steps.Add(new(StepKind.Write, NodeFor(drive), StripValue.New(drive), []));
        }

        return Finish();
    }

    private static int[]? Sources(Stripe stripe, int drive, int round, Func<int, int?> cost) =>
        round % 2 == 1 ? stripe.InnerSources(drive, cost) : stripe.OuterSources(drive, cost);

    private bool IsAlive(int drive) => !unavailable.Contains(drive);

    private IEnumerable<int> Changes(int head) => stripe.InnerGroup(head).Checks.Prepend(head);

    /// <summary>Work on a strip is done at its own node, unless nothing is left of that.</summary>
    private int NodeFor(int drive) =>
        stripe.Layout.NodeOf(drive) is var node && (IsAlive(drive) || stripe.Layout.DrivesOf(node).Any(IsAlive))
            ? node
            : coordinator;

    /// <summary>Gives a strip the new data, in a group that owes no difference to any other.</summary>
    private void Overwrite(int head)
    {
        var group = stripe.InnerGroup(head);
        if (head != target)
            Compute(StepKind.Copy, StripValue.New(head), [StripValue.New(target)]);
        int[] checks = [.. group.Checks.Where(IsAlive)], others = [.. group.Drives[..group.Data].Where(drive => drive != head)];
        if (group.IsCopies || (!IsAlive(head) && others.All(IsAlive)))
        {
            // One node encodes every check, so that the data is sent only once.
            foreach (var check in checks)
            {
                Compute(
                    group.IsCopies ? StepKind.Copy : StepKind.Encode,
                    StripValue.New(check),
                    [StripValue.New(head), .. others.Select(StripValue.Old)],
                    NodeFor(checks[0]));
            }
        }
        else if (checks.Length > 0)
        {
            Apply(Subtract(head), head);
        }
    }

    private StripValue Subtract(int drive)
    {
        var difference = new StripValue(drive, ValueKind.Difference);
        Compute(StepKind.Subtract, difference, [StripValue.Old(drive), StripValue.New(drive)]);
        return difference;
    }

    /// <summary>Brings a strip and its inner checks up to date with a change in the data.</summary>
    private void Apply(StripValue difference, int head)
    {
        int? original = holders.ContainsKey(StripValue.New(head)) ? head : null;
        foreach (var drive in Changes(head).Where(drive => IsAlive(drive) && !holders.ContainsKey(StripValue.New(drive))))
        {
            if (stripe.InnerGroup(head).IsCopies && original is { } source)
                Compute(StepKind.Copy, StripValue.New(drive), [StripValue.New(source)]);
            else
                Compute(StepKind.Update, StripValue.New(drive), [StripValue.Old(drive), difference]);
            original ??= drive;
        }
    }

    private void Compute(StepKind kind, StripValue value, StripValue[] inputs, int? at = null)
    {
        var node = at ?? NodeFor(value.Drive);
        foreach (var input in inputs)
            Bring(input, node);
        steps.Add(new(kind, node, value, inputs));
        holders[value] = [node];
    }

    private void Bring(StripValue value, int node)
    {
        if (!holders.ContainsKey(value))
            Fetch(value.Drive);
        if (holders[value].Contains(node))
            return;
        steps.Add(new(StepKind.Send, holders[value][0], value, [], node));
        holders[value].Add(node);
    }

    /// <summary>Reads a strip's old value, or decodes it, by choice from strips that the request reads anyway.</summary>
    private void Fetch(int drive)
    {
        if (!rounds.TryGetValue(drive, out var round))
        {
            Compute(StepKind.Read, StripValue.Old(drive), []);
            return;
        }

        int? Cost(int source) => rounds.GetValueOrDefault(source) >= round ? null
            : changed.Contains(source) || holders.ContainsKey(StripValue.Old(source)) ? 0
            : 1;
        Compute(StepKind.Decode, StripValue.Old(drive), [.. Sources(stripe, drive, round, Cost)!.Select(StripValue.Old)]);
    }

    private Transaction Finish()
    {
        var locks = steps
            .Where(step => step.Kind is StepKind.Read or StepKind.Write)
            .GroupBy(
                step => step.Value.Drive,
                (drive, uses) => new StripLock(drive, uses.Any(step => step.Kind == StepKind.Write)));

        // Reads depend on nothing, so they can all start at once.
        return new(
            stripe,
            target,
            coordinator,
            [.. locks.OrderBy(held => held.Drive)],
            [.. steps.OrderBy(step => step.Kind != StepKind.Read)]);
    }
}
