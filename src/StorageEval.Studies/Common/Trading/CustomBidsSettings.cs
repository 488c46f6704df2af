using System.Runtime.Serialization;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Markets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The names of strategies that a program gives through the StorageEval library. In a market without one, the optimiser bids.</summary>
internal sealed class CustomBidsSettings : Section
{
    public string? DayAhead { get; set; }

    public string? RealTime { get; set; }

    /// <summary>The code that the program gave, by name.</summary>
    [IgnoreDataMember]
    internal IReadOnlyDictionary<string, OrderMaker>? Given { get; set; }

    internal IEnumerable<string> Names => new[] { DayAhead, RealTime }.OfType<string>();

    internal override void Complete(Findings findings)
    {
        if (!Names.Any())
            findings.Refuse(Place, "name a strategy for 'day_ahead', 'real_time' or both.");
    }

    internal Strategy AddTo(Strategy strategy, MarketSetup markets, Findings findings)
    {
        if (markets.RealTimeOnlyAdds || markets.SellsServices())
            findings.Refuse(
                Place,
                "a strategy bids energy only, with no award to honour; "
                    + "remove it, or the market's 'services', 'add_only' and 'storage_sells_reserves'."
            );
        if (strategy.Plan is not null || (DayAhead is not null && strategy.Bidder.IsScheduledByOperator))
            findings.Refuse(Place, "a strategy makes its own bids; remove it, or 'plan' and 'bids: operator'.");

        var dayAhead = CodeFor(DayAhead, MarketNames.DayAhead, markets.DayAhead, PlaceOf(nameof(DayAhead)), findings);
        var realTime = CodeFor(RealTime, MarketNames.RealTime, markets.RealTime, PlaceOf(nameof(RealTime)), findings);
        return strategy with { Bidder = new UserStrategyBidder(strategy.Bidder, dayAhead, realTime) };
    }

    private UserStrategy? CodeFor(string? name, string marketName, PriceHistory? market, Place place, Findings findings)
    {
        if (name is null)
            return null;
        if (market is null)
        {
            findings.Refuse(place, $"the scenario has no market '{marketName}' to bid in; remove this key.");
            return null;
        }

        if (Given?.GetValueOrDefault(name) is { } code)
            return new UserStrategy(name, marketName, market.Timeline(), code) { Limits = market.Limits };
        findings.Refuse(
            place,
            $"no strategy named {Spelling.Quote(name)} was given. A strategy is code that a program adds to "
                + "SimulationOptions.Strategies in the StorageEval library."
        );
        return null;
    }
}
