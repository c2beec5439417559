namespace Perdure;

/// <summary>How the failures of a real fleet came together, apart from how many they were.</summary>
/// <param name="Name">As <c>correlation.fleet</c> takes it.</param>
/// <param name="Owner">Whose fleet it is.</param>
/// <param name="Source">The log, with its credit.</param>
/// <param name="Batches">Among the failures that no shock explains.</param>
/// <param name="Shocks">The smallest parts first.</param>
internal sealed record FleetPreset(string Name, string Owner, string Source, BadBatches Batches, IReadOnlyList<FleetShocks> Shocks)
{
    public override string ToString() => Name;
}

/// <summary>The shocks of one level of a fleet.</summary>
/// <param name="IsOfNodes">Otherwise they are of a larger part, which stands for a rack.</param>
/// <param name="PartDrives">The mean drives in such a part.</param>
/// <param name="Share">Of all the fleet's failures.</param>
/// <param name="Sizes">The share of the hits that took each number of drives.</param>
internal sealed record FleetShocks(bool IsOfNodes, double PartDrives, double Share, IReadOnlyList<ShockSize> Sizes);
