using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Exposure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Forces a witness's failures into a branch of the world, while everything else goes on by chance.</summary>
/// <remarks>
/// The mean sum, over a component's failures, of anything that depends on the path is an integral over time: the hazard
/// then, times the mean of that thing on paths with a failure put in then. Applied once for each member, this makes a
/// probe's weight the product of the forced failures' hazards over the density with which their times were drawn. Every
/// other draw that departs from the model adds its own likelihood ratio. docs/estimator.md has the proof.
/// </remarks>
internal sealed class Probe
{
    // Larger sets meet enough failures by chance, and are not tilted. Variance only.
    private const int MostTiltedDrives = 256;

    // A tilt adds half a failure in the time of a repair. It starts this many repairs early, so that an added
    // failure can be over before the witness's first. Variance only.
    private const double TiltedFailuresPerRepair = 0.5, TiltLeadInRepairs = 1.5;

    // Bounds on the share of the probes that are tilted. Variance only.
    private const double LeastTiltedShare = 0.1, MostTiltedShare = 0.5;

    private readonly World world;
    private readonly Tilt? tilt;
    private readonly OutageTilt? outages;
    private readonly OverlapSchedule? overlap;
    private readonly SequenceSchedule sequence;
    private readonly GivenRepairs? givenRepairs;

    // The longest mean time down of a drive that is repaired; 0 if none is.
    private readonly double repairHours;

    /// <summary><paramref name="downHours"/> is as from <see cref="ExposureTimes"/>.</summary>
    public Probe(World world, double[] downHours)
    {
        this.world = world;
        tilt = world.Unit.Features.Has(Features.PeerHazard) ? world.Attach(new Tilt(world)) : null;
        outages = OutageTilt.For(world, downHours);
        overlap = OverlapSchedule.For(world, downHours, outages?.LeadHours ?? 0);
        sequence = new SequenceSchedule(world, downHours);
        LeadIn = LeadIn.For(world, downHours);
        givenRepairs = GivenRepairs.For(world);
        repairHours = downHours
            .Where((hours, behaviour) => double.IsFinite(hours) && world.Unit.Model.Behaviours[behaviour].IsDrive)
            .DefaultIfEmpty()
            .Max();
    }

    /// <summary>Null where no line is worth lengthening. It must be given its plan before a probe.</summary>
    public LeadIn? LeadIn { get; }

    /// <summary>How long before the first forced failure the branch must start.</summary>
    public double LeadHours => Math.Max(FailuresLeadHours, outages?.LeadHours ?? 0);

    private double FailuresLeadHours => LeadIn?.Hours ?? (tilt is null ? 0 : TiltLeadInRepairs * repairHours);

    /// <summary>
    /// Forces the witness's first failure at <paramref name="start"/>, and the others before the horizon. Returns the
    /// weight of the path up to the last, whose impact the world then holds; 0 if the probe came to nothing.
    /// </summary>
    public double Force(Witness witness, double start, double horizon)
    {
        if (witness.Members.Count == 0)
            return ForceRot(start);
        var givenDrivesWeight = GivenDrives.InPattern(world, witness);
        if (givenDrivesWeight == 0)
            return 0;
        outages?.Start(witness, start);
        if (outages is not null && !world.Advance(Math.Max(start - FailuresLeadHours - world.Now, 0)))
            return 0;
        var weight = LeadIn?.Run(witness, start) ?? 1;
        weight *= givenDrivesWeight;
        StartTilt(witness);
        if (weight == 0)
            return 0;
        if (tilt is not null && !world.Advance(Math.Max(start - world.Now, 0)))
            return 0;

        var givenRepairsWeight = givenRepairs?.Redraw(witness) ?? 1;
        weight *= givenRepairsWeight;
        if (weight == 0)
            return 0;

        var scheduleWeight = overlap is not null && overlap.CanTime(witness)
            ? overlap.Run(witness, horizon)
            : sequence.Run(witness, horizon);
        weight *= scheduleWeight;
        if (weight == 0)
            return 0;

        var outagesWeight = outages?.Weight ?? 1;
        weight *= outagesWeight;

        var tiltWeight = tilt?.Weight ?? 1;
        return weight * tiltWeight;
    }

    private double ForceRot(double start)
    {
        if (!world.Advance(Math.Max(start - world.Now, 0)))
            return 0;
        var rotRate = world.Index.Rot.Count;
        var weight = rotRate * world.Survival;
        world.Rot();
        return weight;
    }

    private void StartTilt(Witness witness)
    {
        if (tilt is null || repairHours == 0 || witness.Set is not { } set)
            return;
        var drives = world.Index.Drives(set);
        if (drives.Length > MostTiltedDrives)
            return;

        // A further failure is met about so often, and multiplies the risk by at most so much.
        var peers = world.Unit.Scenario.Correlation.Peers!;
        var chanceOfFurther = drives.Length * world.OwnHazard(drives[0]) * repairHours;
        var gain = Math.Pow(peers.Factor, peers.Compounds ? world.Index.Of(set).Distance : 1);
        var share = chanceOfFurther > 0 ? Math.Clamp(chanceOfFurther * gain, LeastTiltedShare, MostTiltedShare) : LeastTiltedShare;
        tilt.Start(drives, TiltedFailuresPerRepair / repairHours, share);
    }
}
