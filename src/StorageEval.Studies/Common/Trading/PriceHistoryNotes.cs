using StorageEval.Markets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>What a run assumes of its price histories.</summary>
internal static class PriceHistoryNotes
{
    /// <summary>
    /// A fleet above this size is larger than one ordinary plant, and would move the prices of most markets.
    /// </summary>
    private const double LargeFleetMw = 100;

    public static IEnumerable<string> Assumptions(MarketSetup setup)
    {
        if (setup.Grid is not null)
            return [];
        return
        [
            .. Of("day-ahead", setup.DayAhead),
            .. Of("real-time", setup.RealTime),
            .. OfCurves(setup),
            .. OfMissingImpact(setup),
        ];
    }

    private static IEnumerable<string> OfCurves(MarketSetup setup)
    {
        if (setup.StateOfCharge == StateOfChargeRule.Enforced)
            yield return "Day-ahead curves clear as costs on their store's energy balance, from the state that it is "
                + "expected to start the day in.";
    }

    private static IEnumerable<string> Of(string name, PriceHistory? market)
    {
        if (market is null)
            yield break;

        var impact = market.Impact;
        if (impact.Curve.Length == 0 && impact.MovesPrices())
        {
            var least = impact.SlopePerMw.Min();
            var most = impact.SlopePerMw.Max();
            var range = most > least ? $"{least:G4} to {most:G4}" : $"{least:G4}";
            var shape = impact.CurveOfStep is null ? "" : ", by more at higher load";
            yield return $"The {name} price falls by {range} for each MW of net discharge{shape}.";
        }

        if (market.HeldStorage)
            yield return $"The impact of the existing storage is taken out of the {name} prices, so the "
                + "simulated fleet replaces that storage and does not add to it.";
        if (market.Limits.Cap is { } cap)
            yield return $"Offers and prices in the {name} market are capped at {cap:#,0.##}.";
        if (market.Limits.Floor is { } floor)
            yield return $"Offers and prices in the {name} market have a floor of {floor:#,0.##}.";
    }

    private static IEnumerable<string> OfMissingImpact(MarketSetup setup)
    {
        (string? Name, PriceImpact? Impact)[] markets =
        [
            ("day-ahead energy", setup.DayAhead?.Impact),
            ("real-time energy", setup.RealTime?.Impact),
            .. setup.Services.Select(service => (service.Terms.Name, service.Impact)),
            (setup.Capacity?.Terms.Name, setup.Capacity?.Impact),
        ];
        var unmoved = string.Join(
            ", ",
            markets.Where(market => market.Impact?.MovesPrices() == false).Select(market => market.Name)
        );
        var fleetMw = setup.Assets().Sum(asset => asset.DischargeMw);
        if (fleetMw > LargeFleetMw && unmoved.Length > 0)
            yield return $"A fleet of {fleetMw:#,0} MW faces no price impact in: {unmoved}. A real one of that "
                + "size would move those prices and earn less; set price_impact.";
    }
}
