using System.Text.Json.Nodes;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>Runs a fleet through the markets day by day, and sums up what it earned.</summary>
internal sealed class MarketStudy(MarketSetup setup, string currency) : IStudy
{
    private readonly Timeline _delivery = setup.DeliveryTimeline();
    private readonly int _assetCount = setup.Portfolios.Sum(portfolio => portfolio.Assets.Length);

    public string Description =>
        $"{Counted(_assetCount, "asset")} from {_delivery.LocalStartOf(0).Date:uuuu-MM-dd} to {_delivery.LocalStartOf(_delivery.Count - 1).Date:uuuu-MM-dd}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var market = context.Cluster.NewOperator();
        await market.OpenAsync(setup).WaitAsync(context.Cancellation);
        using var tables = new MarketTables(context.Tables, _delivery);
        long checks = 0;
        List<string> violations = [];
        List<Convergence> equilibria = [];
        foreach (var day in _delivery.Days())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var result = await market.RunNextDayAsync().WaitAsync(context.Cancellation);
            tables.Add(day, result);
            equilibria.AddRange(result.Equilibria);
            checks += result.AuditChecks;
            violations.AddRange(result.Violations);
            if (violations.Count > 0)
                break;
            context.Progress.Report((double)day.End / _delivery.Count);
        }

        var accounts = await market.AccountsAsync();
        tables.Add(accounts);
        var total = accounts.Aggregate(default(Ledger), (sum, account) => sum.Plus(account.Ledger));
        var ratingKw = 1000 * setup.Portfolios.SelectMany(portfolio => portfolio.Assets).Sum(asset => asset.DischargeMw);
        var totals = new JsonObject();
        foreach (var (name, value) in MarketTables.Totals(total))
            totals[name] = value;
        var summary = new JsonObject { ["totals"] = totals };
        if (equilibria.Count > 0)
            summary["solve"] = new JsonObject { ["gap"] = equilibria.Max(search => search.Gap), ["iterations"] = equilibria.Sum(search => (long)search.Iterations) };
        return new StudyOutcome
        {
            Headline = violations.Count > 0
                ? "The run stopped at the first day that failed its audit. Do not use its figures."
                : $"{Description} made a profit of {Money(total.Profit())}.",
            Summary = summary,
            Figures =
            [
                ("Day-ahead revenue", Money(total.DayAheadRevenue)),
                ("Real-time revenue", Money(total.RealTimeRevenue)),
                ("Degradation cost", Money(total.WearCost)),
                ("Profit", Money(total.Profit())),
                ("Profit per kW", $"{Money(total.Profit() / ratingKw)}/kW"),
                ("Energy discharged", $"{total.DischargedMwh:N1} MWh"),
            ],
            Assumptions = [.. Assumptions()],
            Warnings = [.. GapWarning(equilibria), .. StoredEnergyWarning(accounts)],
            AuditChecks = checks,
            AuditViolations = violations,
        };
    }

    private static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    private string Money(double amount) => $"{amount:N2} {currency}";

    private IEnumerable<string> Assumptions()
    {
        foreach (var alike in setup.Portfolios.GroupBy(portfolio => portfolio.Strategy.Forecast))
        {
            var who = alike.Count() > 5 ? Counted(alike.Count(), "aggregator") : string.Join(", ", alike.Select(portfolio => portfolio.Aggregator));
            yield return alike.Key == ForecastMethod.Perfect
                ? $"Perfect foresight ({who}): bids use the true prices before the fleet's impact. Price impact aside, this gives an upper bound on profit."
                : $"No foresight ({who}): each day is backcast from the day before. With no past, the first day is left out of the first market.";
        }

        var movesPrices = setup.DayAhead?.ImpactPerMw > 0 || setup.RealTime?.ImpactPerMw > 0;
        foreach (var conduct in setup.Portfolios.Select(portfolio => movesPrices ? portfolio.Strategy.Conduct : (Conduct?)null).Distinct())
        {
            yield return conduct switch
            {
                Conduct.PriceTaker => "Price-takers do not allow for the fleet's effect on prices, so a large fleet can crowd out its own profit.",
                Conduct.Competitive => "Competitive owners take as given the prices that the whole fleet will cause.",
                Conduct.Strategic => "Strategic owners hold back to protect their prices, in each market on its own.",
                _ => "The fleet does not move prices.",
            };
        }

        var onKernel = setup.Portfolios.Sum(portfolio => portfolio.Assets.Count(asset => ArbitrageSolvers.UsesKernel(asset, portfolio.Strategy.Solver)));
        yield return $"Solved by the exact kernel: {Counted(onKernel, "asset")}. By OR-Tools: {Counted(_assetCount - onKernel, "asset")}.";
    }

    private IEnumerable<string> GapWarning(List<Convergence> equilibria)
    {
        var missed = equilibria.FindAll(search => search.Gap > setup.Equilibrium.Gap);
        if (missed.Count == 0)
            yield break;
        var cutShort = missed.Count(search => search.Iterations >= setup.Equilibrium.MaxIterations);
        yield return $"In {missed.Count:N0} of {equilibria.Count:N0} searches the bids are feasible but not an equilibrium to within solve.gap: "
            + $"the median gap among them is {missed.Select(search => search.Gap).Order().ElementAt(missed.Count / 2):G2} and the largest {missed.Max(search => search.Gap):G2}. "
            + $"{cutShort:N0} stopped at solve.max_iterations; in the rest, negative prices or minimum power make the problem non-convex.";
    }

    private IEnumerable<string> StoredEnergyWarning(AssetAccount[] accounts)
    {
        var assets = setup.Portfolios.SelectMany(portfolio => portfolio.Assets);
        var offTarget = assets.Zip(accounts).Count(pair => Math.Abs(pair.Second.SocMwh - pair.First.InitialMwh) > 1e-6 * pair.First.EnergyMwh);
        if (offTarget > 0)
            yield return $"{Counted(offTarget, "asset")} ended away from initial_soc. Profit puts no value on the difference; see final_soc_mwh in assets.csv.";
    }
}
