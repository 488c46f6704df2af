using System.Text.Json.Nodes;
using StorageEval.Core.Grids;
using StorageEval.Core.Results;
using StorageEval.Markets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Puts what a grid did into figures and words.</summary>
internal sealed class GridSummary(MarketSetup setup, string currency)
{
    private const double NoticeableMwh = 1e-4;

    // Merged bids and tangents to quadratic costs can add a little to a gap that the search has met.
    private const double MissedGapFactor = 1.1;
    private const double NoticeableGap = 1e-5;

    private static readonly GridMeasure LoadBenefit = new(
        "dispatchable_load_benefit",
        "Benefit of dispatchable load",
        "",
        accounts => accounts.DispatchableLoadBenefit
    );

    private readonly GridSetup _grid = setup.Grid!;

    public static string Describe(PowerGrid grid) =>
        $"A grid of {(grid.Buses.Length == 1 ? "1 bus" : $"{grid.Buses.Length:N0} buses")} and {MarketNotes.Counted(grid.Generators.Length + grid.Renewables.Length, "unit")}";

    /// <summary>Files without emission rates must not read as a grid without emissions.</summary>
    public static bool KnowsEmissions(PowerGrid grid) =>
        grid.Generators.Any(unit => unit.Curve[^1].Co2TonnesPerHour > 0);

    public IEnumerable<GridMeasure> Measures() =>
        [
            new("production_cost", "Production cost", "", accounts => accounts.ProductionCost()),
            GridMeasure.MeanPrice,
            GridMeasure.LoadPayments,
            GridMeasure.CongestionRent,
            new("uplift", "Uplift", "", accounts => accounts.Uplift(), relaxed => relaxed.Uplift),
            new("curtailed_mwh", "Curtailment", "MWh", accounts => accounts.Plants.Sum(plant => plant.CurtailedMwh)),
            new("starts", "Starts", "starts", accounts => accounts.Plants.Sum(plant => plant.Starts)),
            .. KnowsEmissions(_grid.Grid)
                ? [new("co2_tonnes", "Emissions", "t CO2", accounts => accounts.Plants.Sum(plant => plant.Co2Tonnes))]
                : Array.Empty<GridMeasure>(),
            new("load_mwh", "Load", "MWh", accounts => accounts.Buses.Sum(bus => bus.LoadMwh)),
            .. _grid.Grid.Generators.Any(unit => unit.IsLoad()) ? [LoadBenefit] : Array.Empty<GridMeasure>(),
            new("lost_load_mwh", "Lost load", "MWh", accounts => accounts.LostLoadMwh()),
            new("surplus_mwh", "Surplus", "MWh", accounts => accounts.SurplusMwh()),
            new("reserve_shortage_mwh", "Reserve shortage", "MWh", accounts => accounts.ReserveShortageMwh),
            new(
                "generator_reserve_revenue",
                "Generators' reserve revenue",
                "",
                accounts => accounts.GeneratorReserveRevenue(),
                relaxed => relaxed.GeneratorReserveRevenue
            ),
            new(
                "storage_reserve_payments",
                "Payments for storage's reserves",
                "",
                accounts => accounts.StorageReservePayments,
                relaxed => relaxed.StorageReservePayments
            ),
            new(
                "other_payments",
                "Other payments",
                "",
                accounts => accounts.OtherPayments,
                relaxed => relaxed.OtherPayments
            ),
            GridMeasure.ConsumerPayments,
            GridMeasure.ProducerSurplus,
            GridMeasure.LoadWeightedPrice,
            new("generator_lost_opportunity", "Generators' lost opportunity", "", accounts =>
                accounts.LostOpportunities?.Sum()
            ),
        ];

    public string UnitOf(GridMeasure measure) =>
        measure.Unit.Length == 0 || measure.IsPrice ? currency + measure.Unit : measure.Unit;

    /// <summary>For a run without storage.</summary>
    public void AddTo(StudyOutcome outcome, GridAccounts accounts)
    {
        AddTotals(outcome, accounts, figures: 6);
        outcome.Figures.Add(("Consumer payments", $"{accounts.ConsumerPayments():N2} {currency}"));
        outcome.Charts.AddRange(Charts(accounts, hasFleet: false));
        AddNotes(outcome, accounts, comparison: null);
    }

    public void AddTo(StudyOutcome outcome, GridComparison comparison)
    {
        var accounts = comparison.WithFleet;
        AddTotals(outcome, accounts, figures: 2);
        AddChanges(outcome, comparison);
        outcome.Summary["totals"]!["welfare_change"] = comparison.WelfareChange;
        if (comparison.Fleet.StoredEnergyValue is { } value)
            outcome.Summary["totals"]!["stored_energy_value"] = value;
        var baseline = comparison.Baseline;
        outcome.Summary["baseline"] = TradingSummary.Json(Known(baseline).Append(("gap_cost", baseline.GapCost())));

        outcome.Figures.AddRange(ChangeFigures(comparison, ""));
        outcome.Charts.Add(GridChangeColumns.Chart(comparison, currency));
        outcome.Charts.AddRange(Charts(accounts, hasFleet: true));
        if (comparison.Fleet is { EndsElsewhere: true, StoredEnergyValue: not null })
            outcome.Assumptions.Add(StoredEnergy.Assumption);
        AddNotes(outcome, accounts, comparison);
        outcome.Warnings.AddRange(CommitmentNoise.Warnings([(comparison.Fleet.Name, comparison)]));
        WarnOfCutSchedules(outcome, accounts.CutHours);
    }

    public static void WarnOfCutSchedules(StudyOutcome outcome, double cutHours)
    {
        if (cutHours > 0)
            outcome.Warnings.Add(
                $"For {cutHours:#,0.##} h the grid could not take all that storage bid at any price, which set a price "
                    + "near the cost of lost load or of a surplus. That can swamp the fleet's profit and the changes in "
                    + "prices. Try 'conduct: competitive' or 'bids: operator'."
            );
    }

    /// <summary>The changes that head a report. <paramref name="which"/> ends each label.</summary>
    public IEnumerable<(string Label, string Value)> ChangeFigures(GridComparison comparison, string which)
    {
        var gap = $"± {comparison.GapCost:N0} {currency}";
        yield return ($"Change in production cost{which}", $"{Signed(comparison.ProductionCostChange)} {gap}");
        if (comparison.Fleet is { EndsElsewhere: true, StoredEnergyValue: { } value })
            yield return ($"Value of the change in stored energy{which}", $"{Signed(value)} {currency}");
        yield return ($"Change in welfare{which}", $"{Signed(comparison.WelfareChange)} {gap}");
        foreach (var measure in new[] { GridMeasure.ConsumerPayments, GridMeasure.LoadWeightedPrice })
        {
            if (comparison.Change(measure) is not { } change)
                continue;
            var text = $"{Signed(change, measure)} {UnitOf(measure)}";
            if (comparison.RelaxedChange(measure) is { } relaxed)
                text += $" (relaxed: {Signed(relaxed, measure)})";
            yield return ($"Change in {measure.Label.ToLowerInvariant()}{which}", text);
        }
    }

    /// <summary>Adds each total's change, and beside it the same at relaxed prices.</summary>
    public void AddChanges(StudyOutcome outcome, GridComparison comparison)
    {
        var totals = outcome.Summary["totals"]!;
        foreach (var measure in Measures())
        {
            if (comparison.Change(measure) is { } change)
                totals[$"{measure.Name}_change"] = change;
            if (comparison.RelaxedChange(measure) is { } relaxed)
                totals[$"{measure.Name}_change_relaxed"] = relaxed;
        }
    }

    /// <summary>Adds the solver's gap, the assumptions and the warnings. The comparison is null without a fleet.</summary>
    public void AddNotes(StudyOutcome outcome, GridAccounts accounts, GridComparison? comparison)
    {
        CommitmentGap[] gaps = [.. accounts.Gaps, .. comparison?.Baseline.Gaps ?? []];
        var (solve, mipGap) = (
            outcome.Summary["solve"] ??= new JsonObject { ["gap"] = 0.0, ["iterations"] = gaps.Length },
            gaps.Max(gap => gap.Share())
        );
        (solve["gap"], solve["mip_gap"], solve["gap_cost"]) = (
            Math.Max((double)solve["gap"]!, mipGap),
            mipGap,
            accounts.GapCost()
        );
        outcome.Figures.Add(("Largest commitment gap", $"{100 * mipGap:0.###}%"));
        var pricing = new PricingNotes(_grid, currency);
        pricing.AddGap(outcome, accounts, comparison?.Baseline);
        outcome.Assumptions.AddRange(pricing.Assumptions());
        outcome.Assumptions.AddRange(Assumptions(hasFleet: comparison is not null));
        outcome.Warnings.AddRange(Shortages(accounts, ""));
        if (gaps.Count(gap => gap.TimedOut) is > 0 and var late)
        {
            outcome.Warnings.Add(
                $"The solver timed out in {MarketNotes.Counted(late, "day")} of commitment, and the largest gap is {100 * mipGap:0.###}%. "
                    + "Those days' schedules are feasible, but another run may find others; solve.time_limit_seconds raises the limit."
            );
        }

        var askedGap = _grid.Rules.MipGap;
        if (gaps.Any(gap => !gap.TimedOut && gap.Share() > (MissedGapFactor * askedGap) + NoticeableGap))
        {
            outcome.Warnings.Add(
                $"The largest gap, {100 * mipGap:0.###}%, is above the mip_gap of {100 * askedGap:0.###}%. The search "
                    + "merges a large fleet, and limits its effort on stores that would gain by wasting energy, as at "
                    + "negative prices. solve.gap_cost is the most that this may have cost."
            );
        }

        if (comparison is null)
            return;
        outcome.Warnings.AddRange(Shortages(comparison.Baseline, " without storage"));
        if (comparison.IsWithinGap)
            outcome.Warnings.Add(
                "The change in production cost is smaller than the solver's gap, so it and the changes in prices may be "
                    + "noise. Lower market.day_ahead.mip_gap to tell."
            );
    }

    private static string Signed(double amount) => $"{amount:+#,0;-#,0;0}";

    private static string Signed(double change, GridMeasure measure) =>
        measure.IsPrice ? $"{change:+#,0.00;-#,0.00;0.00}" : Signed(change);

    private IEnumerable<(string Name, double Value)> Known(GridAccounts accounts)
    {
        foreach (var measure in Measures())
        {
            if (measure.Of(accounts) is { } value)
                yield return (measure.Name, value);
        }
    }

    /// <summary>All go into the summary, and the first few among the report's figures.</summary>
    private void AddTotals(StudyOutcome outcome, GridAccounts accounts, int figures)
    {
        foreach (var (name, value) in Known(accounts))
            outcome.Summary["totals"]![name] = value;
        foreach (var measure in Measures().Take(figures))
            outcome.Figures.Add((measure.Label, $"{measure.Of(accounts):N2} {UnitOf(measure)}"));
    }

    private IEnumerable<string> Shortages(GridAccounts accounts, string when)
    {
        if (accounts.LostLoadMwh() is > NoticeableMwh and var lostMwh)
            yield return $"{lostMwh:#,0.###} MWh of load was lost{when}, at {_grid.Rules.ValueOfLostLoad:N0} {currency}/MWh. That sets prices, but is not part of production cost.";
        if (accounts.SurplusMwh() is > NoticeableMwh and var surplusMwh)
            yield return $"{surplusMwh:#,0.###} MWh had to be generated and could not be used{when}, which takes prices to -{_grid.Rules.SurplusCost:N0} {currency}/MWh.";
        if (accounts.ReserveShortageMwh > NoticeableMwh)
            yield return $"Reserves were short by {accounts.ReserveShortageMwh:#,0.###} MWh{when}. Their shortage price then enters the price of energy.";
    }

    private IEnumerable<string> Assumptions(bool hasFleet)
    {
        if (_grid.Grid.Branches.Length > 0)
            yield return $"The network is lossless DC, with limits {(_grid.Rules.SurvivesOutages ? "that also hold after the loss of any one branch" : "for the intact network only")}.";
        if (_grid.Grid.Generators.Any(unit => unit is { Initial: null, MustRun: false }))
            yield return "Units without a given initial state begin on or off, whichever is best, at no cost.";
        if (!hasFleet)
            yield break;
        var conducts = setup.Portfolios.Select(portfolio => portfolio.Strategy.DayAheadConduct).ToHashSet();
        if (conducts.Remove(Conduct.PriceTaker))
            yield return "Price-takers plan on the grid's prices without storage.";
        if (conducts.Count > 0)
            yield return "Competitive and strategic owners plan on trial clearings of the grid with the whole fleet "
                + "inside, on the conditions that their forecast lets them know.";
        if (_grid.RealTime is not null)
            yield return "Real time dispatches storage with its state of charge. The state at midnight is a target with "
                + "a price, so a store can end a day away from it.";
        if (_grid.Grid.Reserves.Length > 0 && setup.Services.Length == 0)
            yield return "Storage sells energy only; market.grid.storage_sells_reserves lets it sell reserves.";
    }

    private IEnumerable<ChartSpec> Charts(GridAccounts accounts, bool hasFleet)
    {
        var delivery = new Dictionary<string, string>
        {
            ["market"] = _grid.RealTime is null ? MarketNames.DayAhead : MarketNames.RealTime,
        };
        yield return new(
            ChartKind.Bars,
            "Energy by kind of plant",
            "generators",
            "category",
            [new("mwh", "Generated"), new("curtailed_mwh", "Curtailed", IsReference: true)]
        )
        {
            Unit = "MWh",
        };
        if (accounts.Hours > 1)
        {
            ChartColumn[] parts =
            [
                new("load_mw", "Load", IsReference: true),
                new("generator_mw", "Generators"),
                new("renewable_mw", "Renewables"),
                new("curtailed_mw", "Curtailed"),
            ];
            yield return new(
                ChartKind.Intervals,
                "Load and supply",
                "system",
                "interval_start",
                hasFleet ? [.. parts, new("storage_mw", "Storage")] : parts
            )
            {
                Unit = "MW",
                Where = delivery,
            };
        }

        if (accounts.Buses.Length is > 1 and <= 200)
        {
            ChartColumn[] prices = hasFleet
                ?
                [
                    new("baseline_mean_price", "Without the fleet", IsReference: true),
                    new("mean_price", "With the fleet"),
                ]
                : [new("mean_price", "Price")];
            yield return new(ChartKind.Bars, "Mean day-ahead price by bus", "buses", "bus", prices)
            {
                Unit = $"{currency}/MWh",
            };
        }

        if (accounts.Lines.Any(line => line.HoursAtLimit > 0 || Math.Abs(line.CongestionRent) >= 1))
        {
            ChartColumn[] use =
            [
                new("limit_mw", "Limit, MW"),
                new("peak_mw", "Peak, MW"),
                new("hours_at_limit", "Hours at the limit"),
                new("congestion_rent", $"Rent, {currency}"),
                new("mean_shadow_price", $"Mean shadow price, {currency}/MWh"),
                .. _grid.Rules.SurvivesOutages
                    ? [new("mean_contingency_shadow_price", "The same after an outage")]
                    : Array.Empty<ChartColumn>(),
                new("constraint_rent", $"Rent due to its limits, {currency}"),
            ];
            yield return new(ChartKind.Table, "Lines, the most congested first", "lines", "line", use);
        }

        if (_grid.Grid.Reserves.Length > 0 && setup.Services.Length == 0)
        {
            yield return new(
                ChartKind.Hours,
                "Day-ahead reserve prices on the average day",
                "reserves",
                "interval_start",
                [new("price", "Price")]
            )
            {
                Unit = $"{currency}/MW per hour",
                GroupBy = "product",
                Where = new Dictionary<string, string> { ["market"] = MarketNames.DayAhead },
            };
        }
    }
}
