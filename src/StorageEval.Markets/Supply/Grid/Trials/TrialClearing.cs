using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Storage;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>One clearing of a trial.</summary>
/// <param name="Offers">The whole fleet's.</param>
/// <param name="Cleared">The grid's schedule, at fixed-commitment prices.</param>
/// <param name="Schedules">For each offer.</param>
/// <param name="Paid">The steps at the prices of the market's pricing rule.</param>
internal sealed record TrialRound(
    PlacedOffer[] Offers,
    ClearedWindow Cleared,
    StoreSchedule[] Schedules,
    GridInterval[] Paid
);

/// <summary>Clears a fleet's offers on what its owners know, in the same way as the real auction.</summary>
/// <param name="market">The grid's.</param>
/// <param name="window">The conditions, without storage.</param>
/// <param name="steps">How many of its steps the offers are for.</param>
/// <param name="terms">On which storage takes part.</param>
internal sealed class TrialClearing(GridMarket market, Window window, int steps, StorageTerms terms)
{
    public Window Window => window;

    public int Steps => steps;

    public StorageTerms Terms => terms;

    /// <summary>The search for a commitment starts from that of an earlier round, if one is given.</summary>
    public TrialRound Clear(PlacedOffer[] offers, TrialRound? earlier = null)
    {
        var book = new OfferBook(window with { Incumbent = earlier?.Cleared.Commitment.IsOn }, offers, steps, terms);
        var cleared = StorageClearing.Clear(book.Window);
        return new TrialRound(
            offers,
            cleared,
            book.Schedules(cleared.Dispatched.Awards),
            cleared.Dispatched.Intervals[..steps]
        );
    }

    /// <summary>A round at the prices that owners would be paid.</summary>
    public TrialRound Priced(TrialRound round) =>
        round with
        {
            Paid = market.Price(GridMarket.ResultOf(round.Cleared, steps)).Day.Intervals,
        };

    /// <summary>The prices at a bus in some steps: of energy, and then of each reserve that storage may sell.</summary>
    public double[][] PricesAt(int bus, GridInterval[] intervals) =>
        [
            [.. intervals.Take(steps).Select(step => step.Prices[bus])],
            .. terms.Services.Select(
                (_, product) =>
                    intervals.Take(steps).Select(step => step.ReservePriceAt(bus, product, window.Grid)).ToArray()
            ),
        ];
}
