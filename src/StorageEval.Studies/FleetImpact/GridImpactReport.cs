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
        var comparison = Compared(featured);
        var totals = outcome.Summary["totals"]!;
        foreach (var measure in _summary.Measures())
        {
            if (measure.Of(comparison.WithFleet) is { } value)
                totals[measure.Name] = value;
        }

        _summary.AddChanges(outcome, comparison);
        totals["gap_cost"] = comparison.GapCost;
        outcome.Figures.AddRange(_summary.ChangeFigures(comparison, $" at {featured.Fleet.PowerMw:#,0.###} MW"));
        outcome.Charts.AddRange(Charts());
        outcome.Assumptions.Add(
            "Price statistics are those of the mean over all buses. The size at which storage stops paying is "
                + "interpolated between the sizes given."
        );
        if (effects.Exists(effect => effect.AllOwners() is { EndsElsewhere: true, StoredEnergyValue: not null }))
            outcome.Assumptions.Add(StoredEnergy.Assumption);

        _summary.AddNotes(outcome, comparison.WithFleet, comparison);
        var fleets = effects.Select(effect => (PriceImpactReport.Describe(effect.Fleet), Compared(effect)));
        outcome.Warnings.AddRange(CommitmentNoise.Warnings(fleets));
        var withinGap = effects.FindAll(effect => effect != featured && Compared(effect).IsWithinGap);
        if (withinGap.Count > 0)
        {
            var names = string.Join(", ", withinGap.Select(effect => PriceImpactReport.Describe(effect.Fleet)));
            outcome.Warnings.Add(
                $"For {names}, the change in production cost is smaller than the solver's gap, so the changes and the "
                    + "profit may be noise. Lower market.day_ahead.mip_gap to tell."
            );
        }

        GridSummary.WarnOfCutSchedules(outcome, effects.Max(effect => effect.Grid!.CutHours));
        var timedOut = effects.Count(effect => effect != featured && effect.Grid!.Gaps.Any(gap => gap.TimedOut));
        if (timedOut > 0)
        {
            var others = MarketNotes.Counted(timedOut, "other fleet");
            outcome.Warnings.Add(
                $"The solver timed out in the runs of {others}; see mip_gap in the grid_changes table."
            );
        }
    }

    private GridComparison Compared(FleetEffect effect) => effect.ComparedWith(markets.Grid!, baseline);

    private void WriteTables(IResultTables tables)
    {
        var fleetColumns = PriceImpactReport.FleetColumns;
        using var changes = tables.Create(
            "grid_changes",
            [.. fleetColumns, "measure", "unit", .. GridChangeColumns.Names, "label"]
        );
        using var buses = tables.Create("bus_prices", [.. fleetColumns, "bus", .. GridChangeColumns.Names]);
        foreach (var effect in effects)
        {
            var comparison = Compared(effect);
            var fleet = PriceImpactReport.CellsOf(effect.Fleet);
            foreach (var measure in _summary.Measures())
                changes.Add([
                    .. fleet,
                    measure.Name,
                    _summary.UnitOf(measure),
                    .. GridChangeColumns.Cells(comparison, measure),
                    measure.Label,
                ]);
            foreach (var (bus, name) in markets.Nodes.Index())
            {
                var price = GridMeasure.PriceAt(markets.Grid!.Grid, bus);
                buses.Add([.. fleet, name, .. GridChangeColumns.Cells(comparison, price)]);
            }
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
        var changes = GridChangeColumns.Chart(Compared(featured), currency);
        yield return changes with
        {
            Note = $"{note} {changes.Note}",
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
        foreach (var measure in new[] { GridMeasure.ConsumerPayments, GridMeasure.LoadWeightedPrice })
        {
            ChartColumn[] underBothRules =
            [
                new("change", "As cleared"),
                new("change_relaxed", "At relaxed prices", IsReference: true),
            ];
            yield return new(
                ChartKind.Lines,
                $"Change in {measure.Label.ToLowerInvariant()}",
                "grid_changes",
                "power_mw",
                underBothRules
            )
            {
                Note = $"For {line} fleets. Relaxed prices do not depend on which commitment was found.",
                XUnit = "Fleet power, MW",
                Unit = _summary.UnitOf(measure),
                Where = new Dictionary<string, string> { ["fleet"] = line, ["measure"] = measure.Name },
            };
        }

        if (markets.Nodes.Length is > 1 and <= 200)
            yield return new(ChartKind.Bars, "Mean day-ahead price by bus", "bus_prices", "bus", compared)
            {
                Note = note,
                Unit = $"{currency}/MWh",
                Where = ofFeatured,
            };
    }
}
