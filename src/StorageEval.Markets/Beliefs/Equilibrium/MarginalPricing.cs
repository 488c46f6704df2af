namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>
/// What one more MW is worth to each group of owners: p - drop(Q) to competitive ones, and a further a (q - f) less to a
/// strategic one that sells q, has sold f earlier, and believes in the slope a. Plans are given by group.
/// </summary>
internal sealed class MarginalPricing(PriceResponse response, IReadOnlyList<OwnerGroup> groups)
{
    /// <summary>A believed slope within this share of the true one is right.</summary>
    private const double SlopeTolerance = 1e-7;

    /// <summary>For each slope, the share of its error by which it last moved, with that error's sign.</summary>
    private readonly double[] _revisionShares = [.. response.Prices.Select(_ => 1.0)];

    /// <summary>The slopes that strategic owners count on. They are held while a search runs, which keeps it concave.</summary>
    public double[] BelievedSlopes { get; } = [.. response.Prices.Select((_, entry) => response.Slope(entry, 0))];

    public double[] ClearingPrices(PlannedSales[] plans) =>
        [.. TotalMw(plans).Select((mw, entry) => response.Prices[entry] - response.PriceDrop(entry, mw))];

    public double[] TrueSlopes(PlannedSales[] plans) =>
        [.. TotalMw(plans).Select((mw, entry) => response.Slope(entry, mw))];

    public double[][] MarginalPrices(PlannedSales[] plans)
    {
        var clearing = ClearingPrices(plans);
        return
        [
            .. groups.Select(
                (group, index) =>
                    group.SoldEarlierMw is { } earlierMw ? LessOwnEffect(plans[index].SoldMw, earlierMw) : clearing
            ),
        ];

        double[] LessOwnEffect(double[] soldMw, double[] earlierMw) =>
            [
                .. clearing.Select(
                    (price, entry) => price - (BelievedSlopes[entry] * (soldMw[entry] - earlierMw[entry]))
                ),
            ];
    }

    /// <summary>What the groups gain at their marginal prices, on the straight way from some plans to others.</summary>
    public double GainOnTheWay(PlannedSales[] from, PlannedSales[] to, double stepHours)
    {
        // The midpoint rule, which is exact on a straight price impact.
        const int Stretches = 16;
        var gain = 0.0;
        for (var stretch = 0; stretch < Stretches; stretch++)
        {
            var along = (stretch + 0.5) / Stretches;
            var prices = MarginalPrices([.. from.Zip(to, (start, end) => start.MovedTowards(end, along))]);
            foreach (var (group, marginal) in prices.Index())
                gain += to[group].ProfitAt(marginal, stepHours) - from[group].ProfitAt(marginal, stepHours);
        }

        return gain / Stretches;
    }

    /// <summary>Moves each believed slope towards the true one, by half as much each time that it overshoots.</summary>
    /// <returns>Whether any moved.</returns>
    public bool ReviseSlopes(PlannedSales[] plans)
    {
        if (!groups.Any(group => group.IsStrategic))
            return false;

        var hasMoved = false;
        foreach (var (entry, mw) in TotalMw(plans).Index())
        {
            var error = response.NearestSlope(entry, mw, BelievedSlopes[entry]) - BelievedSlopes[entry];
            if (Math.Abs(error) <= SlopeTolerance * BelievedSlopes[entry])
                continue;
            var hasOvershot = Math.Sign(error) != Math.Sign(_revisionShares[entry]);
            if (hasOvershot)
                _revisionShares[entry] *= -0.5;
            BelievedSlopes[entry] += Math.Abs(_revisionShares[entry]) * error;
            hasMoved = true;
        }

        return hasMoved;
    }

    public void AdoptTrueSlopes(PlannedSales[] plans)
    {
        foreach (var (entry, mw) in TotalMw(plans).Index())
            BelievedSlopes[entry] = response.NearestSlope(entry, mw, BelievedSlopes[entry]);
    }

    private static double[] TotalMw(PlannedSales[] plans) => Vectors.Sum(plans.Select(plan => plan.SoldMw));
}
