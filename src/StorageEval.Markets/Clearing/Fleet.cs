using System.Numerics;
using StorageEval.Markets.Bidding;

namespace StorageEval.Markets.Clearing;

/// <summary>A portfolio, and the actors that hold its shards.</summary>
internal sealed class Holding
{
    private const int LargestShard = 256;

    private readonly IAggregatorActor[] _shards;
    private readonly int _shardSize;

    public Holding(MarketSetup setup, Portfolio portfolio, Func<IAggregatorActor> newActor)
    {
        // Slow solves are spread thinly to use every core; quick ones in bulk to save calls. A power of two keeps sums exact.
        var isSlow =
            setup.Services.Length > 0
            || portfolio.Assets.Any(asset => AssetBidder.SolvesSlowly(asset, portfolio.Strategy));
        var size = setup.ShardSize
            ?? Math.Clamp(portfolio.Assets.Length / 16, isSlow ? 1 : LargestShard / 4, LargestShard);
        (Portfolio, _shardSize) = (portfolio, (int)BitOperations.RoundUpToPowerOf2((uint)size));
        _shards = [.. portfolio.Assets.Chunk(_shardSize).Select(_ => newActor())];
    }

    public Portfolio Portfolio { get; }

    public Strategy Strategy => Portfolio.Strategy;

    /// <summary>Today's day-ahead awards, added up.</summary>
    public double[]? AwardMw { get; set; }

    public Task AssignAsync(MarketSetup setup, AssetState[] states) =>
        Task.WhenAll(
            _shards.Select(
                (shard, index) =>
                {
                    var assets = Portfolio.Assets[AssetsOf(index)];
                    string[] watched =
                        setup.WatchedAssets.Count == 0
                            ? []
                            : [.. assets.Select(asset => asset.Name).Where(setup.WatchedAssets.Contains)];
                    return shard.AssignAsync(
                        new PortfolioAssignment(
                            Portfolio with
                            {
                                Assets = assets,
                            },
                            states[AssetsOf(index)],
                            setup.ReportEachAsset,
                            watched
                        )
                    );
                }
            )
        );

    /// <summary>Sends each shard its own call, made for its range of the portfolio's assets.</summary>
    public Task<TAnswer[]> AskEachAsync<TCall, TAnswer>(Func<Range, TCall> callFor)
        where TCall : IAggregatorCall<TAnswer> =>
        Task.WhenAll(_shards.Select((shard, index) => shard.AskAsync<TCall, TAnswer>(callFor(AssetsOf(index)))));

    public Task<TAnswer[]> AskAsync<TCall, TAnswer>(TCall call)
        where TCall : IAggregatorCall<TAnswer> => AskEachAsync<TCall, TAnswer>(_ => call);

    private Range AssetsOf(int shard) =>
        (shard * _shardSize)..Math.Min((shard + 1) * _shardSize, Portfolio.Assets.Length);
}

/// <summary>All the holdings of a run.</summary>
internal sealed class Fleet(Holding[] holdings, int nodes)
{
    public Holding[] Holdings { get; } = holdings;

    /// <summary>Its power in both directions together.</summary>
    public double RatingMw { get; } =
        holdings.SelectMany(holding => holding.Portfolio.Assets).Sum(asset => asset.ChargeMw + asset.DischargeMw);

    public Task<T[]> AskAllAsync<T>(Func<Holding, Task<T>> ask) => Task.WhenAll(Holdings.Select(ask));

    /// <summary>Adds up one answer from each holding at each node.</summary>
    public T[] ByNode<T>(IReadOnlyList<T> answers, Func<IReadOnlyList<T>, T> sum, T none)
    {
        if (nodes == 1 && answers.Count > 0)
            return [sum(answers)];
        var atNode = Enumerable
            .Range(0, Holdings.Length)
            .ToLookup(index => Holdings[index].Portfolio.Node, index => answers[index]);
        return [.. Enumerable.Range(0, nodes).Select(node => atNode.Contains(node) ? sum([.. atNode[node]]) : none)];
    }
}
