using StorageEval.Core.Emissions;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Operator;
using StorageEval.Studies.Common.Finance;

namespace StorageEval.Studies.Market;

/// <summary>Sorts a market day's money by service, and its energy for the emission account.</summary>
internal static class MarketBooks
{
    private const string OtherRevenue = "other";

    public static string[] ServiceNames(MarketSetup setup)
    {
        var names = setup.Services.Select(service => service.Terms.Name);
        return setup.Capacity is { } capacity ? [.. names, capacity.Terms.Name] : [.. names];
    }

    public static string[] RevenueNames(MarketSetup setup)
    {
        string[] names = [MarketNames.DayAhead, MarketNames.RealTime, .. ServiceNames(setup)];
        return setup.FurtherSettlementRules.Length > 0 ? [.. names, OtherRevenue] : names;
    }

    public static void AddServiceRevenue(Dictionary<string, double> totals, DayResult result)
    {
        foreach (var service in result.Nodes.SelectMany(node => node.Services))
            totals[service.Terms.Name] = totals.GetValueOrDefault(service.Terms.Name) + service.FleetRevenue();
    }

    public static void AddEmissions(EmissionAccount? account, StepRange day, DayResult result)
    {
        if (account is null)
            return;
        var hours = result.Nodes[0].Delivery().StepHours;
        for (var step = 0; step < day.Count; step++)
        {
            var dischargingMw = result.ChargingMw[step] + result.Dispatch.Sum(unit => unit.NetMw[step]);
            account.Add(day.First + step, result.ChargingMw[step] * hours, dischargingMw * hours);
        }
    }

    /// <summary>Gives the day of each asset that is appraised to its books.</summary>
    public static void Add(FinanceBooks? books, MarketSetup setup, StepRange day, DayResult result)
    {
        foreach (var ((dispatch, earned, _), node) in result.Watched)
        {
            var cleared = result.Nodes[node];
            var delivery = cleared.Delivery();
            var serviceRevenue = cleared.Services.Select((service, index) => service.Revenue(dispatch, index));
            double[] revenue = [earned.DayAheadRevenue, earned.RealTimeRevenue, .. serviceRevenue];
            if (setup.FurtherSettlementRules.Length > 0)
                revenue = [.. revenue, earned.OtherRevenue];
            var chargingCost =
                delivery.StepHours * dispatch.NetMw.Zip(delivery.Prices, (mw, price) => Math.Max(-mw, 0) * price).Sum();
            var hours = delivery.StepHours * day.Count;
            books?.Add(
                dispatch.Name,
                new AssetDay(day.Date, hours, revenue, earned.DischargedMwh, chargingCost, dispatch.SocMwh)
            );
        }
    }
}
