using StorageEval.Core.Assets;
using StorageEval.Core.Wear;
using StorageEval.Markets.Auditing;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Retail;

namespace StorageEval.Studies.Sites;

/// <summary>One store's operation at a site over the whole period. Power is at the grid side, expected deployment included.</summary>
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
    /// <param name="otherServices">New services for a window's steps, such as market products or a carbon price.</param>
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
        var (run, course) = (new SiteRun(site), new Course(asset, site.LoadKw.Length, site.Terms.Calendar.StepHours));
        foreach (var window in run.Windows(site.Terms.Calendar.Months.Select(month => (month.First, month.Count))))
        {
            cancellation.ThrowIfCancellationRequested();
            double[] startMwh = [window.First == 0 ? asset.InitialMwh : course.SocMwh[window.First - 1]];
            List<IService> services = [.. otherServices(window)];
            if (run.TryKernel(window, [asset], startMwh, services, options) is { } quick)
            {
                course.Keep(window, quick);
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
            course.Keep(window, plan, model.Stores[0]);
        }

        var (result, log) = (run.Finish(), course.Audit());
        result = result with
        {
            AuditChecks = result.AuditChecks + log.Checks,
            AuditViolations = [.. result.AuditViolations, .. log.Violations],
        };
        return new SiteOperation(result, course.Earned, course.ChargeMw, course.DischargeMw, course.SocMwh);
    }

    /// <summary>The full cycles that wear the store as much, those that regulation makes within a step included.</summary>
    public double EquivalentFullCycles(StorageAsset asset, double depthExponent, double stepHours)
    {
        var wear = new WearMeter(asset, depthExponent);
        foreach (var (socMwh, dischargeMw) in SocMwh.Zip(DischargeMw))
            wear.Add([socMwh], dischargeMw * stepHours);
        return wear.EquivalentFullCycles;
    }

    /// <summary>The steps carried out so far.</summary>
    private sealed class Course(StorageAsset asset, int steps, double hours)
    {
        private readonly double[] _lostMw = new double[steps];

        public double[] ChargeMw { get; } = new double[steps];

        public double[] DischargeMw { get; } = new double[steps];

        public double[] SocMwh { get; } = new double[steps];

        public Dictionary<string, double> Earned { get; } = [];

        public void Keep(PlanWindow window, KernelBillPlan plan)
        {
            for (int step = 0, at = window.First; step < window.Kept; step++, at++)
                (ChargeMw[at], DischargeMw[at], SocMwh[at]) = (
                    Math.Max(0, -plan.NetMw[step]),
                    Math.Max(0, plan.NetMw[step]),
                    plan.SocMwh[step]
                );
            Earn(DispatchModel.WearAccount, -asset.WearCostPerMwh * hours * plan.NetMw.Take(window.Kept).Sum(Math.Abs));
        }

        public void Keep(PlanWindow window, DispatchPlan plan, StoreModel store)
        {
            for (int step = 0, at = window.First; step < window.Kept; step++, at++)
            {
                (ChargeMw[at], DischargeMw[at]) = (plan.Solution[store.InMw(step)], plan.Solution[store.OutMw(step)]);
                (_lostMw[at], SocMwh[at]) = (plan.Solution[store.LostMw[step]], plan.Solution[store.EnergyMwh[step]]);
            }

            foreach (
                var earning in plan.Earnings.Where(earning =>
                    earning.Step < window.Kept && earning.Account != RetailBillService.Account
                )
            )
                Earn(earning.Account, earning.Amount);
        }

        public AuditLog Audit()
        {
            var (log, heldMwh, kept) = (
                new AuditLog("The site"),
                asset.InitialMwh,
                Math.Pow(1 - asset.SelfDischargePerHour, hours)
            );
            for (var step = 0; step < steps; heldMwh = SocMwh[step++])
            {
                var storedMw =
                    (ChargeMw[step] * asset.ChargeEfficiency)
                    - (DischargeMw[step] / asset.DischargeEfficiency)
                    - _lostMw[step];
                log.Equal(
                    asset.Name,
                    "stored energy by the energy balance",
                    step,
                    SocMwh[step],
                    (kept * heldMwh) + (hours * storedMw),
                    asset.EnergyMwh
                );
                log.Within(
                    asset.Name,
                    "stored energy",
                    step,
                    SocMwh[step],
                    asset.MinMwh,
                    asset.MaxMwh,
                    asset.EnergyMwh
                );
                log.Within(
                    asset.Name,
                    "net power",
                    step,
                    DischargeMw[step] - ChargeMw[step],
                    -asset.ChargeMw,
                    asset.DischargeMw,
                    asset.DischargeMw
                );
            }

            return log;
        }

        private void Earn(string account, double amount) =>
            Earned[account] = Earned.GetValueOrDefault(account) + amount;
    }
}
