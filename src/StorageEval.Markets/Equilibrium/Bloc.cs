namespace StorageEval.Markets.Equilibrium;

/// <summary>Assets that face one price: all the competitive ones together, or those of one strategic owner.</summary>
/// <param name="ask">Has the assets plan by a blend of prices, and adds up their plans.</param>
/// <param name="soldEarlierMw">For a strategic owner, the position on which this market's price no longer bears; else null.</param>
internal sealed class Bloc(Func<WeightedPrices[], Task<Reply>> ask, double[]? soldEarlierMw)
{
    public double[]? SoldEarlierMw { get; } = soldEarlierMw;

    /// <summary>The best replies that the bloc's plan is now a weighted mean of.</summary>
    public List<Column> Columns { get; } = [];

    public WeightedPrices[] Blend() => [.. Columns.Select(column => new WeightedPrices(column.Prices, column.Weight))];

    public Task<Reply> AskAsync(params WeightedPrices[] blend) => ask(blend);

    public Reply MeanReply()
    {
        var netMw = new double[Columns[0].Prices.Length];
        foreach (var column in Columns)
        {
            for (var step = 0; step < netMw.Length; step++)
                netMw[step] += column.Weight * column.Reply.NetMw[step];
        }

        return new Reply(netMw, Columns.Sum(column => column.Weight * column.Reply.WearCost));
    }
}

/// <summary>A bloc's best reply to some prices, and its share in the bloc's plan.</summary>
internal sealed class Column(double[] prices, Reply reply)
{
    public double[] Prices { get; } = prices;

    public Reply Reply { get; } = reply;

    public double Weight { get; set; }
}
