using System.Numerics;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Operator;

/// <summary>A portfolio, and the aggregator actors that hold its shards.</summary>
internal sealed class PortfolioShards
{
    private const int WantedShards = 16;
    private const int SmallestQuickShard = 64;
    private const int LargestShard = 256;

    private readonly IAggregatorActor[] _shards;
    private readonly int _shardSize;

    public PortfolioShards(MarketSetup setup, Portfolio portfolio, Func<IAggregatorActor> newActor)
    {
        Portfolio = portfolio;

        // Slow solves are spread thinly to use every core, and quick ones go in bulk to save calls.
        var isSlow = setup.Services.Length > 0 || portfolio.Assets.Any(portfolio.Strategy.BidsSlowly);
        var smallest = isSlow ? 1 : SmallestQuickShard;
        var size = setup.ShardSize ?? Math.Clamp(portfolio.Assets.Length / WantedShards, smallest, LargestShard);

        // A power of two keeps sums the same to the bit.
        _shardSize = (int)BitOperations.RoundUpToPowerOf2((uint)size);
        _shards = [.. portfolio.Assets.Chunk(_shardSize).Select(_ => newActor())];
    }

    public Portfolio Portfolio { get; }

    public Strategy Strategy => Portfolio.Strategy;

    public int Node => Portfolio.Node;

    /// <summary>Today's day-ahead awards, added up.</summary>
    public double[]? AwardMw { get; set; }

    public Task AssignAsync(MarketSetup setup, SavedAsset[] saved, SettlementRules rules, double modelStepsPerAsset) =>
        Task.WhenAll(
            _shards.Select(
                (shard, index) =>
                {
                    var assets = Portfolio.Assets[AssetsOf(index)];
                    var assignment = new ShardAssignment(
                        Portfolio with
                        {
                            Assets = assets,
                        },
                        saved[AssetsOf(index)],
                        rules
                    )
                    {
                        ReportEachAsset = setup.ReportEachAsset,
                        WatchedAssets = [.. assets.Select(asset => asset.Name).Where(setup.WatchedAssets.Contains)],
                        MostModelStepsKept = (int)(modelStepsPerAsset * assets.Length),
                    };
                    return shard.AssignAsync(assignment);
                }
            )
        );

    public async Task<SavedAsset[]> SaveAsync() =>
        [.. (await AskAsync<SaveAssets, SavedAsset[]>(new())).SelectMany(saved => saved)];

    /// <summary>Sends each shard its own call, made for its index.</summary>
    public Task<TAnswer[]> AskEachAsync<TCall, TAnswer>(Func<int, TCall> callFor)
        where TCall : IAggregatorCall<TAnswer> =>
        Task.WhenAll(_shards.Select((shard, index) => shard.AskAsync<TCall, TAnswer>(callFor(index))));

    public Task<TAnswer[]> AskAsync<TCall, TAnswer>(TCall call)
        where TCall : IAggregatorCall<TAnswer> => AskEachAsync<TCall, TAnswer>(_ => call);

    /// <summary>A shard's range of the portfolio's assets.</summary>
    public Range AssetsOf(int shard) =>
        (shard * _shardSize)..Math.Min((shard + 1) * _shardSize, Portfolio.Assets.Length);
}
