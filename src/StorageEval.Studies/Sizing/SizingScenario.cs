using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Wear;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>The keys of <c>study: sizing</c>.</summary>
[Study("sizing")]
internal sealed class SizingScenario : StudySettings
{
    private const int DefaultYears = 15;
    private const int MaxSensitivities = 100;
    private const int MaxCompared = 1000;

    public SizingMethod Method { get; set; } = SizingMethod.TimeSeries;

    public SiteSettings? Site { get; set; }

    public ServicesSettings? Services { get; set; }

    /// <summary>The technologies to size; by default all storage in the catalogue.</summary>
    public List<string>? Candidates { get; set; }

    public TechnologiesSettings? Technologies { get; set; }

    public LimitSettings Limits { get; set; } = new();

    public FinanceTerms? Finance { get; set; }

    public AverageDaySettings? AverageDays { get; set; }

    /// <summary>Here a carbon price counts as revenue.</summary>
    public EmissionSettings? Emissions { get; set; }

    public SurvivalTargetSettings? Survivability { get; set; }

    /// <summary>Sizes to appraise beside the best.</summary>
    public List<StatedSizeSettings> Compare { get; set; } = [];

    public List<Sensitivity> Sensitivities { get; set; } = [];

    public TimeLimitSettings Solve { get; set; } = new();

    internal override IStudy Prepare(StudyInputs inputs) => new SizingStudy(SizingInput.Read(this, inputs));

    internal override void Complete(Findings findings)
    {
        if (Site is not null)
            Site.RefuseOwnerAndForecast(findings);
        if (Method == SizingMethod.AverageDays)
            CompleteAverageDays(findings);
        else
            CompleteTimeSeries(findings);
        if (Candidates is [])
            findings.Refuse(
                PlaceOf(nameof(Candidates)),
                "the list is empty; name a technology, or leave the key out to size all."
            );
        if (Emissions is { } emissions && (emissions.NoxKgPerMwh ?? emissions.So2KgPerMwh) is not null)
            findings.Refuse(
                emissions.Place,
                "sizing counts CO2 alone; remove the other pollutants, and try the result in 'study: valuation'."
            );
        if (Compare.Count > MaxCompared || Sensitivities.Count > MaxSensitivities)
            findings.Refuse(
                Place,
                $"the limits are {MaxCompared:N0} sizes to compare and {MaxSensitivities} sensitivities."
            );
        foreach (
            var twin in Sensitivities
                .Prepend(Sensitivity.Base)
                .GroupBy(one => one.Name)
                .SelectMany(named => named.Skip(1))
        )
            findings.Refuse(
                twin.PlaceOf(nameof(twin.Name)),
                $"another case is named {Spelling.Quote(twin.Name)}; give each its own name."
            );
        Sensitivities.ForEach(one => one.CheckAgainst(this, findings));
    }

    private void CompleteAverageDays(Findings findings)
    {
        AverageDays ??= new();
        if (Site?.PvKw is null)
            findings.Refuse(
                PlaceOf(nameof(Site)),
                "average days size storage for surplus generation; give 'site' with 'load_kw', 'pv_kw' and 'tariff'."
            );
        foreach (var property in new[] { nameof(Services), nameof(Finance), nameof(Survivability) }.Where(Has))
            findings.Refuse(
                PlaceOf(property),
                $"'{SettingKey.NameOf(property)}' needs 'method: time-series'; "
                    + "average days take their terms from 'average_days'."
            );
        if (
            (Limits.MinDurationHours ?? Limits.MaxDurationHours) is not null
            || Compare.Exists(size => size.PowerKw is not null)
            || Site?.StorageExports is not null
        )
            findings.Refuse(
                Place,
                "on average days 'average_days.discharge_hours' sets the power, and storage serves only the site; "
                    + "remove 'limits' on duration, 'power_kw' in 'compare', and 'site.storage_exports'."
            );
    }

    private void CompleteTimeSeries(Findings findings)
    {
        Finance ??= new();
        Finance.ProjectYears ??= DefaultYears;
        Finance.Complete(findings);
        Limits.MinDurationHours ??= Math.Min(1, Limits.MaxDurationHours ?? 1);
        if (AverageDays is not null)
            findings.Refuse(
                PlaceOf(nameof(AverageDays)),
                "this section applies only to 'method: average-days'; set that, or remove it."
            );
        if (Site is null && Services is null)
            findings.Refuse(Place, "storage has nothing to earn; give 'site', 'services' or both.");
        else if (Site is null && Limits.MaxPowerKw is null)
            findings.Refuse(
                PlaceOf(nameof(Limits)),
                "without a site nothing bounds the size; give 'limits.max_power_kw'."
            );
        if (
            Services is { Sold: [] } or not (null or { Deferral: null, LocalLimit: null, Plant: null, Exclusive: null })
        )
            findings.Refuse(
                Services.Place,
                "sizing sells energy, reserves, regulation or capacity, within a connection; give one of these, "
                    + "and leave the other services to 'study: valuation'."
            );
        if (Site is null && Survivability is not null)
            findings.Refuse(PlaceOf(nameof(Survivability)), "there is no load to serve in an outage; give 'site'.");
        if (Finance is not { ServiceEscalation: null, CycleDepthExponent: null, Ageing: AgeingRule.Greater })
            findings.Refuse(
                Finance.Place,
                "sizing has one escalation for all revenue, and keeps cycles within the calendar life; "
                    + "remove 'service_escalation', 'cycle_depth_exponent' and 'ageing'."
            );
        foreach (var size in Compare.Where(size => size.PowerKw is null))
            findings.Refuse(size.Place, "the size has no power; write it as {power_kw: 100, energy_kwh: 400}.");
    }
}

internal enum SizingMethod
{
    /// <summary>Optimal dispatch in every step.</summary>
    TimeSeries,

    /// <summary>Surplus generation on each month's average weekday and weekend day.</summary>
    AverageDays,
}

internal sealed class StatedSizeSettings : Section
{
    [Bounds(LimitSettings.MinSize, LimitSettings.MaxKw)]
    public double? PowerKw { get; set; }

    [Shorthand]
    [Bounds(LimitSettings.MinSize, LimitSettings.MaxKwh)]
    public required double EnergyKwh { get; set; }
}
