using StorageEval.Core.Assets;
using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Time;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Microgrid;

/// <summary>A microgrid scenario with its files read and checked.</summary>
/// <param name="Scenario">Its keys.</param>
/// <param name="Timeline">Its steps.</param>
/// <param name="Dispatch">All that is dispatched, and for what.</param>
/// <param name="Equipment">What is bought; empty without present values.</param>
/// <param name="OutageSteps">The lengths of the outages.</param>
internal sealed record MicrogridInput(
    MicrogridScenario Scenario,
    Timeline Timeline,
    MicrogridDispatch Dispatch,
    Equipment[] Equipment,
    int[] OutageSteps
)
{
    private const int MaxSteps = 250_000;

    public Site Site => Dispatch.Site;

    public static MicrogridInput Read(MicrogridScenario scenario, StudyInputs inputs)
    {
        var findings = inputs.Findings;
        var series = new SeriesSet(inputs);
        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        scenario.Assets.ForEach(entry => entry.LookUpTechnology(catalogue, findings));
        var siteInput = SiteInput.Read(scenario.Site, inputs);
        var utility = scenario.Utility?.Read(series, scenario.Accounting);
        var buildings = scenario
            .Buildings.OrderBy(building => building.Name, StringComparer.Ordinal)
            .Select(building => building.Read(series))
            .ToList();
        findings.ThrowIfRefused();

        var batteries = scenario
            .Assets.SelectMany(entry => entry.ToAssets(), (entry, asset) => (Entry: entry, Asset: asset))
            .OrderBy(unit => unit.Asset.Name, StringComparer.Ordinal)
            .ToList();
        RefuseTwins(
            [
                .. batteries.Select(unit => (unit.Asset.Name, unit.Entry.Place)),
                .. scenario.Buildings.Select(building => (building.Name, building.Place)),
            ],
            findings
        );
        var timeline = inputs.Period(Steps.Common(siteInput!.Step, series.Step), [.. siteInput.Series, .. series.All]);
        if (timeline?.Count > MaxSteps)
            findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Period)),
                $"the period has {timeline.Count:N0} steps of {Steps.Format(timeline.Step)}; "
                    + $"the limit is {MaxSteps:N0}. Shorten it, or average the series."
            );
        findings.ThrowIfRefused();

        var site = siteInput.On(timeline!, sellsServices: false);
        findings.ThrowIfRefused();
        var longestHorizon = SiteHorizons.Of(site!.Terms.Calendar).Max(horizon => horizon.Count);
        inputs.Memory.ExpectModels(
            (long)batteries.Count * longestHorizon,
            "use fewer 'assets', longer steps or a shorter 'period'"
        );
        var dispatch = new MicrogridDispatch(
            site!,
            [.. batteries.Select(unit => unit.Asset)],
            [.. buildings.Select(building => building(timeline!))]
        )
        {
            Utility = utility?.Invoke(timeline!),
            Events = scenario.DemandResponse?.On(timeline!, findings),
            OwnsPv = scenario.Pv is not null,
            Owner = scenario.Owner!.Value,
            Aim = scenario.DispatchFor!.Value,
            FrontPoints = scenario.FrontPoints ?? 0,
            Solver = new(scenario.Solver, scenario.Solve.TimeLimitSeconds),
        };
        CheckLoad(scenario, site!, dispatch.Buildings, timeline!, findings);
        var equipment = Priced(scenario, batteries, findings);
        if (scenario.PresentValue is not null)
            SiteInput.RequireWholeMonths(
                site!.Terms.Calendar,
                timeline!,
                scenario.PlaceOf(nameof(scenario.Period)),
                findings
            );
        var outages = scenario.Outages;
        int[] outageSteps =
        [
            .. outages.Hours.Select(hours =>
                OutageTimes.StepsIn(hours, timeline!, outages.PlaceOf(nameof(outages.Hours)), findings)
            ),
        ];
        return new(scenario, timeline!, dispatch, equipment, outageSteps);
    }

    private static void RefuseTwins(List<(string Name, Place Place)> units, Findings findings)
    {
        foreach (var twin in units.GroupBy(unit => unit.Name).SelectMany(named => named.Skip(1)))
            findings.Refuse(
                twin.Place,
                $"two batteries or buildings are named {Spelling.Quote(twin.Name)}; give each its own name."
            );
    }

    private static void CheckLoad(
        MicrogridScenario scenario,
        Site site,
        FlexibleBuilding[] buildings,
        Timeline timeline,
        Findings findings
    )
    {
        for (var step = 0; step < timeline.Count; step++)
        {
            var loadKw = site.LoadKw[step];
            var shedKw = 1000 * buildings.Sum(building => building.ShedMw[step]);
            if (shedKw <= loadKw * (1 + 1e-9))
                continue;
            if (loadKw < 0)
                findings.Refuse(
                    scenario.Site.LoadKw.Place,
                    $"the load is {loadKw:G6} kW at {timeline.Stamp(step)}; give the load before generation, "
                        + "and the generation as 'pv_kw'."
                );
            else
                findings.Refuse(
                    scenario.PlaceOf(nameof(scenario.Buildings)),
                    $"at {timeline.Stamp(step)} the buildings can shed {shedKw:G6} kW, "
                        + $"but the whole load is {loadKw:G6} kW; lower 'shed_kw', or give it as a series."
                );
            return;
        }

        if (site.PvKw?.Max() > 1.5 * scenario.Pv?.RatingKw)
            findings.Warn(
                $"'site.pv_kw' reaches {site.PvKw!.Max():G6} kW, "
                    + $"far above the 'pv.rating_kw' of {scenario.Pv!.RatingKw:G6}."
            );
    }

    private static Equipment[] Priced(
        MicrogridScenario scenario,
        List<(BatterySettings Entry, StorageAsset Asset)> batteries,
        Findings findings
    )
    {
        List<(string Kind, Place Place, CostSettings? Cost, Project? ByTechnology, int? Store)> items =
        [
            .. batteries.Select(
                (unit, store) =>
                    ("battery", unit.Entry.Place, unit.Entry.Cost, ByTechnology(unit.Entry, unit.Asset), (int?)store)
            ),
            .. scenario.Buildings.Select(building =>
                ("building", building.Place, building.Cost, (Project?)null, (int?)null)
            ),
        ];
        if (scenario.Pv is { } pv)
            items.Add(("pv", pv.Place, pv.Cost, null, null));
        if (scenario.PresentValue is null && items.TrueForAll(item => item.Cost is null))
            return [];

        scenario.PresentValue ??= new();
        foreach (var item in items.Where(item => item.Cost is null && item.ByTechnology is null))
            findings.Refuse(
                item.Place,
                $"this {item.Kind} has no cost, which present values need; give 'cost: {{capital: ..., life_years: "
                    + "...}', with a capital of 0 if it is free."
            );
        return
        [
            .. from item in items
            let project = item.Cost?.ToProject() ?? item.ByTechnology
            where project is not null
            select new Equipment(item.Kind, project, item.Store),
        ];
    }

    private static Project? ByTechnology(BatterySettings entry, StorageAsset asset) =>
        entry.CatalogueEntry is { PowerCostPerKw: not null, EnergyCostPerKwh: not null } technology
            ? new()
            {
                PowerKw = 1000 * Math.Max(asset.ChargeMw, asset.DischargeMw),
                EnergyKwh = 1000 * asset.EnergyMwh,
                Costs = technology,
                Years = 0,
                Revenue = [],
            }
            : null;
}
