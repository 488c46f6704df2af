using StorageEval.Core.Assets;
using StorageEval.Markets.Participants.Storage;

namespace StorageEval.Markets.Supply.History;

/// <summary>
/// The day-ahead prices that a fleet's deliverable awards alone would make. An award that no store can meet moves the
/// auction's price but supplies nobody, so it is no part of what storage does for the market.
/// </summary>
/// <param name="setup">Its results report each asset's dispatch, or each owner has one asset.</param>
internal sealed class DeliverablePrices(MarketSetup setup)
{
    private readonly StorageAsset[] _assets = [.. setup.Assets()];
    private double[] _openingMwh = [.. setup.Assets().Select(asset => asset.InitialMwh)];
    private int _firstStep;

    /// <summary>Takes each day of the run in turn, with the dispatch of its assets.</summary>
    public ClearedDay Of(ClearedDay day, Dispatch[] dispatch)
    {
        if (day.DayAhead is not { } auction)
            return day;

        var missedMw = Vectors.Sum(dispatch.Select((one, asset) => MissedMw(asset, one, day)));
        var deliverableMw = Vectors.Plus(auction.StorageMw, missedMw, -1);
        double[] prices = [.. deliverableMw.Select((mw, step) => setup.DayAhead!.PriceAt(_firstStep + step, mw))];
        _firstStep += prices.Length;
        _openingMwh = Array.ConvertAll(dispatch, one => one.SocMwh[^1]);
        return day with { DayAhead = auction with { Prices = prices, StorageMw = deliverableMw } };
    }

    /// <summary>The part of an asset's award in each day-ahead step that its store could not have met.</summary>
    private double[] MissedMw(int asset, Dispatch dispatch, ClearedDay day)
    {
        var auction = day.DayAhead!;
        var steps = auction.Prices.Length;
        var services = Array.ConvertAll(day.Services, service => service.Terms);
        var room = new TradingRoom(
            _assets[asset],
            _openingMwh[asset],
            services,
            dispatch.ServiceMw,
            steps,
            auction.StepHours
        );
        double[] awardMw = [.. dispatch.DayAheadMw.Chunk(dispatch.DayAheadMw.Length / steps).Select(held => held[0])];
        var wantedMw = Vectors.Plus(awardMw, room.DeployedMw, -1);
        return Vectors.Plus(wantedMw, room.Follow(wantedMw).TradedMw, -1);
    }
}
