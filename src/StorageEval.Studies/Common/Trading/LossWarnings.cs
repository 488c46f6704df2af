using StorageEval.Markets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Gathers the fleets that raise cost and the owners that lose money with foresight, and words the warnings.</summary>
internal sealed class LossWarnings(string currency)
{
    /// <summary>Less money than this is never worth a word.</summary>
    private const double LeastAmount = 0.01;

    /// <summary>
    /// Competition takes profit to zero, which is met only as closely as the solvers and their tie-breaking allow. This
    /// much on each MWh moved is well above that, and below any step in real prices.
    /// </summary>
    private const double RoundingPerMwh = 0.002;

    private readonly List<Loss> _higherCosts = [];
    private readonly List<Loss> _losingOwners = [];

    /// <summary>Notes a fleet on a grid, if it raises cost.</summary>
    public void CheckCost(string who, MarketSetup setup, GridComparison comparison)
    {
        if (-comparison.WelfareChange > comparison.Rounding)
            AddHigherCost(
                who,
                -comparison.WelfareChange,
                LossReasons.ForHigherCost(setup, comparison.Fleet, comparison)
            );
    }

    /// <summary>The same on a price history, where the energy left in store has no value to set against its cost.</summary>
    public void CheckCost(string who, MarketSetup setup, OwnerResult fleet, double welfareChange)
    {
        if (-welfareChange > Rounding(fleet, setup))
            AddHigherCost(who, -welfareChange, LossReasons.ForHigherCost(setup, fleet, comparison: null));
    }

    /// <summary>Notes each owner that had foresight and lost money.</summary>
    public void CheckOwners(MarketSetup setup, OwnerResult[] owners, Func<OwnerResult, string> nameOf)
    {
        var portfolios = setup.Portfolios.ToLookup(portfolio => portfolio.Aggregator);
        foreach (var owner in owners.Where(owner => -owner.Surplus > Rounding(owner, setup)))
        {
            // A fleet that an earlier release finished is known only as a whole.
            Portfolio[] its = [.. portfolios.Contains(owner.Name) ? portfolios[owner.Name] : setup.Portfolios];
            var strategy = its[0].Strategy;
            if (LossReasons.HasForesight(setup, strategy) && strategy.Bidder is not UserStrategyBidder)
                _losingOwners.Add(
                    new Loss(nameOf(owner), -owner.Surplus, Worded(LossReasons.ForLoss(setup, its, owner)))
                );
        }
    }

    /// <summary>Those who share their reasons share a warning.</summary>
    public IEnumerable<string> Warnings(bool isOnGrid)
    {
        var counted = isOnGrid
            ? "production cost, lost load, degradation and the value of stored energy"
            : "the cost of supply and degradation";
        foreach (var alike in _higherCosts.GroupBy(loss => loss.Reasons))
            yield return $"Storage raises cost, counting {counted}: {Listed(alike, "by")}. {alike.Key}";

        var stored = isOnGrid ? ", counting the value of stored energy" : "";
        foreach (var alike in _losingOwners.GroupBy(loss => loss.Reasons))
            yield return $"Storage loses money despite foresight{stored}: {Listed(alike, "loses")}. {alike.Key}";
    }

    private static double Rounding(OwnerResult owner, MarketSetup setup)
    {
        var earned = owner.Earned;
        var searchGap = setup.Grid is null ? setup.Equilibrium.Gap : 0;
        var turnover = Math.Abs(earned.DayAheadRevenue) + Math.Abs(earned.RealTimeRevenue) + earned.DegradationCost;
        return LeastAmount + (RoundingPerMwh * (earned.ChargedMwh + earned.DischargedMwh)) + (searchGap * turnover);
    }

    private static string Worded(IEnumerable<string> reasons)
    {
        var listed = string.Join("; ", reasons);
        return listed.Length == 0
            ? "The run shows no reason for it, so check the result before using it."
            : $"As far as the run shows why: {listed}.";
    }

    private void AddHigherCost(string who, double amount, IEnumerable<string> reasons) =>
        _higherCosts.Add(new Loss(who, amount, Worded(reasons)));

    private string Listed(IEnumerable<Loss> losses, string link) =>
        string.Join(", ", losses.Select(loss => $"{loss.Who} {link} {loss.Amount:N2} {currency}"));

    private sealed record Loss(string Who, double Amount, string Reasons);
}
