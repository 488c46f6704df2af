using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.PeakShaving;

/// <summary>Sums up the screen.</summary>
internal sealed class PeakShavingReport(
    PeakShavingScenario scenario,
    MeterSet meters,
    List<ScreenedSite> sites,
    RevenueCurve[] curves,
    StoreCosts costs
)
{
    private readonly List<ScreenedSite> _built = sites.FindAll(site => site.Builds);
    private readonly string _perKwh = $"{scenario.Currency} per kWh a year";

    private double EstimatedProfit => _built.Sum(site => site.Best.ProfitPerYear);

    private double? OptimisedProfit => scenario.Optimise ? _built.Sum(site => site.OptimisedProfit) : null;

    private int? WithinBand =>
        scenario.Optimise
            ? sites.Count(site =>
                Math.Abs(site.Optimised!.RevenuePerKwhYear - site.Best.RevenuePerKwhYear) <= site.Best.Band
            )
            : null;

    public StudyOutcome Outcome(IReadOnlyList<TrialResult> trials) =>
        new()
        {
            Headline =
                _built.Count == 0
                    ? $"By the screen, no size pays at any of {meters.Description}."
                    : $"By the screen, storage pays at {_built.Count:N0} of {meters.Description}, "
                        + $"for {Money(EstimatedProfit)} a year after its cost.",
            Summary = new JsonObject
            {
                ["totals"] = Totals(),
                ["curves"] = new JsonArray([.. curves.Select(Describe)]),
            },
            Figures = [.. Figures()],
            Charts = [.. Charts(), .. meters.Charts()],
            Assumptions =
            [
                scenario.Curve == CurveSource.Published
                    ? "The revenue curve is that of Fisher 2017, "
                        + "fitted to 665 commercial buildings in the Carolinas at 15-minute steps."
                    : "The revenue curve is fitted to the optimiser's results on these meters, "
                        + "at 15 to 30% of each one's peak.",
                "The curve and the optimiser assume perfect foresight of load, and a flat demand charge. "
                    + "A real controller saves less.",
            ],
            Warnings = [.. Warnings()],
            AuditChecks = trials.Sum(trial => trial.AuditChecks),
            AuditViolations = [.. trials.SelectMany(trial => trial.AuditViolations)],
        };

    private string Money(double amount) => $"{amount:N0} {scenario.Currency}";

    private JsonObject Totals() =>
        new()
        {
            ["sites"] = sites.Count,
            ["sites_dropped"] = meters.All.Count - sites.Count,
            ["sites_built"] = _built.Count,
            ["power_kw"] = _built.Sum(site => site.Best.PowerKw),
            ["energy_kwh"] = _built.Sum(site => site.Best.EnergyKwh),
            ["estimated_profit_per_year"] = EstimatedProfit,
            ["optimised_profit_per_year"] = OptimisedProfit,
            ["sites_within_band"] = WithinBand,
        };

    private JsonObject Describe(RevenueCurve curve) =>
        new()
        {
            ["duration_hours"] = curve.DurationHours,
            ["band_per_kwh_year"] = curve.Band,
            ["break_even_ratio"] =
                costs.Fixed == 0 ? curve.BreakEven(costs.PerYear(1, curve.DurationHours) / curve.DurationHours) : null,
            ["terms"] = new JsonArray([
                .. curve.Terms.Select(term => new JsonObject
                {
                    ["a"] = term.A,
                    ["b"] = term.B,
                    ["c"] = term.C,
                    ["weight"] = term.Weight,
                }),
            ]),
        };

    private IEnumerable<(string, string)> Figures()
    {
        yield return ("Sites where it pays", $"{_built.Count:N0} of {sites.Count:N0}");
        yield return (
            "Storage at those sites",
            $"{_built.Sum(site => site.Best.PowerKw):N0} kW, {_built.Sum(site => site.Best.EnergyKwh):N0} kWh"
        );
        yield return ("Estimated profit", $"{Money(EstimatedProfit)} a year");
        if (OptimisedProfit is not { } optimised)
            yield break;
        yield return ("The optimiser's profit", $"{Money(optimised)} a year");
        yield return ("Optimiser within the band", $"{WithinBand:N0} of {sites.Count:N0} sites");
    }

    private IEnumerable<string> Warnings()
    {
        var flat = sites.Count(site => site.HasFlatTop);
        if (flat > 0)
            yield return $"At {flat:N0} site(s) the peaks have flat tops that last as long as the store, "
                + "so the threshold ratio is 0 and the estimate is unreliable. "
                + "Hourly readings always do this to a 1-hour store.";
        var thin = sites.Count(site => site.Best.Ratio > 1 - 1e-6);
        if (thin > 0)
            yield return $"At {thin:N0} site(s) the threshold ratio is 1, which the fit leaves out; "
                + "such sites usually earn more than estimated.";
        if (scenario.PowerShareOfPeak is { From: < 0.1 } or { To: > 0.35 })
            yield return "The curve holds for powers of 10 to 35% of the peak; "
                + "estimates outside that are extrapolated.";
        if (
            sites.Count(site => site.OptimisedProfit is { } profit && profit > 0 != site.Builds)
            is > 0
                and var differing
        )
            yield return $"At {differing:N0} site(s) the optimiser and the screen disagree on whether the size pays; "
                + "trust the optimiser.";
    }

    private IEnumerable<ChartSpec> Charts()
    {
        ChartColumn[] optimised = scenario.Optimise ? [new("optimised_per_kwh_year", "Optimiser")] : [];
        ChartColumn[] revenues =
        [
            new("estimated_per_kwh_year", "Estimate", IsReference: scenario.Optimise),
            .. optimised,
        ];
        yield return new(
            ChartKind.Points,
            "Revenue at each site's best size",
            PeakShavingTables.Sites,
            "threshold_ratio",
            revenues
        )
        {
            XUnit = "threshold ratio",
            Unit = _perKwh,
            Note = "A higher threshold ratio means thinner peaks, and so more saved for each kWh installed.",
        };
        yield return new(
            ChartKind.Table,
            "Best sizes",
            PeakShavingTables.Sites,
            "site",
            [
                new("build", "Build"),
                new("power_kw", "kW"),
                new("duration_hours", "Hours"),
                new("threshold_ratio", "Ratio"),
                .. revenues,
                new("band_per_kwh_year", "Band, ±"),
                new("estimated_profit_per_year", "Estimated profit"),
                new("note", "Note"),
            ]
        )
        {
            Note = $"Revenue is in {_perKwh}. Where no size pays, the one that loses least is shown.",
        };
        foreach (var chart in curves.SelectMany(curve => ChartsOf(curve.DurationHours)))
            yield return chart;
    }

    private IEnumerable<ChartSpec> ChartsOf(double hours)
    {
        var only = new Dictionary<string, string> { ["duration_hours"] = $"{hours}" };
        ChartColumn[] band =
        [
            new("estimated_per_kwh_year", "Estimate"),
            new("low_per_kwh_year", "95% band, low", IsReference: true),
            new("high_per_kwh_year", "95% band, high", IsReference: true),
        ];
        yield return new(
            ChartKind.Lines,
            $"Profit by power, {hours} h",
            PeakShavingTables.Sizes,
            "power_share_of_peak",
            [new("estimated_profit_per_year", "Profit")]
        )
        {
            Where = only,
            GroupBy = "site",
            XUnit = "power as a share of the peak",
            Unit = $"{scenario.Currency} a year",
        };
        yield return scenario.Curve == CurveSource.Refit
            ? new(
                ChartKind.Points,
                $"Fitted revenue curve, {hours} h",
                PeakShavingTables.Fit,
                "threshold_ratio",
                [new("fitted_per_kwh_year", "Fit", IsReference: true), new("optimised_per_kwh_year", "Optimiser")]
            )
            {
                Where = only,
                XUnit = "threshold ratio",
                Unit = _perKwh,
            }
            : new(ChartKind.Lines, $"Revenue curve, {hours} h", PeakShavingTables.Curve, "threshold_ratio", band)
            {
                Where = only,
                XUnit = "threshold ratio",
                Unit = _perKwh,
            };
    }
}
