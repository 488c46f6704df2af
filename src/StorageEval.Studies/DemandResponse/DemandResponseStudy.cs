using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.DemandResponse;

/// <summary>
/// What loads earn as spinning reserve, what may be spent to enable them, and the CO2 that they avoid.
/// </summary>
internal sealed class DemandResponseStudy(
    DemandResponseScenario scenario,
    Timeline period,
    IReadOnlyList<ReserveOffer> offers
) : IStudy
{
    private static readonly string[] WorthColumns =
    [
        "revenue_per_kw_year",
        "max_cost_per_kw",
        "payback_years",
        "pays_back",
    ];

    private readonly double _years = Annualising.Years(period);

    public string Description =>
        $"{offers.Count:N0} {(offers.Count == 1 ? "load" : "loads")} from {period.LocalStartOf(0).Date:uuuu-MM-dd} to "
        + $"{period.LocalStartOf(period.Count - 1).Date:uuuu-MM-dd}";

    private string PerKw => $"{scenario.Currency}/kW";

    public Task<StudyOutcome> RunAsync(StudyContext context)
    {
        WriteLoads(context.Tables);
        WriteGroups(context.Tables);
        WriteMonths(context.Tables);
        WriteCarbon(context.Tables);
        var all = WorthOf(offers);
        var viable = offers.Count(offer => WorthOf([offer]).PaysBack);
        var tonnes = scenario.Carbon.FirstOrDefault()?.TonnesPerYear;
        return Task.FromResult(
            new StudyOutcome
            {
                Headline = $"As spinning reserve, {Description} would earn {all.RevenuePerKwYear:N2} {PerKw} a year.",
                Summary = new JsonObject
                {
                    ["totals"] = new JsonObject
                    {
                        ["revenue_per_kw_year"] = all.RevenuePerKwYear,
                        ["max_cost_per_kw"] = all.MaxCostPerKw,
                        ["payback_years"] = all.PaybackYears,
                        ["loads"] = offers.Count,
                        ["loads_paying_back"] = viable,
                        ["avoided_co2_tonnes_per_year"] = tonnes,
                    },
                },
                Figures =
                [
                    ("Revenue a year", $"{all.RevenuePerKwYear:N2} {PerKw}"),
                    ($"Most that pays back in {scenario.PaybackLimitYears} years", $"{all.MaxCostPerKw:N0} {PerKw}"),
                    ("Cost to enable", $"{scenario.EnablementCostPerKw:N0} {PerKw}"),
                    ("Loads that pay back", $"{viable:N0} of {offers.Count:N0}"),
                    .. scenario
                        .Carbon.Take(1)
                        .Select(first => ($"CO2 avoided by {first.ReserveMw:N0} MW", $"{tonnes:N0} t a year")),
                ],
                Charts = [.. Charts()],
                Assumptions = [.. Assumptions()],
                Warnings = [.. Warnings().OfType<string>()],
            }
        );
    }

    private Worth WorthOf(IEnumerable<ReserveOffer> group)
    {
        var revenue = ReserveOffer.Weighted(group, offer => offer.MonthlyPerKw.Sum()) / _years;
        var margin = revenue - scenario.RunningCostPerKwYear;
        var payback = margin > 1e-9 ? scenario.EnablementCostPerKw / margin : (double?)null;
        return new Worth(
            revenue,
            Math.Max(0, margin) * scenario.PaybackLimitYears,
            payback,
            payback <= scenario.PaybackLimitYears
        );
    }

    private void WriteLoads(IResultTables tables)
    {
        using var table = tables.Create(
            "loads",
            ["zone", "segment", "end_use", "reference_kw", "peak_kw", .. WorthColumns]
        );
        foreach (var offer in offers)
            table.Add([
                offer.Zone,
                offer.Segment,
                offer.EndUse,
                offer.ReferenceKw,
                offer.PeakKw,
                .. WorthOf([offer]).Cells,
            ]);
    }

    private void WriteGroups(IResultTables tables)
    {
        using var table = tables.Create(
            "groups",
            ["by", "segment", "end_use", "peak_kw", .. WorthColumns, "enablement_cost_per_kw"]
        );
        foreach (
            var (by, bySegment, byEndUse) in ((string, bool, bool)[])
                [("end_use", false, true), ("segment", true, false), ("both", true, true)]
        )
        {
            var groups = offers.GroupBy(offer =>
                (Segment: bySegment ? offer.Segment : null, EndUse: byEndUse ? offer.EndUse : null)
            );
            foreach (var group in groups.OrderByDescending(group => WorthOf(group).RevenuePerKwYear))
                table.Add([
                    by,
                    group.Key.Segment,
                    group.Key.EndUse,
                    group.Sum(offer => offer.PeakKw),
                    .. WorthOf(group).Cells,
                    scenario.EnablementCostPerKw,
                ]);
        }
    }

    private void WriteMonths(IResultTables tables)
    {
        using var table = tables.Create("months", "month", "end_use", "revenue_per_kw");
        foreach (var (index, month) in period.Months().Index())
        {
            foreach (var endUse in offers.GroupBy(offer => offer.EndUse))
                table.Add(
                    $"{month.Date:uuuu-MM}",
                    endUse.Key,
                    ReserveOffer.Weighted(endUse, offer => offer.MonthlyPerKw[index])
                );
        }
    }

    private void WriteCarbon(IResultTables tables)
    {
        using var table = tables.Create(
            "carbon",
            "case",
            "reserve_mw",
            "plants_switched_off",
            "share_of_hours",
            "avoided_co2_tonnes_per_year",
            "carbon_price_per_tonne",
            "value_per_year",
            "telemetry_payback_years"
        );
        foreach (var one in scenario.Carbon)
        {
            foreach (var price in scenario.CarbonPricesPerTonne)
            {
                var value = one.TonnesPerYear * price;
                var payback = value > 1e-9 ? 1000 * one.ReserveMw * scenario.TelemetryCostPerKw / value : (double?)null;
                table.Add(
                    one.Name,
                    one.ReserveMw,
                    one.PlantsSwitchedOff,
                    one.ShareOfHours,
                    one.TonnesPerYear,
                    price,
                    value,
                    payback
                );
            }
        }
    }

    private IEnumerable<ChartSpec> Charts()
    {
        foreach (
            var by in ((string[])["end_use", "segment"]).Where(by =>
                offers.Count == 1
                || offers.DistinctBy(offer => by == "segment" ? offer.Segment : offer.EndUse).Count() > 1
            )
        )
        {
            yield return new(
                ChartKind.Bars,
                $"The most that may be spent, by {by.Replace('_', ' ')}",
                "groups",
                by,
                [
                    new("max_cost_per_kw", $"Pays back in {scenario.PaybackLimitYears} years"),
                    new("enablement_cost_per_kw", "Cost to enable", true),
                ]
            )
            {
                Where = new Dictionary<string, string> { ["by"] = by },
                Unit = PerKw,
            };
        }

        yield return new(ChartKind.Bars, "Revenue by month", "months", "month", [new("revenue_per_kw", "Revenue")])
        {
            GroupBy = "end_use",
            Unit = PerKw,
        };
        yield return new(
            ChartKind.Table,
            "By segment and end use",
            "groups",
            "segment",
            [
                new("end_use", "End use"),
                new("revenue_per_kw_year", $"Revenue, {PerKw} a year"),
                new("max_cost_per_kw", $"Most to spend, {PerKw}"),
                new("payback_years", "Payback, years"),
            ]
        )
        {
            Where = new Dictionary<string, string> { ["by"] = "both" },
            Note = "Zones are weighted by peak load.",
        };
        if (scenario.Carbon.Count > 0)
        {
            yield return new(
                ChartKind.Table,
                "Avoided CO2",
                "carbon",
                "case",
                [
                    new("reserve_mw", "Reserve, MW"),
                    new("avoided_co2_tonnes_per_year", "Tonnes a year"),
                    new("carbon_price_per_tonne", $"{scenario.Currency}/t"),
                    new("value_per_year", $"{scenario.Currency} a year"),
                    new("telemetry_payback_years", "Repays telemetry, years"),
                ]
            );
        }
    }

    private IEnumerable<string> Assumptions()
    {
        yield return "Each load offers all that it draws in every hour, knows that in advance, "
            + "and does not move the price. Calls are not simulated. Payback is simple and undiscounted.";
        foreach (
            var hasWeather in scenario
                .Zones.Where(zone => zone.Loads.Exists(load => load.ReferenceKw is null))
                .Select(zone => zone.Weather is not null)
                .Distinct()
        )
        {
            yield return hasWeather
                ? "Where a zone has weather, "
                    + $"a kW is a kW of the mean load in each year's {scenario.ReferenceHours} hottest hours."
                : "Where a zone has no weather, "
                    + $"a kW is a kW of the mean load in each year's {scenario.ReferenceHours} highest hours.";
        }

        if (scenario.RunningCostPerKwYear == 0)
            yield return "No customer payments, upkeep or administration are counted; see running_cost_per_kw_year.";
        if (scenario.Carbon.Count > 0)
            yield return "Avoided CO2 is the no-load output of the gas plants that switch off. "
                + "It follows from the 'carbon' cases, by default California's in Fisher 2017, "
                + "and not from the loads above.";
    }

    private IEnumerable<string?> Warnings() =>
        [
            Annualising.Warning("Revenue", period.Days().Count, _years),
            .. scenario
                .Carbon.Where(one => one.PlantsSwitchedOff < 1)
                .Select(one =>
                    $"Carbon case '{one.Name}' replaces less reserve than one plant holds, "
                    + "so no plant could in fact switch off."
                ),
        ];

    private sealed record Worth(double RevenuePerKwYear, double MaxCostPerKw, double? PaybackYears, bool PaysBack)
    {
        public Cell[] Cells => [RevenuePerKwYear, MaxCostPerKw, PaybackYears, PaysBack ? "yes" : "no"];
    }
}
