using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Trials;

namespace StorageEval.Markets.Supply.Grid.Storage;

/// <summary>A day-ahead auction with the fleet in it, and the reliability commitment if one had to follow.</summary>
internal sealed class GridDayAhead
{
    private readonly PlacedOffer[] _offers;
    private readonly StorageTerms _terms;
    private readonly double _ordinaryLimit;

    /// <param name="market">The grid's.</param>
    /// <param name="window">The day and its look-ahead, without storage.</param>
    /// <param name="steps">How many steps the day has.</param>
    /// <param name="offers">The whole fleet's.</param>
    /// <param name="terms">On which it takes part.</param>
    /// <param name="trial">The owners' trial of the same day, if they made one.</param>
    public GridDayAhead(
        GridMarket market,
        Window window,
        int steps,
        PlacedOffer[] offers,
        StorageTerms terms,
        TrueTrial? trial
    )
    {
        _offers = offers;
        _terms = terms;
        _ordinaryLimit = OrdinaryPrices.Limit(window.Offers);
        var book = new OfferBook(window, offers, steps, terms);
        var cleared = trial?.TryRepeat(book.Window, offers, steps) ?? StorageClearing.Clear(book.Window);
        Awards = book.Schedules(cleared.Dispatched.Awards);
        Auction = GridMarket.ResultOf(cleared, steps);
        Priced = market.Price(Auction);
        Schedule = Auction;
        Deliverable = Awards;
        if (offers.Zip(Awards).All(pair => CanKeep(pair.First.Offer, pair.Second)))
            return;

        (var reliable, Deliverable) = ReliabilityCommitment.Run(cleared, offers, Awards);
        var planned = GridMarket.ResultOf(reliable, steps);
        Schedule = planned with { Day = planned.Day.AtPricesOf(Auction.Day) };
    }

    /// <summary>The auction at fixed-commitment prices.</summary>
    public DayAheadResult Auction { get; }

    /// <summary>The auction at the prices that are paid.</summary>
    public DayAheadResult Priced { get; }

    /// <summary>In the order of the offers.</summary>
    public StoreSchedule[] Awards { get; }

    /// <summary>What the grid plans to do, at the auction's prices: its result, or else the reliability commitment's.</summary>
    public DayAheadResult Schedule { get; }

    /// <summary>What the stores do in that schedule.</summary>
    public StoreSchedule[] Deliverable { get; }

    public bool NeededReliability => !ReferenceEquals(Schedule, Auction);

    /// <summary>The grid's plan at the auction's prices, as the delivery of a day without real time; null if it is the auction's.</summary>
    public ClearedGrid? Replacement() => NeededReliability ? Schedule.Day.AtPricesOf(Priced.Day) : null;

    public IEnumerable<StoreSchedule> DeliverableAt(int bus) =>
        Deliverable.Where((_, offer) => _offers[offer].Bus == bus);

    /// <summary>The prices at a bus: of energy, and then of each reserve that storage may sell, by step.</summary>
    public double[][] PricesAt(int bus, DayAheadResult result) =>
        [
            Array.ConvertAll(result.Day.Intervals, step => step.Prices[bus]),
            .. _terms.Services.Select(
                (_, product) =>
                    Array.ConvertAll(result.Day.Intervals, step =>
                        step.ReservePriceAt(bus, product, result.Window.Grid)
                    )
            ),
        ];

    /// <summary>Where real time is to leave a store at midnight, and the price of missing that. A free end stays free.</summary>
    public PlanTarget MidnightTarget(int index)
    {
        var (bus, offer) = _offers[index];
        if (offer.Frame.EndMwh is null || offer.Frame.EndValue is not null)
            return new PlanTarget(offer.Frame.EndMwh, offer.Frame.EndValue, []);

        // Where the awards are the owner's own plan, the day ends where they lead.
        var isAsPlanned =
            offer is not QuantityOffer { Bid: CurveBid }
            || (!_terms.EnforcesStateOfCharge && CanKeep(offer, Awards[index]));
        var course = new StoreCourse(offer.Asset, offer.Frame.StartMwh, Auction.Day.StepHours);
        var endMwh = isAsPlanned ? course.Levels(Deliverable[index].NetMw)[^1] : offer.Frame.EndMwh.Value;
        var steps = Auction.Day.Intervals.Length;
        var services = Array.ConvertAll(_terms.Services, service => service.During(..steps));
        var cleared = new MarketView(
            [.. PricesAt(bus, Auction).SelectMany(prices => prices)],
            steps,
            steps,
            Auction.Day.StepHours,
            services
        );
        var value = EndTargets.ValueInRealTime(offer, Deliverable[index].NetMw, endMwh, cleared, _ordinaryLimit);
        return new PlanTarget(endMwh, value, []);
    }

    private bool CanKeep(StoreOffer offer, StoreSchedule award) =>
        offer is CostOffer
        || new StoreCourse(offer.Asset, offer.Frame.StartMwh, Auction.Day.StepHours).CanKeep(award, _terms.Services);
}
