using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>
/// Bids for one storage asset, hears how it fared, and saves what it has learned. Its fields are plain data, since it
/// travels to the asset's silo.
/// </summary>
internal interface IStorageBidder
{
    /// <summary>Whether it leaves its day-ahead schedule to the operator, at its true costs.</summary>
    bool IsScheduledByOperator => false;

    /// <summary>Whether it offers its true costs in a co-optimised market, and so needs no trial of the day.</summary>
    bool OffersItsCosts(Conduct conduct, StateOfChargeRule rule) => false;

    /// <summary>Whether it can win awards that its store cannot meet.</summary>
    bool CanMissAwards => true;

    /// <summary>Whether its own work may take long enough to hold up other actors.</summary>
    bool IsSlow => false;

    /// <summary>A bidder with the same settings and no past, for one asset.</summary>
    IStorageBidder NewInstance();

    /// <summary>Blocks of capacity for a month, priced per MW and hour.</summary>
    BidStep[] OfferCapacity(CapacityRequest request) => [];

    /// <summary>Reserves and regulation, where they have an auction of their own before that of energy.</summary>
    ServiceOffer? OfferServices(BidRequest request) => null;

    DayAheadBid BidDayAhead(BidRequest request);

    /// <summary>How to bid in each interval until the next rebid.</summary>
    IRealTimePolicy BidRealTime(RealTimeRequest request) => new DeliverAwardPolicy(request);

    /// <summary>Tells it a day's prices, awards and profit.</summary>
    void Hear(AssetStatement statement, ClearedDay day) { }

    /// <summary>All that its later bids depend on, between two days.</summary>
    SavedValues Save() => SavedValues.None;

    void Restore(SavedValues saved) { }
}

/// <summary>Asks for a month's capacity offer.</summary>
internal sealed record CapacityRequest(StorageAsset Asset, Strategy Strategy, CapacityMonth Month);

/// <summary>What an owner knows as a month's capacity is auctioned.</summary>
/// <param name="Days">What it expects of each day.</param>
/// <param name="Prices">Those at which the auction can clear, per MW and hour.</param>
/// <param name="MostMw">The most that a long plan lets an asset offer.</param>
internal sealed record CapacityMonth(MarketView[] Days, PriceBand Prices, double MostMw = double.MaxValue);

/// <summary>Asks for a day-ahead bid.</summary>
/// <param name="Asset">The store.</param>
/// <param name="Strategy">Its owner's.</param>
/// <param name="View">What the owner expects.</param>
/// <param name="Frame">Where the store starts, and where its plan is to end.</param>
/// <param name="CapacityMw">The capacity that it has sold for the month.</param>
internal readonly record struct BidRequest(
    StorageAsset Asset,
    Strategy Strategy,
    MarketView View,
    PlanFrame Frame,
    double CapacityMw
)
{
    /// <summary>Its reserves and regulation, once their auction has closed.</summary>
    public ServicesSold? Sold { get; init; }

    /// <summary>The real-time prices at which a joint planner expects to buy its position back; else null.</summary>
    public double[]? BuyBackPrices => Strategy.Planning == PlanningMode.Joint ? View.TwoMarkets?.BuyBackPrices : null;

    /// <summary>
    /// The request for a position that real time will buy back: it causes no wear, and leaves no energy to value.
    /// </summary>
    public BidRequest ForPosition() =>
        this with
        {
            Asset = Asset with { WearCostPerMwh = 0 },
            Frame = Frame with { EndValue = null },
        };
}

/// <summary>Asks for a real-time policy.</summary>
/// <param name="Asset">The store.</param>
/// <param name="Strategy">Its owner's.</param>
/// <param name="Session">What the owner expects, and the intervals to bid for.</param>
/// <param name="Frame">What the store holds now, where its plan is to end, and the limits that its awards set.</param>
/// <param name="AwardMw">Its award in each day-ahead step; empty without that market.</param>
internal readonly record struct RealTimeRequest(
    StorageAsset Asset,
    Strategy Strategy,
    RealTimeSession Session,
    PlanFrame Frame,
    double[] AwardMw
)
{
    public MarketView View => Session.View;

    /// <summary>The day-ahead award in an interval of the session.</summary>
    public double AwardMwAt(int interval)
    {
        if (AwardMw.Length == 0)
            return 0;
        var stepsPerAward = Session.StepsInDay / AwardMw.Length;
        return AwardMw[(Session.FirstStepOfDay + interval) / stepsPerAward];
    }
}

/// <summary>The stretch of real time from one rebid to the next.</summary>
/// <param name="View">What the owner expects from its first interval on.</param>
/// <param name="FirstStepOfDay">That interval, counted from the day's first.</param>
/// <param name="StepsInDay">How many intervals the day has.</param>
/// <param name="PriceStates">
/// The state that the view's price chain is in at each interval, if it has one. A bid may use no later interval's.
/// </param>
internal sealed record RealTimeSession(MarketView View, int FirstStepOfDay, int StepsInDay, int[]? PriceStates)
{
    public int StepsLeftInDay => StepsInDay - FirstStepOfDay;
}
