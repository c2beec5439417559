using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Records the drives that fail alone in a stretch of a probe, each with its time and the hazard that brought it.</summary>
internal sealed class FailureLog(World world) : Mechanism
{
    private bool isRecording;

    public Buffer<(int Drive, double Hours, double Hazard)> Failures { get; } = new();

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
        if (isRecording && component < world.Unit.Tree.Drives)
            Failures.Add((component, world.Now, world.Hazard(component)));
    }
}
