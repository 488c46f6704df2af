using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>A solved dispatch model. Read its money before the model's prices are overwritten.</summary>
internal sealed class DispatchPlan(DispatchModel model, Solution solution)
{
    /// <summary>The value of any variable or expression, and the marginal of any constraint.</summary>
    public Solution Solution => solution;

    public IEnumerable<Earning> Earnings => model.Ledger.Earnings(solution);

    public double Profit => Earnings.Sum(earning => earning.Amount);

    public double Earned(string account) =>
        Earnings.Where(earning => earning.Account == account).Sum(earning => earning.Amount);

    /// <summary>Net discharge as scheduled, before any deployment.</summary>
    public double[] ScheduledMw(int store) => ByStep(model.Stores[store].ScheduledMw);

    /// <summary>Mean net discharge, expected deployment included.</summary>
    public double[] NetMw(int store) => ByStep(model.Stores[store].NetMw);

    /// <summary>Stored energy at the end of each step.</summary>
    public double[] SocMwh(int store) => solution[model.Stores[store].EnergyMwh];

    public double[] ExportMw() => ByStep(model.ExportMw);

    public double[] ByStep(Func<int, Linear> expression) =>
        [.. Enumerable.Range(0, model.Steps).Select(step => solution[expression(step)])];
}
