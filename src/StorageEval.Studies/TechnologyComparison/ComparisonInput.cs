using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Technologies;
using StorageEval.Core.Time;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.TechnologyComparison;

/// <summary>A building's series on the study's timeline.</summary>
internal sealed record Building(string Name, double[] LoadKw, double[]? PvKw);

/// <summary>Reads the buildings, the tariff and the technologies.</summary>
internal static class ComparisonInput
{
    private const long MaxBuildingSteps = 100_000_000;

    public static ComparisonStudy Read(ComparisonScenario scenario, StudyInputs inputs)
    {
        var findings = inputs.Findings;
        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        scenario.Assets.ForEach(entry => entry.LookUpTechnology(catalogue, findings));
        var tariff = TariffInput.Read(scenario.Site.Tariff, inputs);
        var series = new SeriesSet(inputs);
        var services = scenario.Services.Read(series);
        var regulation = scenario.ThroughputRegulation?.Read(series);
        var meters = scenario
            .Buildings.OrderBy(building => building.Name, StringComparer.Ordinal)
            .Select(building =>
                (
                    Building: building,
                    Load: series.Read(building.LoadKw, Quantity.PowerKw),
                    Pv: building.PvKw is null ? null : series.Read(building.PvKw, Quantity.PowerKw)
                )
            )
            .ToList();
        findings.ThrowIfRefused();

        var timeline = Period(series, tariff!, scenario);
        inputs.Memory.ReserveSeries(meters.Count, timeline, "use fewer 'buildings' or a shorter 'period'");
        IServiceInput[] byThroughput = regulation is null ? [] : [regulation(timeline)];
        scenario.Finance.CheckServices(
            [
                .. new Accounts(scenario.Services, hasSite: true).Revenues,
                .. byThroughput.Select(service => service.Name),
            ],
            findings
        );
        var terms = scenario.Site.On(
            timeline,
            tariff!,
            sellsServices: scenario.Services.Sold.Count + byThroughput.Length > 0,
            findings
        );
        var work = new DutyWork(
            terms,
            [.. services(timeline).Inputs, .. byThroughput],
            Annualising.Years(timeline),
            new SolverOptions(scenario.Solver)
        );
        Building[] buildings =
        [
            .. meters.Select(meter =>
                Place(meter.Building, meter.Load(timeline), meter.Pv?.Invoke(timeline), findings)
            ),
        ];
        FinancedAsset[] candidates = [.. scenario.Assets.Select(entry => Candidate(entry, scenario, findings))];
        findings.ThrowIfRefused();
        return new ComparisonStudy(scenario, timeline, buildings, candidates, work);
    }

    private static Timeline Period(SeriesSet series, TariffInput tariff, ComparisonScenario scenario)
    {
        var findings = series.Inputs.Findings;
        var place = scenario.PlaceOf(nameof(scenario.Period));
        series.Resolve(tariff.Step);
        var timeline = series.Inputs.Period(series.Step, [.. series.All, .. tariff.Series]);
        if (series.Step.TotalMinutes < 1 || (long?)timeline?.Count * scenario.Buildings.Count > MaxBuildingSteps)
            findings.Refuse(
                place,
                $"steps must be 1min or longer, and buildings times steps at most {MaxBuildingSteps:N0}; "
                    + "average the series or shorten 'period'."
            );
        else if (timeline is not null)
            Annualising.RefusePartMonths(timeline, place, findings);
        findings.ThrowIfRefused();
        return timeline!;
    }

    private static Building Place(BuildingSettings settings, double[] loadKw, double[]? pvKw, Findings findings)
    {
        if (pvKw?.Sum() < (settings.SolarShare is null ? 0 : 1e-9))
            findings.Refuse(
                settings.PvKw!.Place,
                "'pv_kw' generates nothing on the whole; generation is positive, so check its sign and 'scale'."
            );
        if (loadKw.Sum() < 0 && settings.SolarShare is not null)
            findings.Refuse(
                settings.LoadKw.Place,
                "'load_kw' is negative on the whole, so 'solar_share' cannot be a share of it."
            );
        var scale = settings.SolarShare * loadKw.Sum() / pvKw?.Sum() ?? 1;
        return new Building(settings.Name, loadKw, pvKw?.Select(kw => kw * scale).ToArray());
    }

    private static FinancedAsset Candidate(AssetSettings entry, ComparisonScenario scenario, Findings findings)
    {
        var costs = scenario.Finance.Over<CostsAndLife>(entry.CatalogueEntry);
        if (costs.EnergyCostPerKwh is null && entry.Name != scenario.Challenger)
            findings.Refuse(
                entry.Place,
                $"asset '{entry.Name}' has no energy_cost_per_kwh; give its technology one, "
                    + "or name it as the 'challenger', whose price is solved for."
            );
        if (costs is { CalendarLifeYears: null, CycleLife: null })
            findings.Warn(
                $"Asset '{entry.Name}' has no calendar_life_years or cycle_life, so it neither fades nor is replaced."
            );
        return new FinancedAsset(entry.ToAssets().Single(), entry.CatalogueEntry, costs);
    }
}
