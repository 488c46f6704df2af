using StorageEval.Core.Emissions;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>What the sites solved so far add up to. Power is by step.</summary>
internal sealed record FleetTally(
    List<SiteVerdict> Sites,
    double[] LoadKw,
    double[] ChargeMw,
    double[] DischargeMw,
    List<string> AuditViolations
)
{
    public long AuditChecks { get; set; }
}

/// <summary>
/// Gives every meter a store, runs them on worker grains, and adds them up in the order of their names.
/// </summary>
internal sealed class SiteFleetStudy(
    SiteFleetScenario scenario,
    MeterSet meters,
    FleetSite[] sites,
    FleetWork work,
    FleetFinance finance,
    EmissionFactors? factors
) : IStudy
{
    public string Description => meters.Description;

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var steps = meters.Timeline.Count;
        var tally = new FleetTally([], new double[steps], new double[steps], new double[steps], []);
        await foreach (var totals in context.Cluster.MapAsync(work, sites, context.Cancellation))
        {
            Add(tally, sites[tally.Sites.Count], totals);
            context.Progress.Report((double)tally.Sites.Count / sites.Length);
        }

        var report = new FleetReport(tally.Sites, meters, scenario.Currency);
        var outcome = report.Outcome(context.Tables, tally);
        outcome.Assumptions.AddRange([
            .. SiteReport.Assumptions(work.Terms),
            "Each month starts and ends at initial_soc. Each site is run alone, "
                + "and none moves the prices that another meets.",
            finance.Assumption,
        ]);
        new SystemLoad(tally, meters.Timeline, scenario).AddTo(outcome, context.Tables);
        if (factors is not null)
            EmissionReport.AddTo(outcome, context.Tables, Emissions(tally, factors));
        meters.WriteTo(context.Tables);
        outcome.Charts.AddRange(meters.Charts());
        return outcome;
    }

    private void Add(FleetTally tally, FleetSite site, SiteTotals totals)
    {
        tally.Sites.Add(finance.Judge(site.Asset, totals));
        tally.AuditChecks += totals.AuditChecks;
        tally.AuditViolations.AddRange(totals.AuditViolations.Select(violation => $"{site.Asset.Name}: {violation}"));
        for (var step = 0; step < site.LoadKw.Length; step++)
        {
            tally.LoadKw[step] += site.LoadKw[step];
            tally.ChargeMw[step] += totals.ChargeMw[step];
            tally.DischargeMw[step] += totals.DischargeMw[step];
        }
    }

    private EmissionAccount Emissions(FleetTally tally, EmissionFactors given)
    {
        var account = new EmissionAccount(given);
        var hours = meters.Timeline.StepHours;
        for (var step = 0; step < tally.LoadKw.Length; step++)
            account.Add(step, tally.ChargeMw[step] * hours, tally.DischargeMw[step] * hours);
        return account;
    }
}
