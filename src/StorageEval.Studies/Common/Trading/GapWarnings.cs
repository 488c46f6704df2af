using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Warns of plans and equilibria that a run could not prove the best, and says why.</summary>
internal static class GapWarnings
{
    public static IEnumerable<string> Of(MarketSetup setup, RunChecks checks) =>
        [.. OfPlans(checks), .. setup.Grid is null ? OfEquilibria(setup, checks) : OfStrategicGain(checks)];

    private static IEnumerable<string> OfPlans(RunChecks checks)
    {
        var rough = checks.LongPlans.Count(plan => !plan.HasConverged);
        if (rough > 0)
        {
            var largest = checks.LongPlans.Max(plan => plan.Gap);
            yield return $"{rough:N0} of {checks.LongPlans.Count:N0} long plans have not converged; the largest gap is "
                + $"{largest:G2}. Bids follow the best plan found.";
        }

        if (checks.LargestPlanGap > 0)
            yield return "Some daily plans were not proven the best, since their search stopped at solve.max_branches "
                + $"or (with a gap of 1) met numerical trouble; the largest gap is {checks.LargestPlanGap:G2}. "
                + "Bids follow the best plan found.";
    }

    private static IEnumerable<string> OfEquilibria(MarketSetup setup, RunChecks checks)
    {
        var missed = checks.Searches.FindAll(search => search.Gap > setup.Equilibrium.Gap);
        if (missed.Count == 0)
            yield break;

        double[] gaps = [.. missed.Select(search => search.Gap).Order()];
        var median = gaps[gaps.Length / 2];
        var warning =
            $"In {missed.Count:N0} of {checks.Searches.Count:N0} searches the bids are feasible but not an equilibrium "
            + $"to within solve.gap: the median gap among them is {median:G2} and the largest {gaps[^1]:G2}.";
        var cutShort = missed.Count(search => search.Iterations >= setup.Equilibrium.MaxIterations);
        if (cutShort > 0)
            warning += $" {cutShort:N0} stopped at solve.max_iterations.";
        if (cutShort < missed.Count)
            warning += $" In {missed.Count - cutShort:N0}, more rounds would not help.{Causes(setup)}";
        yield return warning;
    }

    /// <summary>Those that this run has.</summary>
    private static string Causes(MarketSetup setup)
    {
        List<string> causes = [];
        var hasLosses = setup.Assets().Any(asset => asset.ChargeEfficiency * asset.DischargeEfficiency < 1);
        var plansJointly = setup.Portfolios.Any(portfolio => portfolio.Strategy.Planning == PlanningMode.Joint);
        PriceHistory[] markets = [.. new[] { setup.DayAhead, setup.RealTime }.OfType<PriceHistory>()];
        if (hasLosses && plansJointly)
            causes.Add("a joint position with losses gains by wasting energy wherever real time is dearer");
        if (hasLosses && markets.Any(market => market.Limits.Floor is not >= 0))
            causes.Add("a store with losses gains by wasting energy at a negative price");
        if (hasLosses && setup.Services.Length > 0)
            causes.Add("wasting energy can make room for services");
        if (setup.Assets().Any(asset => asset.HasMinimumPower))
            causes.Add("an asset has a minimum power");

        var isStrategic = setup.Portfolios.Any(portfolio => portfolio.Strategy.Conduct == Conduct.Strategic);
        if (isStrategic && (markets.Any(HasKinks) || setup.Services.Length > 0))
            causes.Add("a strategic owner meets a kink in the price impact");
        if (markets.Length == 2 && setup.SellsServices())
            causes.Add("an owner weighs whole plans against each other in two markets");
        return causes.Count == 0 ? "" : $" There may be no equilibrium where {string.Join(", or where ", causes)}.";
    }

    private static bool HasKinks(PriceHistory market) =>
        market.Limits != PriceLimits.None || market.Impact.Curve.Length > 0 || market.Impact.CurveOfStep is not null;

    /// <summary>On a grid, only strategic owners search for an equilibrium.</summary>
    private static IEnumerable<string> OfStrategicGain(RunChecks checks)
    {
        const double NoticeableShare = 0.01;
        var open = checks.Searches.FindAll(search => search.Gap > NoticeableShare);
        if (open.Count == 0)
            yield break;
        var days = MarketNotes.Counted(open.Count, "day");
        var gain = checks.Searches.Sum(search => search.StrategicGain);
        yield return $"On {days}, strategic owners might still gain more than 1% by other schedules: up to {gain:N0} "
            + "over the run. Steps in supply and starts of units can leave no equilibrium.";
    }
}
