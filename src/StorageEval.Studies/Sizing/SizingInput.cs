using StorageEval.Core;
using StorageEval.Core.Emissions;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sizing;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>A sizing scenario with its files read and checked, and its technologies screened.</summary>
internal sealed record SizingInput(
    SizingScenario Scenario,
    Timeline Timeline,
    Site? Site,
    Screening Screening,
    IWork<SizingJob, JobResult> Work
)
{
    private const int MaxSteps = 250_000;
    private const int MaxCandidates = 1000;

    public static SizingInput Read(SizingScenario scenario, StudyInputs inputs)
    {
        var findings = inputs.Findings;
        var series = new SeriesSet(inputs);
        var period = scenario.PlaceOf(nameof(scenario.Period));
        var technologies = Chosen(scenario, inputs);
        var siteInput = scenario.Site is null ? null : SiteInput.Read(scenario.Site, inputs);
        var services = scenario.Services?.Read(series);
        findings.ThrowIfRefused();

        var timeline = inputs.Period(
            Steps.Common(siteInput?.Step ?? series.Step, series.Step),
            [.. siteInput?.Series ?? [], .. series.All]
        );
        if (timeline?.Count > MaxSteps)
            findings.Refuse(
                period,
                $"the period has {timeline.Count:N0} steps of {Steps.Format(timeline.Step)}; "
                    + $"the limit is {MaxSteps:N0}. Shorten it, or average the series."
            );
        findings.ThrowIfRefused();

        var site = siteInput?.On(timeline!, sellsServices: scenario.Services is not null);
        var emissions = EmissionInput.Read(scenario.Emissions, inputs, timeline!);
        findings.ThrowIfRefused();
        var screening = Screen(scenario, technologies, site, findings);
        IWork<SizingJob, JobResult> work = scenario.AverageDays is { } days
            ? OnAverageDays(scenario, AverageDay.Of(site!, timeline!, days, period), emissions)
            : OnTimeSeries(scenario, timeline!, site, services?.Invoke(timeline!).Inputs ?? [], emissions, findings);
        if (scenario.AverageDays is null && screening.Candidates.Count > 0)
            inputs.Memory.ExpectModels(timeline!.Count, "use a shorter 'period', or average the series");
        return new(scenario, timeline!, site, screening, work);
    }

    private static List<Technology> Chosen(SizingScenario scenario, StudyInputs inputs)
    {
        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        var place = scenario.PlaceOf(nameof(scenario.Candidates));
        List<Technology> chosen = scenario.Candidates is null
            ? [.. catalogue.Entries.Where(entry => entry.Kind != TechnologyKind.Generation)]
            :
            [
                .. scenario
                    .Candidates.Select(name => inputs.Findings.Attempt(() => catalogue.Get(name, place)))
                    .OfType<Technology>()
                    .Distinct(),
            ];
        foreach (var generator in chosen.Where(entry => entry.Kind == TechnologyKind.Generation))
            inputs.Findings.Refuse(place, $"'{generator.Name}' generates; name storage technologies.");
        if (chosen.Count > MaxCandidates)
            inputs.Findings.Refuse(
                place,
                $"there are {chosen.Count:N0} technologies to size; the limit is {MaxCandidates:N0}."
            );
        return
        [
            .. chosen
                .OrderBy(entry => entry.Name, StringComparer.Ordinal)
                .Select(entry => WithCosts(entry, scenario.Finance)),
        ];
    }

    /// <summary>Costs and lives in <c>finance</c> take the place of every technology's own.</summary>
    private static Technology WithCosts(Technology entry, CostsAndLife? costs)
    {
        var technology = entry.Over<Technology>(null);
        foreach (var key in costs is null ? [] : SettingKey.Of(typeof(CostsAndLife)))
            key.Property.SetValue(technology, key.Property.GetValue(costs) ?? key.Property.GetValue(entry));
        return technology;
    }

    private static Screening Screen(
        SizingScenario scenario,
        List<Technology> technologies,
        Site? site,
        Findings findings
    )
    {
        var peakKw = site is null ? (double?)null : Math.Max(site.LoadKw.Max(Math.Abs), site.PvKw?.Max() ?? 0);
        var range = scenario.Limits.Range(peakKw, scenario.AverageDays?.DischargeHours);
        if (range.IsEmpty)
            findings.Refuse(
                scenario.Limits.Place,
                $"no size fits: {range.MinKw:G6} kW for {range.MinHours} h is more than max_energy_kwh. "
                    + "Lower min_power_kw, or raise that."
            );
        var screening = new Screening(scenario.Limits, range);
        technologies.ForEach(technology =>
            screening.Add(technology, scenario.AverageDays is null ? 1 : AverageDayAppraisal.BoughtPerKwh(technology))
        );
        return screening;
    }

    private static AverageDaySizing OnAverageDays(
        SizingScenario scenario,
        AverageDay[] days,
        EmissionFactors? emissions
    ) =>
        new(
            days,
            scenario.AverageDays!,
            emissions?.Pollutants[0].KgPerMwh.Average(),
            scenario.Emissions?.CarbonPricePerTonne ?? 0,
            [.. scenario.Compare.Select(size => size.EnergyKwh)]
        );

    private static TimeSeriesSizing OnTimeSeries(
        SizingScenario scenario,
        Timeline timeline,
        Site? site,
        IServiceInput[] services,
        EmissionFactors? emissions,
        Findings findings
    )
    {
        if (site is not null)
            SiteInput.RequireWholeMonths(
                site.Terms.Calendar,
                timeline,
                scenario.PlaceOf(nameof(scenario.Period)),
                findings
            );
        var years = Annualising.Years(timeline);
        if (Annualising.Warning("Every NPV", timeline.Days().Count, years) is { } partYear)
            findings.Warn(partYear);
        var horizons = site is null
            ? [.. timeline.Months().Select(month => new SiteHorizon(month.First, month.Count))]
            : SiteHorizons.Of(site.Terms.Calendar);
        return new(site, services, horizons, timeline, years, scenario.Finance!)
        {
            Co2KgPerMwh = emissions?.Pollutants[0].KgPerMwh,
            CarbonPricePerTonne = scenario.Emissions?.CarbonPricePerTonne ?? 0,
            Target = scenario.Survivability?.On(timeline, findings),
            Compared = [.. scenario.Compare.Select(size => new StorageSize(size.PowerKw!.Value, size.EnergyKwh))],
            Solver = new(scenario.Solver, scenario.Solve.TimeLimitSeconds),
        };
    }
}
