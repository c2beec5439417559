using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Records the components that fail alone in a stretch of a probe.</summary>
internal sealed class FailureLog(World world) : Mechanism
{
    private bool isRecording;
    private bool lacksRepair;

    public Buffer<Entry> Failures { get; } = new();

    /// <summary>Records afresh, until <see cref="Stop"/> or the end of the branch.</summary>
    public void Start()
    {
        Failures.Clear();
        isRecording = true;
    }

    public void Stop() => isRecording = false;

    public override void Reset() => Stop();

    // It is off on the ordinary path, so there is nothing to keep.
    public override void Save()
    {
    }

    public override void Restore() => Stop();

    public override void BeforeFailure(int component, Origin origin)
    {
        lacksRepair = isRecording;
        if (isRecording)
            Failures.Add(new(component, world.Now, world.Hazard(component), RepairHours: double.NaN));
    }

    public override void AfterDamageChanged()
    {
        if (!lacksRepair)
            return;
        lacksRepair = false;
        ref var latest = ref Failures.Span[^1];
        if (world.Queue.SlotOf(latest.Component) is >= 0 and var slot)
            latest.RepairHours = world.Queue.Items[slot].Duration;
    }

    /// <summary>A failure, with its time, the hazard that brought it, and the length drawn for its repair.</summary>
    internal record struct Entry(int Component, double Hours, double Hazard, double RepairHours);
}
