using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>Reports the sites one by one, and how savings and payback are spread among them.</summary>
internal sealed class FleetReport(List<SiteVerdict> sites, MeterSet meters, string currency)
{
    private const string Sites = "sites";
    private const string Distribution = "distribution";

    private static readonly double[] Percents = [0, 10, 25, 50, 75, 90, 100];

    private readonly int _viable = sites.Count(site => site.IsViable);

    public StudyOutcome Outcome(IResultTables tables, FleetTally tally)
    {
        WriteSites(tables);
        WriteDistribution(tables);
        var medianRevenue = $"{sites.Select(site => site.RevenuePerKwhYear).Median():N0} {currency} per kWh a year";
        return new StudyOutcome
        {
            Headline =
                $"Storage is viable at {_viable:N0} of {meters.Description}; the median site earns {medianRevenue}.",
            Summary = new JsonObject { ["totals"] = Totals(tally) },
            Figures =
            [
                ("Viable sites", $"{(double)_viable / sites.Count:0.#%}"),
                (
                    "Storage at all sites",
                    $"{sites.Sum(site => site.PowerKw):N0} kW, {sites.Sum(site => site.EnergyKwh):N0} kWh"
                ),
                ("Revenue of all sites", $"{sites.Sum(site => site.RevenuePerYear):N0} {currency} a year"),
                ("Median simple payback", PaybackAt(50) is { } years ? $"{years:N1} years" : "never"),
            ],
            Charts = [.. Charts()],
            AuditChecks = tally.AuditChecks,
            AuditViolations = tally.AuditViolations,
        };
    }

    /// <summary>Sites that never pay back count, and give null.</summary>
    private double? PaybackAt(double percent)
    {
        var years = sites.Select(site => site.SimplePaybackYears ?? double.PositiveInfinity).Percentile(percent);
        return double.IsFinite(years) ? years : null;
    }

    private JsonObject Totals(FleetTally tally) =>
        new()
        {
            ["sites"] = sites.Count,
            ["sites_dropped"] = meters.All.Count - sites.Count,
            ["viable_sites"] = _viable,
            ["viable_share"] = (double)_viable / sites.Count,
            ["power_kw"] = sites.Sum(site => site.PowerKw),
            ["energy_kwh"] = sites.Sum(site => site.EnergyKwh),
            ["bill_without"] = sites.Sum(site => site.BillWithout),
            ["bill_with"] = sites.Sum(site => site.BillWith),
            ["market_revenue"] = sites.Sum(site => site.MarketRevenue),
            ["revenue_per_year"] = sites.Sum(site => site.RevenuePerYear),
            ["capital_cost"] = sites.Sum(site => site.CapitalCost),
            ["median_simple_payback_years"] = PaybackAt(50),
            ["charged_mwh"] = tally.ChargeMw.Sum() * meters.Timeline.StepHours,
            ["discharged_mwh"] = tally.DischargeMw.Sum() * meters.Timeline.StepHours,
        };

    private void WriteSites(IResultTables tables)
    {
        using var table = tables.Create(
            Sites,
            "site",
            "peak_kw",
            "power_kw",
            "energy_kwh",
            "bill_without",
            "bill_with",
            "market_revenue",
            "revenue_per_year",
            "revenue_per_kwh_year",
            "cycles_per_year",
            "capital_cost",
            "simple_payback_years",
            "npv",
            "benefit_cost_ratio",
            "viable"
        );
        foreach (var (site, meter) in sites.Zip(meters.Kept))
        {
            table.Add(
                site.Name,
                meter.PeakKw,
                site.PowerKw,
                site.EnergyKwh,
                site.BillWithout,
                site.BillWith,
                site.MarketRevenue,
                site.RevenuePerYear,
                site.RevenuePerKwhYear,
                site.CyclesPerYear,
                site.CapitalCost,
                site.SimplePaybackYears,
                site.Npv,
                site.BenefitCostRatio,
                site.IsViable ? "yes" : "no"
            );
        }
    }

    private void WriteDistribution(IResultTables tables)
    {
        using var table = tables.Create(
            Distribution,
            "percentile",
            "revenue_per_year",
            "revenue_per_kwh_year",
            "simple_payback_years",
            "npv"
        );
        foreach (var percent in Percents)
        {
            table.Add(
                percent,
                At(site => site.RevenuePerYear),
                At(site => site.RevenuePerKwhYear),
                PaybackAt(percent),
                At(site => site.Npv)
            );

            double At(Func<SiteVerdict, double> measure) => sites.Select(measure).Percentile(percent);
        }
    }

    private ChartSpec[] Charts()
    {
        var revenue = new ChartColumn("revenue_per_kwh_year", $"{currency} per kWh a year");
        var payback = new ChartColumn("simple_payback_years", "Payback, years");
        return
        [
            new(ChartKind.Histogram, "Revenue of the sites", Sites, "site", [revenue with { Label = "Sites" }])
            {
                XUnit = revenue.Label,
                Unit = "sites",
            },
            new(ChartKind.Histogram, "Simple payback", Sites, "site", [payback with { Label = "Sites" }])
            {
                XUnit = "years",
                Unit = "sites",
                Note = sites.Count(site => site.SimplePaybackYears is null) is > 0 and var never
                    ? $"{never:N0} site(s) never pay back, and are not drawn."
                    : "",
            },
            new(
                ChartKind.Table,
                "Spread among the sites",
                Distribution,
                "percentile",
                [new("revenue_per_year", $"{currency} a year"), revenue, payback, new("npv", "NPV")]
            )
            {
                Note = "Each column is ranked on its own.",
            },
            new(
                ChartKind.Table,
                "Sites",
                Sites,
                "site",
                [
                    new("peak_kw", "Peak, kW"),
                    new("power_kw", "kW"),
                    new("energy_kwh", "kWh"),
                    revenue,
                    payback,
                    new("npv", "NPV"),
                    new("viable", "Viable"),
                ]
            ),
        ];
    }
}
