using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// The retail bills of the months that a model touches, on the site's load less all that the model sends out. The
/// model's first step is the meter's next. Yearly minimums are left to the bill calculator.
/// </summary>
/// <param name="meter">The tariff, and what is already recorded.</param>
/// <param name="expectedKw">The net load without storage in each of the model's steps.</param>
/// <param name="storageExports">Whether stores may discharge more than the site uses.</param>
internal sealed class RetailBillService(Meter meter, double[] expectedKw, bool storageExports) : IService
{
    /// <summary>It holds whole bills as planned, and not savings.</summary>
    public const string Account = "retail_bill";

    private readonly List<(int Month, Linear Bill)> _exactBills = [];

    /// <summary>The months whose bill the model states exactly, year-end items aside.</summary>
    public IReadOnlyList<(int Month, Linear Bill)> ExactBills => _exactBills;

    public void Complete(DispatchModel model)
    {
        // The dual simplex is several times faster on a bill alone, and as much slower once reserves join it.
        model.Program.UsesDualSimplex = model.Stores.All(store =>
            store.UpwardMw[0].IsZero && store.DownwardMw[0].IsZero
        );
        var load = new PlannedLoad(model, meter, expectedKw, storageExports);
        var demand = new DemandCost(load);
        var credit = meter.Calendar.ExportRule == ExportRule.NetMetering ? new NetMeteringCredit(load) : null;
        var months = meter.Calendar.Months;
        for (var index = meter.Month; index < months.Length && months[index].First < load.End; index++)
            AddMonth(index, load, demand, credit);
    }

    private void AddMonth(int index, PlannedLoad load, DemandCost demand, NetMeteringCredit? credit)
    {
        var month = meter.Calendar.Months[index];
        var use = new MonthlyUse(load, index);
        var energy = new EnergyCost(month, load.Kinks);
        var billedKwh = credit?.BilledKwh(index, use.MeteredKwh) ?? use.MeteredKwh;
        var creditKwh = credit is null ? 0 : MostOpeningCreditKwh(index);
        var totalKwh = new Bounded(
            Linear.Sum(billedKwh.Select(kwh => kwh.Value)),
            Low: Math.Max(billedKwh.Sum(kwh => kwh.Low), use.LeastKwh - creditKwh),
            High: billedKwh.Sum(kwh => kwh.High)
        );

        var billingKw = month.BillingDemand is { } charge ? demand.BilledKw(index, charge) : 0;
        var baseBill = energy
            .Of(billedKwh, totalKwh, [.. use.ExpectedKwh.Select(kwh => Math.Max(0, kwh))], billingKw)
            .Add(use.RealTimeCost)
            .Add(demand.Of(index))
            .Add(month.Fixed + month.Reactive);

        // A plan for part of a month cannot tell whether the minimum will bind, and so saves what it can.
        var isWhole = month.First >= load.First && month.End <= load.End;
        if (isWhole && month.Minimum is { } minimum)
        {
            // The minimum holds after the export credit, which is subtracted below.
            var leastBill = load.Kinks.Bound(use.ExportCredit + minimum);
            baseBill = load.Kinks.Greatest([load.Kinks.Bound(baseBill), leastBill]).Value;
        }

        var bill = Surcharges.Of(month, meter.Calendar, baseBill, totalKwh.Value).Add(use.ExportCredit, -1);
        load.Model.Ledger.Add(Account, Math.Max(0, month.First - load.First), -bill);
        if (isWhole && energy.IsExact && demand.IsExact(index))
            _exactBills.Add((index, bill));
    }

    /// <summary>
    /// The meter knows the credit that its own month opened with. A later month's depends on the plan.
    /// </summary>
    private double MostOpeningCreditKwh(int index) =>
        index == meter.Month ? meter[index].OpeningCreditKwh.Sum() : double.PositiveInfinity;
}
