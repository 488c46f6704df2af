using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>Puts a finished market run into figures and words.</summary>
internal sealed class MarketSummary(MarketSetup setup, string currency, RunChecks checks)
{
    /// <summary>The revenue by service is that of the first of <paramref name="draws"/>.</summary>
    public StudyOutcome Outcome(List<Earnings> draws, Dictionary<string, double> serviceRevenue)
    {
        var total = draws[0];
        var totals = TradingSummary.Json(AllTotals(total));
        if (setup.Grid is not null && total.KnownLostOpportunity() is { } lostOpportunity)
            totals["lost_opportunity"] = lostOpportunity;
        if (setup.SellsServices())
            totals["revenue"] = TradingSummary.Json(
                MarketBooks.ServiceNames(setup).Select(name => (name, serviceRevenue.GetValueOrDefault(name)))
            );
        var summary = new JsonObject { ["totals"] = totals };
        TradingSummary.AddSolve(summary, checks);
        if (draws.Count > 1)
            summary["draws"] = new JsonObject
            {
                ["count"] = draws.Count,
                ["mean"] = Over(draws, values => values.Average()),
                ["standard_deviation"] = Over(draws, Deviation),
            };
        return new StudyOutcome
        {
            Headline = Headline(draws),
            Summary = summary,
            Figures = [.. Figures(total, serviceRevenue)],
            Charts = [.. Charts(draws.Count)],
            Assumptions =
            [
                .. MarketNotes.Assumptions(setup),
                .. draws.Count > 1
                    ? ["The figures, totals and tables are those of the first draw; draws.csv has each draw's totals."]
                    : Array.Empty<string>(),
            ],
            Warnings =
            [
                .. GapWarnings.Of(setup, checks),
                .. MarketNotes.ShortfallWarning(setup, total),
                .. MarketNotes.PartialShortfallWarning(setup, checks),
            ],
            AuditChecks = checks.Checks,
            AuditViolations = checks.Violations,
        };
    }

    /// <summary>Of a sample.</summary>
    private static double Deviation(double[] values) =>
        values.Average() is var mean
            ? Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1))
            : 0;

    private IEnumerable<(string Name, double Value)> AllTotals(Earnings earned) =>
        MarketTables.Totals(earned).Concat(MarketTables.ExtraTotals(earned, setup));

    private JsonObject Over(List<Earnings> draws, Func<double[], double> statistic) =>
        TradingSummary.Json(
            draws
                .SelectMany(AllTotals)
                .GroupBy(total => total.Name, total => total.Value)
                .Select(values => (values.Key, statistic([.. values])))
        );

    private string Money(double amount) => $"{amount:N2} {currency}";

    private string Headline(List<Earnings> draws)
    {
        double[] profits = [.. draws.Select(draw => draw.Profit())];
        return checks.Violations.Count > 0 ? TradingSummary.FailedAudit
            : profits.Length == 1 ? $"{TradingSummary.Describe(setup)} made a profit of {Money(profits[0])}."
            : $"{TradingSummary.Describe(setup)} made a mean profit of {Money(profits.Average())} over {profits.Length:N0} draws, with a standard deviation of {Money(Deviation(profits))}.";
    }

    private IEnumerable<(string Label, string Value)> Figures(Earnings total, Dictionary<string, double> serviceRevenue)
    {
        yield return ("Day-ahead revenue", Money(total.DayAheadRevenue));
        yield return ("Real-time revenue", Money(total.RealTimeRevenue));
        foreach (var name in MarketBooks.ServiceNames(setup))
            yield return ($"Revenue from {name}", Money(serviceRevenue.GetValueOrDefault(name)));
        yield return ("Degradation cost", Money(total.DegradationCost));
        yield return ("Profit", Money(total.Profit()));
        if (setup.Grid is not null && total.KnownLostOpportunity() is { } lostOpportunity)
            yield return ("Storage's lost opportunity", Money(lostOpportunity));
        if (1000 * setup.Assets().Sum(asset => asset.DischargeMw) is > 0 and var ratingKw)
            yield return ("Profit per kW over the period", $"{Money(total.Profit() / ratingKw)}/kW");
        yield return ("Energy discharged", $"{total.DischargedMwh:N1} MWh");
    }

    private IEnumerable<ChartSpec> Charts(int draws)
    {
        var movesPrices = setup.Grid is not null || setup.MovesPrices();
        ChartColumn price = new("price", movesPrices ? "With the fleet" : "Price");
        ChartColumn[] prices = movesPrices
            ? [new("baseline_price", "Without the fleet", IsReference: true), price]
            : [price];
        var (market, title) = setup.DayAhead is null ? ("real_time", "Real-time") : ("day_ahead", "Day-ahead");
        Dictionary<string, string> ofMarket = new() { ["market"] = market };
        var (allBuses, meanOfBuses) =
            setup.Nodes.Length > 1
                ? ($" All {setup.Nodes.Length:N0} buses count alike.", $" The mean of {setup.Nodes.Length:N0} buses.")
                : ("", "");
        yield return new(ChartKind.Duration, $"{title} price duration curve", "prices", "", prices)
        {
            Unit = $"{currency}/MWh",
            Where = ofMarket,
            Note = $"The share of the time for which each price is reached.{allBuses}",
        };
        yield return new(ChartKind.HeatMap, $"{title} prices by day and hour", "prices", "interval_start", [price])
        {
            Unit = $"{currency}/MWh",
            Where = ofMarket,
            Note = movesPrices ? $"With the fleet.{meanOfBuses}" : meanOfBuses.TrimStart(),
        };
        if (setup.Services.Length > 0)
            yield return new(
                ChartKind.Hours,
                "Service prices on the average day",
                "service_prices",
                "interval_start",
                prices
            )
            {
                Unit = $"{currency}/MW per hour",
                GroupBy = "service",
                Note = meanOfBuses.TrimStart(),
            };
        if (setup.Capacity is not null)
            yield return new(ChartKind.Bars, "Capacity prices", "capacity", "month", prices)
            {
                Unit = $"{currency}/MW per month",
            };
        if (draws > 1)
            yield return new(ChartKind.Histogram, "Profit over the draws", "draws", "", [new("profit", "Draws")])
            {
                XUnit = currency,
                Unit = "Draws",
            };
    }
}
