using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Retail;

namespace StorageEval.Optimization.Sites;

/// <summary>The steps that one store has carried out at a site, gathered from one plan after another.</summary>
internal sealed class SiteDispatch(StorageAsset asset, int steps, double stepHours)
{
    public StorageFlow[] Flows { get; } = new StorageFlow[steps];

    public double[] ChargeMw { get; } = new double[steps];

    public double[] DischargeMw { get; } = new double[steps];

    public double[] SocMwh { get; } = new double[steps];

    public Dictionary<string, double> Earned { get; } = [];

    public double OpeningMwh(int step) => step == 0 ? asset.InitialMwh : SocMwh[step - 1];

    public void Keep(PlanWindow window, KernelBillPlan plan)
    {
        for (var step = 0; step < window.Kept; step++)
        {
            var at = window.First + step;
            ChargeMw[at] = Math.Max(0, -plan.NetMw[step]);
            DischargeMw[at] = Math.Max(0, plan.NetMw[step]);
            SocMwh[at] = plan.SocMwh[step];
            Flows[at] = new StorageFlow(plan.NetMw[step]);
        }

        var movedMw = plan.NetMw.Take(window.Kept).Sum(Math.Abs);
        Earn(DispatchModel.WearAccount, -asset.WearCostPerMwh * stepHours * movedMw);
    }

    public void Keep(PlanWindow window, DispatchPlan plan, StoreModel store)
    {
        var solution = plan.Solution;
        for (var step = 0; step < window.Kept; step++)
        {
            var at = window.First + step;
            ChargeMw[at] = solution[store.InMw(step)];
            DischargeMw[at] = solution[store.OutMw(step)];
            SocMwh[at] = solution[store.EnergyMwh[step]];
            var flow = StorageFlow.FromTotals(solution[store.ScheduledMw(step)], DischargeMw[at], ChargeMw[at]);
            Flows[at] = flow with { LostMw = solution[store.LostMw[step]] };
        }

        foreach (var earning in plan.Earnings)
        {
            if (earning.Step < window.Kept && earning.Account != RetailBillService.Account)
                Earn(earning.Account, earning.Amount);
        }
    }

    public AuditLog Audit()
    {
        var log = new AuditLog("The site");
        var physics = new StoragePhysics(asset, stepHours, log);
        for (var step = 0; step < steps; step++)
            physics.CheckStep(step, OpeningMwh(step), Flows[step], SocMwh[step]);
        return log;
    }

    private void Earn(string account, double amount) => Earned[account] = Earned.GetValueOrDefault(account) + amount;
}
