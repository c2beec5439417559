namespace Perdure.Numerics;

/// <summary>A random choice among weighted options.</summary>
internal sealed class Choice
{
    private readonly double[] chances, upTo;

    public Choice(double[] weights)
    {
        Total = weights.Sum();
        chances = [.. weights.Select(weight => weight / Total)];
        upTo = new double[weights.Length];
        for (var i = 0; i < upTo.Length; i++)
            upTo[i] = (i > 0 ? upTo[i - 1] : 0) + chances[i];
        upTo.AsSpan(Math.Max(Array.FindLastIndex(weights, weight => weight > 0), 0)).Fill(double.PositiveInfinity);
    }

    public double Total { get; }

    public double this[int option] => chances[option];

    /// <summary>The option on which a uniform number falls.</summary>
    public int At(double uniform)
    {
        int low = 0, high = upTo.Length - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (upTo[middle] > uniform)
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    /// <summary>How far into its option a uniform number falls, from 0 to 1.</summary>
    public double Within(int option, double uniform) =>
        Math.Clamp((uniform - (option > 0 ? upTo[option - 1] : 0)) / chances[option], 1e-12, 1);
}
