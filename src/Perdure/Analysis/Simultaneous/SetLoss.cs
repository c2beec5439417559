using MathNet.Numerics;
using Perdure.Analysis.Availability;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Simultaneous;

/// <summary>What the drives that are down at one moment cost the sets of one family.</summary>
internal sealed class SetLoss(SystemModel model, StripeFamily family)
{
    // If so many stripes are expected on the failed drives, were the drives equal, some are there however unequal they are.
    private const double LogOfManyStripes = 10;

    // Going through a set as a tree costs about so many steps a drive.
    private const int StepsPerDriveInTree = 50;

    public SetDamage Damage { get; } = new(model.Tree, family);

    /// <summary>The steps taken so far, a measure of time that does not depend on the machine.</summary>
    public long Work { get; private set; }

    /// <summary>
    /// The chance that the set holds a stripe that cannot be decoded. Only a declustered set's lies between 0 and 1.
    /// </summary>
    public double Chance(int set, bool[] isDown)
    {
        Work += family[set].Length;
        Damage.Find(set, isDown);
        if (!Damage.IsLost)
            return 0;
        if (!family.IsDeclustered || !model.HasCapacity)
            return 1;

        // Each of a finite number of stripes lies on a random allowed choice of the drives.
        var stripes = model.StripesIn(family, set);
        var distance = family.Code.Distance;
        var logShare = SpecialFunctions.BinomialLn(family.Code.Width, distance)
            - SpecialFunctions.BinomialLn(family[set].Length, distance);
        if (Math.Log(stripes) + logShare > LogOfManyStripes)
            return 1;
        return ShareOfStripes(set, isDown) is { } share ? -Precise.ExpM1(stripes * Precise.Log1P(-share)) : 1;
    }

    /// <summary>
    /// The share of the set's stripes that are lost, after <see cref="Chance"/>. Null if its code is too wide to tell.
    /// </summary>
    public double? ShareOfStripes(int set, bool[] isDown)
    {
        if (family.IsUnstriped && Damage.IsLost)
        {
            return Damage.Positions.Sum(position => family.FilesAt(family[set], position))
                / (family.Sizes[set] * family.DataPerSymbol);
        }

        if (!family.IsDeclustered || !Damage.IsLost)
            return Damage.IsLost ? 1 : 0;
        Work += StepsPerDriveInTree * family[set].Length;
        var chances = new double[model.Tree.Count];
        foreach (var drive in family[set])
            chances[drive] = isDown[drive] ? 1 : 0;
        var share = new RandomStripe(model, family, chances).Unreadable(new SetTree(model, family, set, chances));
        return double.IsNaN(share) ? null : share;
    }
}
