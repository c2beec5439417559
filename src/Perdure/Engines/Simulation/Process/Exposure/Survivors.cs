using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>The drives of a region that are up. The ranks in its holdings are only lower bounds.</summary>
internal sealed class Survivors(PartTree tree, RepairQueue queue)
{
    public Holding In(Region region)
    {
        var up = region.All;
        foreach (ref var down in queue.Items)
            up -= region.Of(down.Component);
        return up;
    }

    public bool IsInsideFailedPart(int component)
    {
        foreach (ref var down in queue.Items)
        {
            if (tree.Holds(down.Component, component))
                return true;
        }

        return false;
    }

    public Holding Inside(Region region, int component)
    {
        var up = region.Of(component);
        foreach (ref var down in queue.Items)
        {
            if (tree.Holds(component, down.Component))
                up -= region.Of(down.Component);
        }

        return up;
    }
}
