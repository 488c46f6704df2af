using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Common.Sites;

/// <summary>Puts a site's bills and net load in a study's results.</summary>
internal static class SiteReport
{
    private const string Bills = "bills";
    private const string Load = "site";

    /// <summary>
    /// Adds everything but the saving's place in the profit and the count of audit checks, which are the caller's.
    /// </summary>
    public static void AddTo(
        StudyOutcome outcome,
        IResultTables tables,
        Site site,
        SiteResult result,
        Timeline timeline,
        string currency
    )
    {
        WriteBills(tables, result);
        WriteLoad(tables, site, result, timeline);
        outcome.Summary["totals"]!["bill_without"] = result.Without.Total;
        outcome.Summary["totals"]!["bill_with"] = result.With.Total;
        outcome.Figures.AddRange(
            ("Bill without storage", $"{result.Without.Total:N2} {currency}"),
            ("Bill with storage", $"{result.With.Total:N2} {currency}")
        );
        var charts = Charts(currency);
        outcome.Charts.InsertRange(0, charts[..^1]);
        outcome.Charts.Add(charts[^1]);
        outcome.Assumptions.AddRange(Assumptions(site.Terms));
        if (site.Terms.Owner != SiteOwner.WholesaleOnly)
        {
            outcome.Assumptions.Add(
                "Bills come from a calculator that is separate from the optimiser. "
                    + "The optimiser's own bill was exact, and checked against it, "
                    + $"in {result.ExactMonths} of {result.With.Months.Length} months."
            );
        }

        if (result.UsedKernel)
            outcome.Assumptions.Add(
                result.UsedOrTools
                    ? "The exact kernel made the plans whose bills are linear."
                    : "Solved by the exact kernel."
            );
        outcome.AuditViolations.AddRange(result.AuditViolations);
    }

    public static IEnumerable<string> Assumptions(SiteTerms terms)
    {
        if (terms.Owner == SiteOwner.WholesaleOnly)
        {
            yield return "A wholesale-only owner's storage has a meter of its own, "
                + "so the site's bill does not change. Prices are taken as known.";
            yield break;
        }

        yield return terms.Persistence is { } rolling
            ? $"No foresight of load: each step is planned {rolling.AheadSteps * terms.Calendar.StepHours:0.##} hours "
                + "ahead on a persistence forecast. Prices are taken as known."
            : "Perfect foresight of load: savings on demand charges are higher than a real controller's.";
        yield return terms.StorageExports ? "Storage may export." : "Storage discharges no more than the site uses.";
        if (terms.Owner == SiteOwner.Aggregator)
            yield return "The aggregator's storage is behind the retail meter, "
                + "so the tariff applies to all its energy, on top of any wholesale energy price.";
        if (terms.Calendar.Months.Any(month => month.Demand.Any(charge => charge.Floors.Length > 0)))
            yield return "A plan allows for the ratchet that earlier peaks have set, "
                + "but not for its own effect on bills beyond its horizon.";
        if (terms.Calendar is { ExportRule: ExportRule.NetMetering, Months.Length: > 1 })
            yield return "A plan values the net-metering credit that it leaves by the later bills without storage, "
                + "so it may save less than one plan for the whole year.";
    }

    private static void WriteBills(IResultTables tables, SiteResult result)
    {
        using var table = tables.Create(
            Bills,
            "month",
            "kind",
            "charge",
            "unit",
            "quantity_without",
            "quantity_with",
            "bill_without",
            "bill_with",
            "saving"
        );
        foreach (var (month, other) in result.Without.Months.Zip(result.With.Months))
        {
            foreach (var (without, with) in month.Lines.Zip(other.Lines))
            {
                var unit =
                    without.Quantity is null ? null
                    : without.Kind == ChargeKind.Demand ? "kW"
                    : "kWh";
                table.Add(
                    month.Month,
                    SettingKey.NameOf(without.Kind),
                    without.Name,
                    unit,
                    without.Quantity,
                    with.Quantity,
                    without.Amount,
                    with.Amount,
                    without.Amount - with.Amount
                );
            }
        }
    }

    private static void WriteLoad(IResultTables tables, Site site, SiteResult result, Timeline timeline)
    {
        using var table = tables.Create(Load, "interval_start", "load_kw", "pv_kw", "net_kw_without", "net_kw_with");
        var withoutKw = site.NetKw();
        for (var step = 0; step < timeline.Count; step++)
            table.Add(
                timeline.Stamp(step),
                site.LoadKw[step],
                site.PvKw?[step] ?? 0,
                withoutKw[step],
                result.NetKw[step]
            );
    }

    private static ChartSpec[] Charts(string currency)
    {
        ChartColumn[] bills =
        [
            new("bill_without", "Without storage", IsReference: true),
            new("bill_with", "With storage"),
        ];
        ChartColumn[] loads =
        [
            new("net_kw_without", "Without storage", IsReference: true),
            new("net_kw_with", "With storage"),
        ];
        return
        [
            new(ChartKind.Bars, "Monthly bills", Bills, "month", bills) { Unit = currency },
            new(ChartKind.StackedBars, "Saving by kind of charge", Bills, "month", [new("saving", "Saving")])
            {
                Unit = currency,
                GroupBy = "kind",
            },
            new(ChartKind.Intervals, "Net load at the meter", Load, "interval_start", loads) { Unit = "kW" },
            new(
                ChartKind.Table,
                "Bills line by line",
                Bills,
                "month",
                [
                    new("kind", "Kind"),
                    new("charge", "Charge"),
                    new("unit", "Unit"),
                    new("quantity_without", "Quantity without"),
                    new("quantity_with", "Quantity with"),
                    .. bills,
                    new("saving", "Saving"),
                ]
            ),
        ];
    }
}
