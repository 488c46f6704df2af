using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>The tables, figures and charts of a price-impact study. Its headline is about the largest fleet of the first conduct and duration.</summary>
internal sealed class PriceImpactReport(
    SweptFleetSettings fleets,
    MarketSetup markets,
    List<FleetEffect> effects,
    List<BreakEven> breakEvens,
    GridAccounts? gridBaseline,
    string currency
)
{
    public static readonly string[] FleetColumns = ["fleet", "conduct", "duration_hours", "power_mw"];

    private static readonly (string Name, string Title, Func<PriceStatistics, double> Of)[] Statistics =
    [
        ("mean", "mean", prices => prices.Mean),
        ("peak", "peak", prices => prices.Peak),
        ("spread", "daily spread", prices => prices.Spread),
        ("volatility", "volatility", prices => prices.Volatility),
    ];

    private readonly FleetFigure[] _figures = gridBaseline is null
        ? FleetFigures.OnPriceHistory
        : FleetFigures.OnGrid(markets.Grid!, gridBaseline);

    public FleetEffect Featured => effects[fleets.PowerMw.Count - 1];

    public StudyOutcome Write(IResultTables tables, RunChecks checks)
    {
        if (checks.Violations.Count > 0)
            return new StudyOutcome
            {
                Headline = "A fleet failed its audit.",
                Summary = [],
                AuditChecks = checks.Checks,
                AuditViolations = checks.Violations,
            };
        WriteFleets(tables);
        WritePrices(tables);
        var totals = new JsonObject
        {
            ["fleets"] = effects.Count,
            ["power_mw"] = Featured.Fleet.PowerMw,
            ["break_even_mw"] = breakEvens[0].PowerMw,
        };
        foreach (var (name, of) in _figures)
            totals[name] = of(Featured);
        var summary = new JsonObject { ["totals"] = totals };
        TradingSummary.AddSolve(summary, checks);
        return new StudyOutcome
        {
            Headline = Headline(),
            Summary = summary,
            Figures = [.. Figures()],
            Charts = [.. Charts()],
            Assumptions = [.. MarketNotes.Assumptions(markets, "the fleet"), .. Assumptions()],
            Warnings =
            [
                .. PartYearWarning(),
                .. StoredEnergyWarning(),
                .. GapWarnings.Of(markets, checks),
                .. MarketNotes.PartialShortfallWarning(markets, checks),
                .. MarketNotes.ShortfallWarning(
                    markets,
                    effects.Select(effect => effect.Earned).MaxBy(earned => earned.ShortfallMwh)
                ),
            ],
            AuditChecks = checks.Checks,
        };
    }

    private static string NameOf(Conduct conduct, double hours) => $"{hours:G6}-hour {SettingKey.NameOf(conduct)}";

    public static string Describe(FleetCase fleet) =>
        $"the {NameOf(fleet.Conduct, fleet.DurationHours)} fleet of {fleet.PowerMw:#,0.###} MW";

    public static Cell[] CellsOf(FleetCase fleet) =>
        [
            NameOf(fleet.Conduct, fleet.DurationHours),
            SettingKey.NameOf(fleet.Conduct),
            fleet.DurationHours,
            fleet.PowerMw,
        ];

    private static string Spoken(string market) =>
        market
            .Replace("day_ahead", "day-ahead", StringComparison.Ordinal)
            .Replace("real_time", "real-time", StringComparison.Ordinal);

    private static string Signed(double priceChange) => $"{priceChange:+#,0.00;-#,0.00;0.00}";

    private string Verdict(BreakEven size) =>
        size.PowerMw is { } mw ? $"stops paying at {mw:#,0.#} MW"
        : size.LargestPays ? $"still pays at {fleets.PowerMw.Max():#,0.###} MW"
        : $"does not pay even at {fleets.PowerMw.Min():#,0.###} MW";

    private string Headline()
    {
        var (fleet, price) = (Featured.Fleet, Featured.Prices[0]);
        var proviso = fleets.CostPerKwYear + fleets.CostPerKwhYear > 0 ? "" : ", before the cost of building it";
        return $"{fleet.PowerMw:#,0.###} MW of {SettingKey.NameOf(fleet.Conduct)} {fleet.DurationHours:G4}-hour storage takes the daily spread of {Spoken(price.Market)} prices "
            + $"from {price.Baseline.Spread:N2} to {price.WithFleet.Spread:N2} {currency}/MWh. Such storage {Verdict(breakEvens[0])}{proviso}.";
    }

    private IEnumerable<(string Label, string Value)> Figures()
    {
        var (price, at) = (Featured.Prices[0], $"at {Featured.Fleet.PowerMw:#,0.###} MW");
        var relaxedChanges = RelaxedChanges(Featured, price.Market);
        foreach (var ((name, title, of), relaxedChange) in Statistics.Zip(relaxedChanges))
        {
            if (name == "spread")
                continue;
            var text = $"{Signed(of(price.WithFleet) - of(price.Baseline))} {currency}/MWh";
            if (relaxedChange is { } relaxed)
                text += $" (relaxed: {Signed(relaxed)})";
            yield return ($"Change in price {title} {at}", text);
        }

        foreach (var effect in new[] { effects[0], Featured }.Distinct())
            yield return (
                $"Revenue at {effect.Fleet.PowerMw:#,0.###} MW",
                $"{effect.RevenuePerKwYear:N2} {currency}/kW a year"
            );
        if (markets.Grid is null && Featured.ConsumerPaymentsChange is { } change)
            yield return ($"Change in consumer payments {at}", $"{change:+#,0;-#,0;0} {currency}");
    }

    private IEnumerable<string> Assumptions()
    {
        yield return $"Prices and money are for the period {TradingSummary.Span(markets)}.";
        yield return fleets.CostPerKwYear + fleets.CostPerKwhYear > 0
            ? $"Storage pays while its profit covers {fleets.CostPerKwYear:G6} {currency} per kW and {fleets.CostPerKwhYear:G6} {currency} per kWh a year."
            : "No cost of building storage is given, so it counts as paying while it makes any profit; set fleet.cost_per_kw_year and fleet.cost_per_kwh_year.";
        if (fleets.Conduct.Contains(Conduct.Strategic))
            yield return $"A strategic fleet is shared equally by {MarketNotes.Counted(fleets.StrategicOwners, "owner")}.";
        if (markets.Grid is null && Featured.ConsumerPaymentsChange is null)
        {
            yield return "Consumer payments and producer surplus need the system's load; set load_mw.";
            yield break;
        }

        var pays = markets.Grid is null
            ? $"the {Spoken(Featured.Prices[0].Market)} price"
            : "for energy, reserves and uplift";
        yield return $"Demand does not respond to price, and pays {pays}. No plant is built or retired in response to "
            + "the fleet.";
    }

    private IEnumerable<string> StoredEnergyWarning()
    {
        var count = effects.Count(effect => effect.AllOwners() is { EndsElsewhere: true, StoredEnergyValue: null });
        if (count > 0)
            yield return $"{MarketNotes.Counted(count, "fleet")} ended away from initial_soc. No figure puts a value on "
                + "the difference; see stored_mwh_change in fleets.csv.";
    }

    private string[] PartYearWarning() =>
        markets.DeliveryTimeline() is var period
        && Annualising.Warning("Revenue per kW", period.Days().Count, Annualising.Years(period)) is { } warning
            ? [warning]
            : [];

    private void WriteFleets(IResultTables tables)
    {
        // The columns that every run has keep their places.
        var first = _figures[..FleetFigures.Leading.Length];
        var further = _figures[first.Length..];
        using var table = tables.Create(
            "fleets",
            [
                .. FleetColumns,
                .. first.Select(figure => figure.Name),
                "cost_per_kw_year",
                .. further.Select(figure => figure.Name),
            ]
        );
        foreach (var effect in effects)
            table.Add([
                .. CellsOf(effect.Fleet),
                .. first.Select(figure => (Cell)figure.Of(effect)),
                fleets.YearlyCostPerKw(effect.Fleet),
                .. further.Select(figure => (Cell)figure.Of(effect)),
            ]);
        using var sizes = tables.Create("break_even", [.. FleetColumns, "verdict"]);
        foreach (var size in breakEvens)
            sizes.Add([
                .. CellsOf(new FleetCase(size.Conduct, size.DurationHours, 0))[..^1],
                size.PowerMw,
                Verdict(size),
            ]);
    }

    private void WritePrices(IResultTables tables)
    {
        var columns = Statistics.SelectMany(one => new[] { $"baseline_{one.Name}", one.Name, $"{one.Name}_change" });
        var relaxedColumns = gridBaseline is null ? [] : Statistics.Select(one => $"{one.Name}_change_relaxed");
        using var table = tables.Create("price_changes", [.. FleetColumns, "market", .. columns, .. relaxedColumns]);
        using var days = tables.Create("average_day", [.. FleetColumns, "hour", "baseline_price", "price"]);
        foreach (var effect in effects)
        {
            foreach (var price in effect.Prices)
            {
                var relaxed = gridBaseline is null ? [] : RelaxedChanges(effect, price.Market);
                table.Add([
                    .. CellsOf(effect.Fleet),
                    price.Market,
                    .. Changes(price),
                    .. relaxed.Select(change => (Cell)change),
                ]);
            }

            foreach (var (hour, (baseline, withFleet, count)) in effect.ByHour.Index())
            {
                if (count > 0)
                    days.Add([.. CellsOf(effect.Fleet), hour, baseline / count, withFleet / count]);
            }
        }
    }

    private static IEnumerable<Cell> Changes(PriceChange price)
    {
        foreach (var (_, _, of) in Statistics)
        {
            yield return of(price.Baseline);
            yield return of(price.WithFleet);
            yield return of(price.WithFleet) - of(price.Baseline);
        }
    }

    /// <summary>Null for real time, which has one pricing rule only.</summary>
    private double?[] RelaxedChanges(FleetEffect effect, string market)
    {
        if (
            market == MarketNames.RealTime
            || gridBaseline?.Relaxed is not { } before
            || effect.Grid?.Relaxed is not { } after
        )
            return new double?[Statistics.Length];

        var product = Array.FindIndex(markets.Grid!.Grid.Reserves, reserve => reserve.Name == market);
        var baseline = Gathered(before);
        var withFleet = Gathered(after);
        return Array.ConvertAll(Statistics, one => (double?)(one.Of(withFleet) - one.Of(baseline)));

        PriceStatistics Gathered(RelaxedAccounts run) =>
            run
                .Days.Select(day => market == MarketNames.DayAhead ? day.Energy : day.Reserves[product])
                .Aggregate(PriceStatistics.Empty, (statistics, prices) => statistics.With(prices));
    }

    private ChartColumn[] Parties()
    {
        ChartColumn producers = new("producer_surplus_change", "Producer surplus");
        ChartColumn welfare = new("welfare_change", "Welfare");
        if (markets.Grid is null)
            return
            [
                new("consumer_payments_change", "Consumer payments"),
                producers,
                new("profit", "Storage surplus"),
                welfare,
            ];
        return
        [
            new("consumer_surplus_change", "Consumer surplus"),
            producers,
            new("storage_surplus", "Storage surplus"),
            new("congestion_rent_change", "Congestion rent"),
            welfare,
        ];
    }

    private IEnumerable<ChartSpec> Charts()
    {
        var (market, featured) = (
            Featured.Prices[0].Market,
            NameOf(Featured.Fleet.Conduct, Featured.Fleet.DurationHours)
        );
        yield return BySize(
            "Revenue per kW as the fleet grows",
            "fleets",
            "revenue_per_kw_year",
            $"{currency}/kW a year"
        ) with
        {
            Note = "Net of charging, before degradation cost.",
        };
        yield return new(
            ChartKind.Table,
            "The size at which storage stops paying",
            "break_even",
            "fleet",
            [new("verdict", "Verdict")]
        );
        yield return new(
            ChartKind.Lines,
            $"The average day's {Spoken(market)} price, by fleet size in MW",
            "average_day",
            "hour",
            [new("baseline_price", "Without storage", IsReference: true) { IsShared = true }, new("price", "Price")]
        )
        {
            Note = $"For {featured} fleets.",
            XUnit = "Local hour",
            Unit = $"{currency}/MWh",
            GroupBy = "power_mw",
            Where = new Dictionary<string, string> { ["fleet"] = featured },
        };
        foreach (var (name, title, _) in Statistics)
            yield return OfMarket(
                market,
                BySize(
                    $"Change in the {title} of {Spoken(market)} prices",
                    "price_changes",
                    $"{name}_change",
                    $"{currency}/MWh"
                )
            );
        foreach (var other in Featured.Prices.Skip(1).Select(price => price.Market))
        {
            yield return OfMarket(
                other,
                other == MarketNames.RealTime
                    ? BySize(
                        "Change in the volatility of real-time prices",
                        "price_changes",
                        "volatility_change",
                        $"{currency}/MWh"
                    )
                    : BySize($"Mean price of {other}", "price_changes", "mean", $"{currency}/MW")
            );
        }

        var reading = markets.Grid is null ? "Consumers gain when their payments fall." : "The four add up to welfare.";
        yield return new(ChartKind.Lines, "Who gains and who loses", "fleets", "power_mw", Parties())
        {
            Note = $"Changes over the period, for {featured} fleets. {reading}",
            XUnit = "Fleet power, MW",
            Unit = currency,
            Where = new Dictionary<string, string> { ["fleet"] = featured },
        };

        static ChartSpec BySize(string title, string table, string column, string unit) =>
            new(ChartKind.Lines, title, table, "power_mw", [new(column, title)])
            {
                XUnit = "Fleet power, MW",
                Unit = unit,
                GroupBy = "fleet",
            };
        static ChartSpec OfMarket(string market, ChartSpec chart) =>
            chart with
            {
                Where = new Dictionary<string, string> { ["market"] = market },
            };
    }
}
