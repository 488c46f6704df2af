using StorageEval.Core.Assets;
using StorageEval.Core.Wear;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Sites;

/// <summary>
/// One store's operation at a site over the whole period. Power is at the grid side, expected deployment included.
/// </summary>
/// <param name="Site">The bills and the net load, with the audit of both them and the store.</param>
/// <param name="Earned">By account, without the bill; wear is a negative amount.</param>
/// <param name="ChargeMw">By step.</param>
/// <param name="DischargeMw">By step.</param>
/// <param name="SocMwh">At the end of each step.</param>
internal sealed record SiteOperation(
    SiteResult Site,
    Dictionary<string, double> Earned,
    double[] ChargeMw,
    double[] DischargeMw,
    double[] SocMwh
)
{
    /// <summary>By service. Wear only steers dispatch, so it is left out.</summary>
    public IEnumerable<KeyValuePair<string, double>> MarketRevenue =>
        Earned.Where(account => account.Key != DispatchModel.WearAccount);

    /// <summary>Runs the store month by month, or step by step on a rolling forecast.</summary>
    /// <param name="site">The load and its terms.</param>
    /// <param name="asset">The store.</param>
    /// <param name="otherServices">
    /// New services for a window's steps, such as market products or a carbon price.
    /// </param>
    /// <param name="options">How to solve.</param>
    /// <param name="cancellation">Checked between windows.</param>
    public static SiteOperation Run(
        Site site,
        StorageAsset asset,
        Func<PlanWindow, IEnumerable<IService>> otherServices,
        SolverOptions options,
        CancellationToken cancellation
    )
    {
        var run = new SiteRun(site);
        var dispatch = new SiteDispatch(asset, site.LoadKw.Length, site.Terms.Calendar.StepHours);
        foreach (var window in run.Windows(site.Terms.Calendar.Months.Select(month => (month.First, month.Count))))
        {
            cancellation.ThrowIfCancellationRequested();
            double[] startMwh = [dispatch.OpeningMwh(window.First)];
            List<IService> services = [.. otherServices(window)];
            if (run.TryKernel(window, [asset], startMwh, services, options) is { } quick)
            {
                dispatch.Keep(window, quick);
                continue;
            }

            using var model = new DispatchModel(
                [asset],
                window.Count,
                site.Terms.Calendar.StepHours,
                [.. services, run.Service],
                options
            );
            SiteRun.SetStates(model, startMwh);
            var plan = model.Solve();
            run.Record(plan, window.Kept);
            dispatch.Keep(window, plan, model.Stores[0]);
        }

        var result = run.Finish();
        var log = dispatch.Audit();
        result = result with
        {
            AuditChecks = result.AuditChecks + log.Checks,
            AuditViolations = [.. result.AuditViolations, .. log.Violations],
        };
        return new SiteOperation(result, dispatch.Earned, dispatch.ChargeMw, dispatch.DischargeMw, dispatch.SocMwh);
    }

    /// <summary>
    /// The full cycles that wear the store as much, those that regulation makes within a step included.
    /// </summary>
    public double EquivalentFullCycles(StorageAsset asset, double depthExponent, double stepHours)
    {
        var wear = new WearMeter(asset, depthExponent);
        foreach (var (socMwh, dischargeMw) in SocMwh.Zip(DischargeMw))
            wear.Add([socMwh], dischargeMw * stepHours);
        return wear.EquivalentFullCycles;
    }
}
