using Perdure.Engines.Exact;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>Iliadis's (2015) Markov chains of a RAID-5 or RAID-6 group whose rebuilds can meet unreadable sectors.</summary>
/// <param name="Code">With one or two parities.</param>
/// <param name="Drive">With its sector errors lowered.</param>
/// <param name="Mttr">In hours.</param>
internal sealed record IliadisRaid(Code Code, LoweredDrive Drive, double Mttr)
{
    /// <summary>His h: that a rebuild with no redundancy left meets an error, when it reads the drives whole.</summary>
    public double CriticalFailure => -Precise.ExpM1(-Code.Data * ErrorsPerDrive);

    /// <summary>
    /// RAID-5 is his formula. The slides give RAID-6 only as a chain with h and q, which we solve with a rebuild of two drives
    /// restoring both. Without errors its leading term is Chen's.
    /// </summary>
    public double MttdlHours
    {
        get
        {
            var n = Code.Width;
            var fail = 1 / Drive.Failure.Hours.Mean;
            var mend = 1 / Mttr;
            var lostWhenCritical = Code.Data * fail + mend * CriticalFailure;
            if (Code.Parity == 1)
                return ((2 * n - 1) * fail + mend) / (n * fail * lostWhenCritical);
            var leaveOne = (n - 1) * fail + mend;
            var leaveTwo = (n - 2) * fail + mend;
            var second = (n - 1) * fail / leaveOne;
            return (1 / (n * fail) + 1 / leaveOne + second / leaveTwo)
                / (mend * DegradedFailure / leaveOne + second * lostWhenCritical / leaveTwo);
        }
    }

    private double ErrorsPerDrive => Drive.Unreadable?.ErrorsPerByte * Drive.StoredBytes ?? 0;

    // His q: that two of the sectors of some stripe are bad while one drive is rebuilt.
    private double DegradedFailure =>
        -Precise.ExpM1(-(Code.Width - 1) * (Code.Width - 2) / 2.0 * ErrorsPerDrive * (Drive.Unreadable?.BadShare ?? 0));

    /// <param name="arrays">Null unless the groups are real ones: a declustered set reads far less than a group that wide.</param>
    /// <param name="gaps">For the note.</param>
    public static IEnumerable<FormulaResult> For(IReadOnlyList<GroupArray>? arrays, Gaps gaps)
    {
        if (arrays is not [{ Code.Parity: var parity and (1 or 2) }, ..]
            || !arrays.Any(array => array.Drive.Unreadable?.ErrorsPerByte > 0)
            || arrays.Any(array => !array.Code.IsMds || array.Code.Parity != parity || array.RepairTime is null))
        {
            yield break;
        }

        var isExponential = arrays.All(array => Ageing.ConstantRate(array.RepairTime!) is not null);
        string?[] assumptions = parity == 1
            ? [isExponential ? null : "exponential repairs"]
            : ["a second failure exposes whole drives", gaps.SerialRepair(parity, isExponential)];
        yield return new(
            $"iliadis_raid{4 + parity}",
            $"Iliadis, RAID-{4 + parity}",
            1 / arrays.Sum(array => array.Count / new IliadisRaid(array.Code, array.Drive, array.RepairTime!.Mean).MttdlHours),
            null,
            gaps.Note(assumptions, "Meets the errors at the end of the rebuild.", Features.SectorErrors, Topology.DriveLevel));
    }
}
