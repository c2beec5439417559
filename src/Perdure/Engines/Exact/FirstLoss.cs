namespace Perdure.Engines.Exact;

/// <summary>So many independent groups of one law, each with this share of the user data.</summary>
internal sealed record Groups(GroupLaw Law, int Count, double DataShare)
{
    /// <summary>As in <see cref="Structure.GroupArray"/>.</summary>
    public (int Number, double DataShare)[]? WholePools { get; init; }

    /// <summary>The share of the user data of which a loss takes some or all.</summary>
    public double AtStake => WholePools?.Sum(pool => pool.DataShare) ?? DataShare;

    /// <summary>Hazards add, since the system's survival is the product of its groups'.</summary>
    public static Risk Together(IReadOnlyList<Groups> system, double hours)
    {
        double cumulative = 0, hazard = 0;
        foreach (var groups in system)
        {
            var risk = groups.Law.At(hours);
            cumulative += groups.Count * risk.Cumulative;
            hazard += groups.Count * risk.Hazard;
        }

        return new(cumulative, hazard);
    }
}

/// <summary>The time of a system's first loss, as a quadrature rule over all time.</summary>
internal sealed class FirstLoss
{
    // Panels grow by this factor, so that every time scale is resolved wherever it lies.
    private const double Growth = 4;
    private const double Negligible = 1e-13;
    private const int MaxHalvings = 40;

    private FirstLoss(List<Gauss.Panel> panels, Dictionary<double, Risk> risks)
    {
        Panels = panels;
        Nodes = [.. panels
            .SelectMany(panel => Enumerable.Range(0, Gauss.Order)
                .Select(i => (Hours: panel.Node(i), Weight: panel.Weight(i) * risks[panel.Node(i)].Alive)))
            .Where(node => node.Weight > 0)];
    }

    public IReadOnlyList<Gauss.Panel> Panels { get; }

    /// <summary>Each weight includes the probability that the system is still alive.</summary>
    public (double Hours, double Weight)[] Nodes { get; }

    public double MeanHours => Nodes.Sum(node => node.Weight);

    /// <summary>Null if the system may outlast <see cref="TooSafe.LongestHours"/>.</summary>
    public static FirstLoss? Of(IReadOnlyList<Groups> system)
    {
        Risk At(double hours) => Groups.Together(system, hours);

        var start = 1.0;
        while (At(start).Cumulative > Negligible && start > 1 / TooSafe.LongestHours)
            start /= Growth;

        // Carry on until survival underflows: a degraded start can lose nearly everything at once, yet owe its mean to the rest.
        List<(double Hours, double Alive)> edges = [];
        for (var hours = start; edges.Count == 0 || (edges[^1].Alive > 0 && hours < 1e290); hours *= Growth)
        {
            var risk = At(hours);
            if (risk.Cumulative <= Negligible)
                edges.Clear();
            edges.Add((hours, risk.Alive));
        }

        var scale = edges.Max(edge => edge.Hours * edge.Alive);
        var last = edges.FindLastIndex(edge => edge.Alive > Negligible || edge.Hours * edge.Alive > Negligible * scale) + 1;
        if (last == edges.Count || scale > TooSafe.LongestHours)
            return null;

        double[] bounds = [0, .. edges.Take(last + 1).Select(edge => edge.Hours)
            .Concat(system.SelectMany(groups => groups.Law.Kinks).Where(kink => kink < edges[last].Hours)).Distinct().Order()];
        Dictionary<double, Risk> risks = [];
        return new([.. bounds.Zip(bounds[1..]).SelectMany(bound => Fit(bound.First, bound.Second, 0))], risks);

        Risk Kept(double hours) => risks.TryGetValue(hours, out var risk) ? risk : risks[hours] = At(hours);

        // A steep fall can hide between the nodes, so each panel's density must add up to its fall in survival.
        IEnumerable<Gauss.Panel> Fit(double from, double to, int depth) =>
            Gauss.Fit(hours => Kept(hours).Alive / scale + Kept(hours).Density, from, to, 1e-8).SelectMany(panel =>
            {
                var fall = (panel.From > 0 ? Kept(panel.From).Alive : 1) - Kept(panel.To).Alive;
                var found = Enumerable.Range(0, Gauss.Order).Sum(i => panel.Weight(i) * Kept(panel.Node(i)).Density);
                var middle = (panel.From + panel.To) / 2;
                return depth < MaxHalvings && Math.Abs(found - fall) > 1e-11 + 2e-10 * fall
                    ? Fit(panel.From, middle, depth + 1).Concat(Fit(middle, panel.To, depth + 1))
                    : [panel];
            });
    }

    /// <summary>The probability that the first loss is one of those that come at this hazard.</summary>
    public double Share(Func<double, double> hazard)
    {
        var sum = 0.0;
        foreach (var (hours, weight) in Nodes)
            sum += weight * hazard(hours);
        return sum;
    }
}
