using StorageEval.Core.Input;
using StorageEval.Optimization.Planning;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Valuation.Settings;

/// <summary>The keys of <c>study: valuation</c>.</summary>
[Study("valuation")]
internal sealed class ValuationScenario : StudySettings
{
    private const int MaxCombined = 8;

    public RowsSettings<ValuedAssetSettings> Assets { get; set; } = new() { List = [] };

    public Horizon? Horizon { get; set; }

    public ServicesSettings Services { get; set; } = new();

    public SiteSettings? Site { get; set; }

    public PriceScenariosSettings? PriceScenarios { get; set; }

    /// <summary>Also values every combination of the services.</summary>
    public bool Combinations { get; set; }

    public PlanningSettings Solve { get; set; } = new();

    public EmissionSettings? Emissions { get; set; }

    public TechnologiesSettings? Technologies { get; set; }

    public FinanceSettings? Finance { get; set; }

    internal bool IsRolling => Site?.Forecast == LoadForecast.Persistence;

    internal override IStudy Prepare(StudyInputs inputs) => new ValuationStudy(ValuationInput.Read(this, inputs));

    internal override void Complete(Findings findings)
    {
        if (Site is null && Services.Sold.Count == 0)
            findings.Refuse(
                PlaceOf(nameof(Services)),
                "there is nothing to value; give a service such as 'services: {energy: {prices: da.csv}}', or a 'site'."
            );
        if (Combinations && Services.Sold.Count is 0 or > MaxCombined)
            findings.Refuse(
                PlaceOf(nameof(Combinations)),
                $"combinations take 1 to {MaxCombined} services, and there are {Services.Sold.Count}."
            );
        CheckSite(findings);
        SettleHorizon(findings);
        Solve.FillDefaults(Horizon);
        if (Services.Deferral is { } deferral)
        {
            var canSearch = Solve.Method == SolveMethod.Direct && !IsRolling;
            if ((deferral.FindPrice ??= canSearch) && !canSearch)
                findings.Refuse(
                    deferral.PlaceOf(nameof(deferral.FindPrice)),
                    "the search for a price needs 'solve.method: direct' and perfect foresight of load; "
                        + "set it to false."
                );
        }
    }

    private void CheckSite(Findings findings)
    {
        if (Site is null)
            return;
        if (Solve.Method != SolveMethod.Direct)
            findings.Refuse(
                Solve.PlaceOf(nameof(Solve.Method)),
                "a bill ties a month's days together in ways that blocks do not share; use 'direct' with a site."
            );
        if (PriceScenarios is not null)
            findings.Refuse(
                PlaceOf(nameof(PriceScenarios)),
                "a site is billed on one course of events; remove 'price_scenarios', or run each as its own scenario."
            );
        if (Services.Plant is not null)
            findings.Refuse(
                Services.PlaceOf(nameof(Services.Plant)),
                "behind a meter, give generation as 'site.pv_kw'."
            );
        if (IsRolling && (Horizon is not null || Services.CommitsAhead))
            findings.Refuse(
                Site.PlaceOf(nameof(Site.Forecast)),
                "a persistence forecast plans anew at every step, so it takes no 'horizon', "
                    + "capacity or all-or-nothing deferral; remove them."
            );
    }

    private void SettleHorizon(Findings findings)
    {
        if (IsRolling)
            return;
        var spansDays = Site is not null || Services.Capacity is not null || Solve.Method != SolveMethod.Direct;
        Horizon ??= spansDays ? Optimization.Planning.Horizon.Month : Optimization.Planning.Horizon.Day;
        if (Horizon == Optimization.Planning.Horizon.Day && Services.Capacity is not null)
            findings.Refuse(
                PlaceOf(nameof(Horizon)),
                "capacity is offered once for a whole month; use 'horizon: month' or 'all'."
            );
    }
}
