namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>
/// Assets that face one marginal price: all the competitive ones together, or those of one strategic owner.
/// </summary>
/// <param name="ask">Has the assets plan by a blend of prices, and adds up their plans.</param>
/// <param name="soldEarlierMw">For a strategic owner, the position on which this market's price no longer bears; else null.</param>
internal sealed class OwnerGroup(Func<WeightedPrices[], Task<PlannedSales>> ask, double[]? soldEarlierMw)
{
    public double[]? SoldEarlierMw { get; } = soldEarlierMw;

    public bool IsStrategic => SoldEarlierMw is not null;

    /// <summary>The best replies that the group's plan is now a weighted mean of.</summary>
    public List<WeightedReply> Replies { get; } = [];

    /// <summary>What its new replies keep to, if anything.</summary>
    private FixedDirections? Directions { get; init; }

    public WeightedPrices[] Blend() =>
        [.. Replies.Select(reply => new WeightedPrices(reply.Prices, reply.Weight, reply.Directions))];

    /// <summary>
    /// The same assets with no plan yet, held in some steps to the directions of their heaviest reply.
    /// </summary>
    public OwnerGroup WithDirectionsFixedIn(bool[] isFixed)
    {
        var heaviest = Replies.MaxBy(reply => reply.Weight)!;
        return new OwnerGroup(ask, SoldEarlierMw) { Directions = new FixedDirections(heaviest.Prices, isFixed) };
    }

    public void AdoptPlanOf(OwnerGroup other)
    {
        Replies.Clear();
        Replies.AddRange(other.Replies);
    }

    /// <summary>The best reply to some prices, with no weight yet.</summary>
    public async Task<WeightedReply> ReplyToAsync(double[] prices) =>
        new(prices, await ask([new WeightedPrices(prices, 1, Directions)])) { Directions = Directions };

    /// <summary>
    /// What the assets would really do by the blend. It is the mean reply where their problems are convex.
    /// </summary>
    public Task<PlannedSales> FollowBlendAsync() => ask(Blend());

    public PlannedSales MeanReply() => WeightedSum(reply => reply.Weight);

    public PlannedSales WeightedSum(Func<WeightedReply, double> weightOf)
    {
        var soldMw = new double[Replies[0].Prices.Length];
        foreach (var reply in Replies)
        {
            var weight = weightOf(reply);
            for (var entry = 0; entry < soldMw.Length; entry++)
                soldMw[entry] += weight * reply.Sales.SoldMw[entry];
        }

        return new PlannedSales(soldMw, Replies.Sum(reply => weightOf(reply) * reply.Sales.Cost));
    }

    /// <summary>Changes the weights, drops the replies that are then spent, and has the rest add up to one.</summary>
    public void ShiftWeights(Func<WeightedReply, double> changeOf, Predicate<WeightedReply> isSpent)
    {
        foreach (var reply in Replies)
            reply.Weight = Math.Max(0, reply.Weight + changeOf(reply));
        Replies.RemoveAll(isSpent);
        var total = Replies.Sum(reply => reply.Weight);
        foreach (var reply in Replies)
            reply.Weight /= total;
    }
}

/// <summary>A group's best reply to some prices, and its share in the group's plan.</summary>
internal sealed class WeightedReply(double[] prices, PlannedSales sales)
{
    public double[] Prices { get; } = prices;

    public PlannedSales Sales { get; } = sales;

    public FixedDirections? Directions { get; init; }

    public double Weight { get; set; }
}
