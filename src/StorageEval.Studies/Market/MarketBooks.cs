using StorageEval.Core.Emissions;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Clearing;
using StorageEval.Studies.Finance;

namespace StorageEval.Studies.Market;

/// <summary>Sorts a market day's money by service, and its energy for the emission account.</summary>
internal static class MarketBooks
{
    public static string[] ServiceNames(MarketSetup setup) =>
        [
            .. setup
                .Services.Select(service => service.Terms.Name)
                .Concat(setup.Capacity is { } capacity ? [capacity.Terms.Name] : []),
        ];

    public static string[] RevenueNames(MarketSetup setup) =>
        [Auction.DayAhead, Auction.RealTime, .. ServiceNames(setup)];

    public static void AddServiceRevenue(Dictionary<string, double> totals, DayResult result)
    {
        foreach (var (terms, market) in result.Nodes.SelectMany(node => node.Services))
            totals[terms.Name] = totals.GetValueOrDefault(terms.Name) + Settlement.Revenue(market, market.StorageMw);
    }

    public static void AddEmissions(EmissionAccount? account, StepRange day, DayResult result)
    {
        var hours = result.Nodes[0].Delivery().StepHours;
        for (var step = 0; account is not null && step < day.Count; step++)
            account.Add(
                day.First + step,
                result.ChargingMw[step] * hours,
                (result.ChargingMw[step] + result.Dispatch.Sum(unit => unit.NetMw[step])) * hours
            );
    }

    /// <summary>Gives the day of each asset that is appraised to its books.</summary>
    public static void Add(FinanceBooks? books, StepRange day, DayResult result)
    {
        foreach (var ((dispatch, earned, _), node) in result.Watched)
        {
            var (cleared, hours) = (result.Nodes[node], result.Nodes[node].Delivery().StepHours);
            double[] revenue =
            [
                earned.DayAheadRevenue,
                earned.RealTimeRevenue,
                .. cleared.Services.Zip(dispatch.ServiceMw, (service, mw) => Settlement.Revenue(service.Market, mw)),
            ];
            var chargingCost =
                hours * dispatch.NetMw.Zip(cleared.Delivery().Prices, (mw, price) => Math.Max(-mw, 0) * price).Sum();
            books?.Add(
                dispatch.Name,
                new AssetDay(day.Date, hours * day.Count, revenue, earned.DischargedMwh, chargingCost, dispatch.SocMwh)
            );
        }
    }
}
