using NodaTime;
using StorageEval.Core.Assets;
using StorageEval.Core.Emissions;
using StorageEval.Core.Input;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;
using StorageEval.Studies.Valuation.Settings;

namespace StorageEval.Studies.Valuation;

/// <summary>A valuation scenario, read and checked.</summary>
internal sealed record ValuationInput(
    ValuationScenario Settings,
    ValuationCase Case,
    Accounts Accounts,
    RegulationSignal? Signal,
    EmissionFactors? Emissions,
    FinancePlan? Finance
)
{
    private const int MaxAssets = 1000;

    // Assets times steps times scenarios, of which the results hold a dozen numbers each.
    private const long MaxAssetSteps = 20_000_000;

    public PlanningProblem Problem => Case.Problem;

    public static ValuationInput Read(ValuationScenario scenario, StudyInputs inputs)
    {
        var series = new SeriesSet(inputs);
        var accounts = new Accounts(scenario.Services, scenario.Site is not null);
        var findings = inputs.Findings;
        var entries = ReadAssets(scenario, inputs);
        var services = scenario.Services.Read(series);
        var draw = scenario.PriceScenarios?.Read(series, accounts.Priced);
        var siteInput = scenario.Site is null ? null : SiteInput.Read(scenario.Site, inputs);
        findings.ThrowIfRefused();

        StorageAsset[] assets =
        [
            .. entries.SelectMany(entry => entry.ToAssets()).OrderBy(asset => asset.Name, StringComparer.Ordinal),
        ];
        var finance = scenario.Finance?.Plan(entries, accounts.Cash, inputs);
        var timeline = Period(scenario, series, siteInput, assets.Length);
        var set = services(timeline);
        var site = siteInput?.On(timeline, scenario.Services.Sold.Count > 0);
        var emissions = EmissionInput.Read(scenario.Emissions, inputs, timeline);
        IServiceInput[] all =
        [
            .. set.Inputs,
            .. AssetLimits(entries, timeline),
            .. emissions?.CarbonPricePerMwh is { } carbon
                ? [new CarbonPriceInput(carbon)]
                : Array.Empty<IServiceInput>(),
        ];
        var problem = new PlanningProblem(
            timeline,
            scenario.Horizon ?? Horizon.Month,
            assets,
            draw?.Invoke(timeline, all) ?? [new("", 1, all)]
        );
        findings.ThrowIfRefused();
        var valued = new ValuationCase(problem, scenario.Solve.ToOptions(scenario.Solver), site);
        ValuationMemory.AddTo(inputs.Memory, valued);
        return new(scenario, valued, accounts, set.Signal, emissions, finance);
    }

    private static List<ValuedAssetSettings> ReadAssets(ValuationScenario scenario, StudyInputs inputs)
    {
        var findings = inputs.Findings;
        var problemsBefore = inputs.Findings.ProblemCount;
        var entries = scenario.Assets.Read(inputs);
        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        var count = entries.Sum(entry => (long)entry.Count);
        if (count > MaxAssets)
            findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Assets)),
                $"there are {count:N0} assets; a valuation takes up to {MaxAssets:N0}, and 'study: market' takes more."
            );
        else if (count == 0 && scenario.Site is null && findings.ProblemCount == problemsBefore)
            findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Assets)),
                "there are no assets; give at least one, such as 'assets: [{name: b1, power_mw: 1, energy_mwh: 2}]'."
            );

        var names = new HashSet<string>();
        foreach (var entry in count > MaxAssets ? [] : entries)
        {
            entry.LookUpTechnology(catalogue, findings);
            if (entry.ToAssets().FirstOrDefault(asset => !names.Add(asset.Name)) is { } twin)
                findings.Refuse(
                    entry.PlaceOf(nameof(entry.Name)),
                    $"two assets are named {Spelling.Quote(twin.Name)}; give each its own name."
                );
            if (entry.MaxCyclesPerYear is not null && scenario.Solve.Method != SolveMethod.Direct)
                findings.Refuse(
                    entry.PlaceOf(nameof(entry.MaxCyclesPerYear)),
                    "blocks cannot share a yearly limit; use 'max_cycles_per_day', or 'solve.method: direct'."
                );
            if (
                scenario.IsRolling
                && (entry.RampMwPerHour ?? entry.MaxCyclesPerDay ?? entry.MaxCyclesPerYear) is not null
            )
                findings.Refuse(
                    entry.Place,
                    $"asset '{entry.Name}': a persistence forecast plans anew at every step, "
                        + "and cannot keep ramp or cycle limits; remove them."
                );
        }

        return entries;
    }

    private static Timeline Period(ValuationScenario scenario, SeriesSet series, SiteInput? site, int assetCount)
    {
        var findings = series.Inputs.Findings;
        series.Resolve(site?.Step ?? series.Step);
        if (series.Step < Duration.FromMinutes(1))
        {
            throw new InputException(
                scenario.Place,
                $"the series need steps of {Steps.Format(series.Step)}, and a valuation's shortest is 1min. "
                    + "Only a regulation signal may be finer; average the others first."
            );
        }

        var timeline = series.Inputs.Period(series.Step, [.. series.All, .. site?.Series ?? []]);
        if (
            (long?)timeline?.Count * Math.Max(1, assetCount) * (scenario.PriceScenarios?.Size ?? 1)
            is > MaxAssetSteps
                and var size
        )
            findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Period)),
                $"assets times steps times price scenarios come to {size:N0}; the limit is {MaxAssetSteps:N0}. "
                    + "Shorten 'period'."
            );
        findings.ThrowIfRefused();
        return timeline!;
    }

    private static IEnumerable<IServiceInput> AssetLimits(List<ValuedAssetSettings> entries, Timeline timeline)
    {
        const double HoursPerYear = 8760;
        if (Given(entry => entry.RampMwPerHour) is { Count: > 0 } ramps)
            yield return new RampService(ramps);
        if (Given(entry => entry.MaxCyclesPerDay) is { Count: > 0 } daily)
            yield return new CycleService(
                daily,
                [.. timeline.Days().Select(day => new CycleSpan(day.First, day.Count, 1))]
            );
        if (Given(entry => entry.MaxCyclesPerYear) is { Count: > 0 } yearly)
            yield return new CycleService(
                yearly,
                [new(0, timeline.Count, timeline.Count * timeline.StepHours / HoursPerYear)]
            );

        Dictionary<string, double> Given(Func<ValuedAssetSettings, double?> limit) =>
            entries
                .Where(entry => limit(entry) is not null)
                .SelectMany(entry => entry.ToAssets(), (entry, asset) => (asset.Name, limit(entry)!.Value))
                .ToDictionary();
    }
}
