namespace Perdure.Structure;

/// <summary>Which drives hold which stripes, and how much of them. Systems that differ in nothing else share one.</summary>
/// <remarks>
/// Placing is most of the work of building a large system, and its variants seldom move any data: the further runs of
/// one result, the ends of a rate's range, the points of a sweep. So each is remembered until the collector takes it,
/// which cannot happen while a model uses it. Nothing changes one, so no figure depends on whether it was found.
/// </remarks>
internal sealed class PlacedData
{
    private static readonly List<WeakReference<PlacedData>> Remembered = [];
    private static readonly Lock Gate = new();

    private readonly PlacementPlan plan;
    private readonly Hardware hardware;
    private readonly Lazy<Allotment> whenFull;

    private PlacedData(PlacementPlan plan, Hardware bare)
    {
        this.plan = plan;
        var allotment = Allotment.Stored(plan, bare, new FamilyBuilder(plan, bare).Build());
        hardware = bare with { Stored = allotment.ByDrive() };
        Families = allotment.Families;
        var isFull = bare.Types.All(type => type.Drive.Fill is null or 1);
        whenFull = isFull ? new(allotment) : new(() => Allotment.Usable(plan, hardware, Families));
    }

    /// <summary>With the drives as full as the scenario says.</summary>
    public IReadOnlyList<StripeFamily> Families { get; }

    /// <summary>With the drives as full as the placement can make them.</summary>
    public Allotment WhenFull => whenFull.Value;

    /// <exception cref="ScenarioException">The plan does not fit the hardware.</exception>
    public static PlacedData Of(PlacementPlan plan, Hardware hardware)
    {
        if (StillAlive().Find(known => known.plan == plan && known.hardware.HoldsDataLike(hardware)) is { } found)
            return found;
        var placed = new PlacedData(plan, hardware);
        lock (Gate)
            Remembered.Add(new(placed));
        return placed;
    }

    /// <summary>
    /// The hardware with the data on it, and with these types of drive, which may fail and be repaired otherwise.
    /// </summary>
    public Hardware On(IReadOnlyList<(string? Name, LoweredDrive Drive)> types) => hardware with { Types = types };

    private static List<PlacedData> StillAlive()
    {
        List<PlacedData> alive = [];
        lock (Gate)
        {
            Remembered.RemoveAll(reference => !reference.TryGetTarget(out _));
            foreach (var reference in Remembered)
            {
                if (reference.TryGetTarget(out var placed))
                    alive.Add(placed);
            }
        }

        return alive;
    }
}
