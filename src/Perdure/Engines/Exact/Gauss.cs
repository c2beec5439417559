using MathNet.Numerics.Integration;

namespace Perdure.Engines.Exact;

/// <summary>
/// Adaptive Gauss-Legendre quadrature whose panels are kept, to integrate other functions on or to interpolate in.
/// </summary>
internal static class Gauss
{
    public const int Order = 12;

    private const int MaxDepth = 24;

    private static readonly GaussLegendreRule Rule = new(0, 1, Order);
    private static readonly double[] Nodes = Rule.Abscissas, Weights = Rule.Weights;

    // Row k turns the values at the nodes into the coefficient of the k-th Legendre polynomial.
    private static readonly double[][] Projections = [.. Enumerable.Range(0, Order)
        .Select(k => Nodes.Select((node, i) => (2 * k + 1) * Weights[i] * Legendre(k, 2 * node - 1)).ToArray())];

    /// <summary>
    /// Halves the interval until the polynomial through each panel's nodes is within the tolerance of the function, in
    /// area. The rule is exact to twice that polynomial's degree, so the integral's error is nearer the tolerance's square.
    /// </summary>
    public static List<Panel> Fit(Func<double, double> function, double from, double to, double tolerance)
    {
        List<Panel> panels = [];
        Refine(from, to, 0);
        return panels;

        void Refine(double start, double end, int depth)
        {
            var panel = new Panel(start, end, new double[Order]);
            for (var i = 0; i < Order; i++)
                panel.Values[i] = function(panel.Node(i));
            var error = (Math.Abs(panel.Coefficient(Order - 1)) + Math.Abs(panel.Coefficient(Order - 2))) * (end - start);
            if (depth < MaxDepth && error > tolerance)
            {
                Refine(start, (start + end) / 2, depth + 1);
                Refine((start + end) / 2, end, depth + 1);
            }
            else
            {
                panels.Add(panel);
            }
        }
    }

    public static double Integral(Func<double, double> function, double from, double to, double tolerance) =>
        Fit(function, from, to, tolerance).Sum(panel => panel.Integral);

    private static double Legendre(int degree, double x)
    {
        double previous = 0, value = 1;
        for (var k = 0; k < degree; k++)
            (previous, value) = (value, ((2 * k + 1) * x * value - k * previous) / (k + 1));
        return value;
    }

    /// <summary>A function's values at the nodes of one interval, in rising order.</summary>
    internal sealed record Panel(double From, double To, double[] Values)
    {
        private double[]? coefficients;

        public double Integral => Coefficient(0) * (To - From);

        public double Node(int index) => From + (To - From) * Nodes[index];

        public double Weight(int index) => (To - From) * Weights[index];

        public double Coefficient(int degree)
        {
            var sum = 0.0;
            for (var i = 0; i < Order; i++)
                sum += Projections[degree][i] * Values[i];
            return sum;
        }

        public double Interpolate(double at)
        {
            coefficients ??= [.. Enumerable.Range(0, Order).Select(Coefficient)];
            double x = 2 * (at - From) / (To - From) - 1, next = 0, sum = 0;

            // Clenshaw's recurrence.
            for (var k = Order - 1; k >= 0; k--)
                (sum, next) = (coefficients[k] + (2 * k + 1.0) / (k + 1) * x * sum - (k + 1.0) / (k + 2) * next, sum);
            return sum;
        }
    }
}
