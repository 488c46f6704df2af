using StorageEval.Markets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;

namespace StorageEval.Studies.Common.Trading;

/// <summary>
/// What a run assumes of how owners weigh the services and the two energy markets against each other.
/// </summary>
internal static class PlanningNotes
{
    public static IEnumerable<string> Assumptions(MarketSetup setup, Func<IEnumerable<Portfolio>, string> nameOwners)
    {
        var offersArePriced = setup.SellsServices() && setup.Supply.Design == AuctionDesign.ByInterval;
        if (setup.SellsServices() && setup.Supply.Design == AuctionDesign.CoOptimised)
            yield return "Storage's reserves are sold a day ahead, cleared again in any real-time market, and never "
                + "deployed.";
        else if (setup.SellsServices())
            yield return "Services are sold a day ahead and held through real time. Their expected deployment is "
                + "traded as energy, and any regulation follows its signal in full.";
        if (offersArePriced)
            yield return "Offers of services ask the profit from energy that they forgo on the owner's forecast, and "
                + "clear before energy is bid.";
        var unsure = setup.Portfolios.Where(portfolio => !portfolio.Strategy.HasForesight).ToList();
        if (offersArePriced && unsure.Count > 0)
            yield return $"Option values ({nameOwners(unsure)}): offers also ask what the room has earned beyond its "
                + $"forecast over the last {TrackRecords.MostDays} days of the run.";
        var backcasting = unsure.FindAll(portfolio => portfolio.Strategy.Forecast.AveragesPast);
        if (offersArePriced && setup.Capacity is not null && backcasting.Count > 0)
            yield return $"Capacity offers ({nameOwners(backcasting)}) rest on each of those days, and the run's first "
                + "offer on its first day alone. Start the period a month early to give that month a past.";
        if (setup.DayAhead is null || setup.RealTime is null)
            yield break;

        var byPlanning = setup.Portfolios.ToLookup(portfolio => portfolio.Strategy.Planning);
        if (byPlanning.Contains(PlanningMode.Sequential))
        {
            var tiesUpPower = setup.RealTimeOnlyAdds
                ? ", so it can tie up power that would have earned more in real time"
                : "";
            yield return $"Sequential planning ({nameOwners(byPlanning[PlanningMode.Sequential])}): day-ahead "
                + $"energy is planned on day-ahead prices alone{tiesUpPower}.";
        }

        if (byPlanning.Contains(PlanningMode.Joint))
            yield return $"Joint planning ({nameOwners(byPlanning[PlanningMode.Joint])}): the day-ahead position "
                + "is any schedule that the store could carry out, chosen with real time as forecast at gate closure. "
                + "Profit includes what it earns from the gap between the two markets' prices.";
    }
}
