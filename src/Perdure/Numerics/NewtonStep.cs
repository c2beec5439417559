namespace Perdure.Numerics;

/// <summary>One step of Newton's method towards the peak of a sum of concave terms, each a function of one linear form in the coefficients.</summary>
/// <param name="size">The number of coefficients.</param>
/// <param name="damping">Is added to the curvature in every direction, which also spares the elimination any pivoting.</param>
internal sealed class NewtonStep(int size, double damping)
{
    // The curvatures, with the slopes as a last column.
    private readonly double[,] system = new double[size, size + 1];

    /// <summary>Adds a term with this slope along the form, and this curvature downwards.</summary>
    public void Add(ReadOnlySpan<double> form, double slope, double curvature)
    {
        for (var row = 0; row < size; row++)
        {
            system[row, size] += slope * form[row];
            for (var column = 0; column < size; column++)
                system[row, column] += curvature * form[row] * form[column];
        }
    }

    /// <summary>Moves the coefficients. It can be called once.</summary>
    public void Apply(Span<double> coefficients)
    {
        for (var row = 0; row < size; row++)
            system[row, row] += damping;
        for (var pivot = 0; pivot < size; pivot++)
        {
            for (var row = 0; row < size; row++)
            {
                var factor = row == pivot ? 0 : system[row, pivot] / system[pivot, pivot];
                for (var column = pivot; column <= size; column++)
                    system[row, column] -= factor * system[pivot, column];
            }
        }

        for (var row = 0; row < size; row++)
            coefficients[row] += system[row, size] / system[row, row];
    }
}
