using StorageEval.Core.Grids;
using StorageEval.Core.Memory;
using StorageEval.Markets;
using StorageEval.Markets.Operator;

namespace StorageEval.Studies.Common.Trading;

/// <summary>
/// The least memory that a fleet needs in the markets. The figures are below those of <c>bench memory</c>.
/// </summary>
internal static class MarketMemory
{
    // Its grain, its bidder and its aggregator's records.
    private const double BytesPerAsset = 2700;

    // Its trades in a day.
    private const double BytesPerAssetStep = sizeof(double);

    // A unit that needs no commitment and has one cost.
    private const double AuctionBytesPerUnitStep = 500;

    /// <param name="memory">Takes the estimate.</param>
    /// <param name="markets">Their portfolios are not looked at.</param>
    /// <param name="assets">How many trade at once.</param>
    /// <param name="remedy">How to have fewer.</param>
    public static void AddAssets(MemoryEstimate memory, MarketSetup markets, long assets, string remedy)
    {
        var steps = markets.DeliveryMarket.Days().Max(day => day.Count);
        var bytes = assets * (BytesPerAsset + (BytesPerAssetStep * steps));
        memory.Expect(new MemoryUse(bytes, $"{assets:N0} assets", remedy) { IsDealtOut = true });
    }

    /// <summary>
    /// Units are counted only in the steps that every auction has, since the data may end before its look-ahead.
    /// </summary>
    public static void AddAuction(MemoryEstimate memory, PowerGrid grid, int steps)
    {
        var units = grid.Generators.Length;
        var purpose = $"an auction of {units:N0} units over {steps:N0} steps";
        var remedy = "use a longer 'market.day_ahead.step' or a smaller grid";
        memory.Expect(new MemoryUse(AuctionBytesPerUnitStep * units * steps, purpose, remedy) { IsNative = true });
    }

    public static void AddPolicies(MemoryEstimate memory, MarketSetup setup)
    {
        var bytes = setup.Portfolios.Sum(portfolio => PolicyMemory.LeastBytes(setup, portfolio));
        var remedy = "use a shorter 'rebid_interval', a longer 'market.real_time.step', or a lower 'count' of assets";
        memory.Expect(new MemoryUse(bytes, "the assets' real-time bid policies", remedy) { IsDealtOut = true });
    }
}
