using StorageEval.Core.Results;
using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>What each fleet changed on a grid, with the solver's gap beside every difference.</summary>
internal sealed class GridImpactReport(
    MarketSetup markets,
    GridAccounts baseline,
    List<FleetEffect> effects,
    FleetEffect featured,
    string currency
)
{
    private readonly GridSummary _summary = new(markets, currency);

    public void AddTo(StudyOutcome outcome, IResultTables tables)
    {
        WriteTables(tables);
        var (accounts, totals) = (featured.Grid!, outcome.Summary["totals"]!);
        foreach (var measure in _summary.Measures())
            (totals[measure.Name], totals[$"{measure.Name}_change"]) = (
                measure.Of(accounts),
                measure.Of(accounts) - measure.Of(baseline)
            );
        totals["gap_cost"] = GridSummary.Noise(accounts, baseline);
        outcome.Figures.Add(
            _summary.CostChange($"Change in production cost at {featured.Fleet.PowerMw:#,0.###} MW", accounts, baseline)
        );
        outcome.Charts.AddRange(Charts());
        outcome.Assumptions.Add(
            "Price statistics are those of the mean over all buses. The size at which storage stops paying is interpolated between the sizes given."
        );
        _summary.AddNotes(outcome, accounts, baseline);
        _summary.WarnOfFleet(
            outcome,
            effects.Max(effect => effect.Earned.ShortfallMwh),
            effects.Max(effect => effect.Grid!.CutHours)
        );
        if (
            effects.Count(effect => effect != featured && effect.Grid!.Gaps.Any(gap => gap.TimedOut))
            is > 0
                and var late
        )
            outcome.Warnings.Add(
                $"The solver timed out in the runs of {MarketNotes.Counted(late, "other fleet")}; see mip_gap in the grid_changes table."
            );
    }

    private void WriteTables(IResultTables tables)
    {
        string[] gapColumns = ["mip_gap", "gap_cost", "beyond_gap"];
        using var changes = tables.Create(
            "grid_changes",
            [
                .. PriceImpactReport.FleetColumns,
                "measure",
                "unit",
                "without_storage",
                "with_storage",
                "change",
                .. gapColumns,
            ]
        );
        using var buses = tables.Create(
            "bus_prices",
            [.. PriceImpactReport.FleetColumns, "bus", "without_storage", "with_storage", "change", .. gapColumns]
        );
        foreach (var effect in effects)
        {
            var (accounts, fleet) = (effect.Grid!, PriceImpactReport.CellsOf(effect.Fleet));
            var noise = GridSummary.Noise(accounts, baseline);
            Cell[] gap =
            [
                accounts.Gaps.Concat(baseline.Gaps).Max(day => day.Share()),
                noise,
                Math.Abs(accounts.ProductionCost() - baseline.ProductionCost()) > noise ? "yes" : "no",
            ];
            foreach (var measure in _summary.Measures())
                changes.Add([.. fleet, measure.Name, _summary.UnitOf(measure), .. Compared(measure.Of), .. gap]);
            foreach (var (bus, name) in markets.Nodes.Index())
                buses.Add([.. fleet, name, .. Compared(run => run.MeanPrice(bus)), .. gap]);

            Cell[] Compared(Func<GridAccounts, double> of) => [of(baseline), of(accounts), of(accounts) - of(baseline)];
        }
    }

    private IEnumerable<ChartSpec> Charts()
    {
        var line = PriceImpactReport.CellsOf(featured.Fleet)[0].Text!;
        var ofFeatured = new Dictionary<string, string>
        {
            ["fleet"] = line,
            ["power_mw"] = $"{featured.Fleet.PowerMw}",
        };
        var note = $"For the {line} fleet of {featured.Fleet.PowerMw:#,0.###} MW.";
        ChartColumn[] compared =
        [
            new("without_storage", "Without storage", IsReference: true),
            new("with_storage", "With storage"),
        ];
        yield return new(
            ChartKind.Table,
            "The grid with and without storage",
            "grid_changes",
            "measure",
            [new("unit", "Unit"), .. compared, new("change", "Change"), new("gap_cost", $"Solver's gap, {currency}")]
        )
        {
            Note = $"{note} Where production cost changes by less than the gap, any of these changes may be noise.",
            Where = ofFeatured,
        };
        yield return new(
            ChartKind.Lines,
            "Change in production cost",
            "grid_changes",
            "power_mw",
            [new("change", "Change"), new("gap_cost", "Solver's gap", IsReference: true)]
        )
        {
            Note = $"For {line} fleets. A change counts if it is larger in size than the gap.",
            XUnit = "Fleet power, MW",
            Unit = currency,
            Where = new Dictionary<string, string> { ["fleet"] = line, ["measure"] = "production_cost" },
        };
        if (markets.Nodes.Length is > 1 and <= 200)
            yield return new(ChartKind.Bars, "Mean day-ahead price by bus", "bus_prices", "bus", compared)
            {
                Note = note,
                Unit = $"{currency}/MWh",
                Where = ofFeatured,
            };
    }
}
