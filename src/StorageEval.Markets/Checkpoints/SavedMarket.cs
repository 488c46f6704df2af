using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.LongPlans;

namespace StorageEval.Markets.Checkpoints;

/// <summary>A <see cref="MarketState"/> as it is stored. A fleet can be large, so its assets are stored as columns.</summary>
/// <param name="Day">How many are done.</param>
/// <param name="Assets">In the order of the setup's portfolios.</param>
/// <param name="Bidders">By the index of their asset, for those that remember anything.</param>
/// <param name="PastPrices">The prices cleared lately.</param>
/// <param name="Capacity">The month's capacity auction.</param>
/// <param name="Supply">What the supply side remembers.</param>
/// <param name="Targets">From long plans, by asset.</param>
internal sealed record SavedMarket(
    int Day,
    AssetColumns Assets,
    Dictionary<int, SavedValues> Bidders,
    double[][] PastPrices,
    ClearedCapacity? Capacity,
    SavedValues Supply,
    Dictionary<string, DailyTargets> Targets
)
{
    public static SavedMarket Of(MarketState state)
    {
        var bidders = state
            .Assets.Index()
            .Where(asset => asset.Item.Bidder.ByName.Count > 0)
            .ToDictionary(asset => asset.Index, asset => asset.Item.Bidder);
        return new SavedMarket(
            state.Day,
            AssetColumns.Of(state.Assets),
            bidders,
            state.PastPrices,
            state.Capacity,
            state.Supply,
            state.Targets
        );
    }

    public MarketState ToState()
    {
        var assets = Assets.SocMwh.Select(
            (_, index) => Assets.At(index, Bidders.GetValueOrDefault(index, SavedValues.None))
        );
        return new MarketState(Day, [.. assets], PastPrices, Capacity, Supply) { Targets = Targets };
    }
}

/// <summary>The members of <see cref="OpeningState"/> and <see cref="Earnings"/>, each for every asset.</summary>
internal sealed record AssetColumns(
    double[] SocMwh,
    double[] ExpectedSocMwh,
    double[] CapacityMw,
    double[] DayAheadRevenue,
    double[] RealTimeRevenue,
    double[] DegradationCost,
    double[] ChargedMwh,
    double[] DischargedMwh,
    double[] ServiceRevenue,
    double[] ShortfallMwh,
    double[] OtherRevenue,
    double[] LostOpportunity
)
{
    public static AssetColumns Of(SavedAsset[] assets) =>
        new(
            Array.ConvertAll(assets, asset => asset.Opening.SocMwh),
            Array.ConvertAll(assets, asset => asset.Opening.ExpectedSocMwh),
            Array.ConvertAll(assets, asset => asset.Opening.CapacityMw),
            Array.ConvertAll(assets, asset => asset.Earned.DayAheadRevenue),
            Array.ConvertAll(assets, asset => asset.Earned.RealTimeRevenue),
            Array.ConvertAll(assets, asset => asset.Earned.DegradationCost),
            Array.ConvertAll(assets, asset => asset.Earned.ChargedMwh),
            Array.ConvertAll(assets, asset => asset.Earned.DischargedMwh),
            Array.ConvertAll(assets, asset => asset.Earned.ServiceRevenue),
            Array.ConvertAll(assets, asset => asset.Earned.ShortfallMwh),
            Array.ConvertAll(assets, asset => asset.Earned.OtherRevenue),
            Array.ConvertAll(assets, asset => asset.Earned.LostOpportunity)
        );

    public SavedAsset At(int index, SavedValues bidder)
    {
        var opening = new OpeningState(SocMwh[index], ExpectedSocMwh[index], CapacityMw[index]);
        var earned = new Earnings(
            DayAheadRevenue[index],
            RealTimeRevenue[index],
            DegradationCost[index],
            ChargedMwh[index],
            DischargedMwh[index],
            ServiceRevenue[index],
            ShortfallMwh[index],
            OtherRevenue[index],
            LostOpportunity[index]
        );
        return new SavedAsset(opening, earned, bidder);
    }
}
