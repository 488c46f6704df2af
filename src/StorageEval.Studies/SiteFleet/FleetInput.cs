using StorageEval.Core.Finance;
using StorageEval.Core.Technologies;
using StorageEval.Core.Time;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>Reads and checks a fleet's input.</summary>
internal sealed class FleetInput(SiteFleetScenario scenario, StudyInputs inputs)
{
    private const int YearsWithoutKnownLife = 10;

    public SiteFleetStudy Read()
    {
        var technology = Technology();
        var design = scenario.Storage.Design(technology, inputs.Findings);
        var costs = Costs(technology);
        var tariff = TariffInput.Read(scenario.Sites.Tariff, inputs);
        var series = new SeriesSet(inputs);
        var services = scenario.Services.Read(series);
        var regulation = scenario.ThroughputRegulation?.Read(series);
        inputs.Findings.ThrowIfRefused();

        var meters = MeterSet.Read(
            scenario.Sites.LoadKw,
            scenario.Cleaning,
            Steps.Common(tariff!.Step, series.Step),
            [.. tariff.Series, .. series.All],
            inputs
        );
        var factors = EmissionInput.Read(scenario.Emissions, inputs, meters.Timeline);
        var terms = scenario.Sites.On(
            meters.Timeline,
            tariff,
            sellsServices: scenario.Services.Sold.Count > 0 || regulation is not null,
            inputs.Findings
        );
        IServiceInput?[] all =
        [
            .. services(meters.Timeline).Inputs,
            regulation?.Invoke(meters.Timeline),
            factors?.CarbonPricePerMwh is { } carbon ? new CarbonPriceInput(carbon) : null,
        ];
        var work = new FleetWork(
            terms,
            [.. all.OfType<IServiceInput>()],
            costs.DepthExponent,
            new SolverOptions(scenario.Solver)
        );
        var finance = new FleetFinance(scenario.Finance, costs, meters);
        scenario.Finance.CheckServices([SiteResult.SavingAccount, FleetFinance.Market], inputs.Findings);
        return new SiteFleetStudy(
            scenario,
            meters,
            [.. meters.Kept.Select(meter => Sized(meter, design, finance))],
            work,
            finance,
            factors
        );
    }

    private FleetSite Sized(CleanedMeter meter, StoreDesign design, FleetFinance finance)
    {
        var powerKw = scenario.Storage.PowerKwFor(meter.PeakKw!.Value, meter.LeastKw!.Value);
        var hours = scenario.Storage.DurationHours;
        return new FleetSite(
            meter.LoadKw,
            design.Sized(meter.Name, powerKw, hours, finance.Unused(powerKw, powerKw * hours).CapitalCost)
        );
    }

    private Technology? Technology()
    {
        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        var storage = scenario.Storage;
        var place = storage.PlaceOf(nameof(storage.Technology));
        var technology = storage.Technology is null ? null : catalogue.Get(storage.Technology, place);
        if (
            technology is not null
            && (
                technology.Kind == TechnologyKind.Generation
                || (technology.RoundTripEfficiency ?? storage.RoundTripEfficiency) is null
            )
        )
            inputs.Findings.Refuse(
                place,
                $"'{technology.Name}' is no store with a known efficiency; name another, "
                    + "or give 'round_trip_efficiency'."
            );
        return technology;
    }

    private CostsAndLife Costs(Technology? technology)
    {
        var terms = scenario.Finance;
        if (technology is null && (terms.PowerCostPerKw ?? terms.EnergyCostPerKwh ?? terms.FixedCost) is null)
        {
            terms.PowerCostPerKw = 400;
            terms.EnergyCostPerKwh = 600;
            inputs.Findings.Warn(
                "No costs are given, so those of Fisher 2017 are used: 400 per kW and 600 per kWh. "
                    + "Give your own in 'finance', or name a 'storage.technology'."
            );
        }

        var costs = terms.Over<CostsAndLife>(technology);
        if ((costs.PowerCostPerKw ?? 0) + (costs.EnergyCostPerKwh ?? 0) + (costs.FixedCost ?? 0) == 0)
            inputs.Findings.Refuse(
                terms.Place,
                "the storage has no capital cost; give 'power_cost_per_kw' and 'energy_cost_per_kwh'."
            );
        else if (technology is not null && costs is { PowerCostPerKw: null } or { EnergyCostPerKwh: null })
            inputs.Findings.Warn(
                $"'{technology.Name}' lacks power_cost_per_kw or energy_cost_per_kwh, which is taken as 0; "
                    + "give it in 'finance'."
            );
        terms.ProjectYears ??= Math.Clamp(
            (int)(costs.CalendarLifeYears ?? YearsWithoutKnownLife),
            1,
            FinanceTerms.MaxYears
        );
        terms.Complete(inputs.Findings);
        return costs;
    }
}
