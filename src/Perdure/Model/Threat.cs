namespace Perdure;

/// <summary>An event that destroys all the data whatever the code, such as a fire, a theft or a deletion.</summary>
/// <param name="Name">Its key among the causes.</param>
/// <param name="PerYear">How often it strikes.</param>
internal sealed record Threat(string Name, double PerYear)
{
    /// <summary>The copies that it takes together, by name. All of them by default.</summary>
    public IReadOnlyList<string> Copies { get; init => field = ValueList.Of(value); } = [];

    public double PerHour => PerYear / Duration.HoursPerYear;

    public bool Takes(string copy) => Copies.Count == 0 || Copies.Contains(copy);

    public override string ToString() => Printed.Of(this);
}
