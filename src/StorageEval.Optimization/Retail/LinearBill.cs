using StorageEval.Core.Assets;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// A plan from the kernel, and the month's bill as planned if the plan covers all that it depends on.
/// </summary>
internal sealed record KernelBillPlan(double[] NetMw, double[] SocMwh, double? ExactBill);

/// <summary>
/// Solves the commonest bills with the kernel: those that are a price on each step's net load and prices on peaks.
/// </summary>
/// <param name="meter">The tariff, and what is already recorded.</param>
/// <param name="expectedKw">The net load without storage, from the meter's next step.</param>
/// <param name="storageExports">Whether the store may discharge more than the site uses.</param>
internal sealed class LinearBill(Meter meter, double[] expectedKw, bool storageExports)
{
    private readonly BillingCalendar _calendar = meter.Calendar;
    private readonly BillingMonth _month = meter.Calendar.Months[meter.Month];
    private readonly Meter.Tally _tally = meter[meter.Month];
    private readonly int _first = meter.NextStep;
    private readonly int _end = meter.NextStep + expectedKw.Length;

    /// <summary>
    /// Null where the bill or the store needs the general model.
    /// <paramref name="steeringPerMwh"/> adds to each step's price, and is not billed.
    /// </summary>
    public KernelBillPlan? TrySolve(
        StorageAsset asset,
        double startMwh,
        EnergyRange end,
        double[] steeringPerMwh,
        ArbitrageKernel kernel
    )
    {
        if (!Suits(asset))
            return null;
        // Riders and taxes are linear in the base bill and in the billed energy.
        var billPerBase = Surcharged(baseBill: 1, billedKwh: 0);
        var pricePerMwh = PricesPerMwh(billPerBase);
        var steeredPerMwh = new double[pricePerMwh.Length];
        for (var step = 0; step < steeredPerMwh.Length; step++)
            steeredPerMwh[step] = pricePerMwh[step] + steeringPerMwh[step];
        if (billPerBase <= 0 || steeredPerMwh.Min() < 0)
            return null;

        var problem = new PeakProblem(
            asset,
            _calendar.StepHours,
            Array.ConvertAll(expectedKw, kw => kw / 1000),
            steeredPerMwh,
            [.. Peaks(billPerBase)],
            storageExports,
            startMwh,
            end
        );
        var plan = PeakSearch.TrySolve(problem, kernel);
        if (plan is null || LeavesCredit(plan))
            return null;

        var fixedBill = Surcharged(_month.Fixed + _month.Reactive, billedKwh: 0);
        double? exactBill = CoversWholeBill() ? fixedBill + Cost(problem, plan, pricePerMwh) : null;
        return new KernelBillPlan(plan.NetMw, plan.SocMwh, exactBill);
    }

    private static double Cost(PeakProblem problem, PeakPlan plan, double[] pricePerMwh)
    {
        var energyCost = 0.0;
        for (var step = 0; step < pricePerMwh.Length; step++)
            energyCost += pricePerMwh[step] * (problem.LoadMw[step] - plan.NetMw[step]) * problem.StepHours;
        var demandCost = problem.Peaks.Zip(plan.CapsMw, (peak, capMw) => peak.PricePerMw * capMw).Sum();
        return energyCost + demandCost;
    }

    /// <summary>Whether a charge is one price on the highest single step, or is no charge at all.</summary>
    private static bool IsPriceOnPeakStep(MonthlyDemand charge) =>
        charge.Blocks.Length == 0 || (charge.Blocks.Length == 1 && charge.Windows.All(window => window.Length == 1));

    /// <summary>What each step's net load costs, riders and taxes included.</summary>
    private double[] PricesPerMwh(double billPerBase)
    {
        var ridersPerKwh = Surcharged(baseBill: 0, billedKwh: 1);
        var pricePerMwh = new double[expectedKw.Length];
        for (var step = 0; step < pricePerMwh.Length; step++)
        {
            var period = _month.Energy[_calendar.PeriodOfStep[_first + step]];
            var realTimePerKwh = _calendar.RealTimePricePerKwh?[_first + step] ?? 0;
            var basePerKwh = period.Blocks[0].PricePerKwh + realTimePerKwh;
            pricePerMwh[step] = 1000 * ((billPerBase * basePerKwh) + ridersPerKwh);
        }

        return pricePerMwh;
    }

    /// <summary>Whether the plan covers the whole month, and every ratchet looks back to a recorded month.</summary>
    private bool CoversWholeBill() =>
        _first == _month.First
        && _end == _month.End
        && _month.Demand.All(charge => charge.Floors.All(floor => floor.Month < meter.Month));

    private bool Suits(StorageAsset asset)
    {
        var isPlainStore = asset is { HasMinimumPower: false, SelfDischargePerHour: 0, DischargeMw: > 0 };
        var isWithinMonth = _end <= _month.End;
        return isPlainStore && isWithinMonth && HasLinearCharges() && HasOnePriceForNetLoad(asset);
    }

    private bool HasLinearCharges() =>
        _month.Minimum is null
        && _month.Energy.All(period => !period.Occurs || period.Blocks.Length == 1)
        && _month.Demand.All(IsPriceOnPeakStep);

    /// <summary>
    /// Whether no export could be paid at another price than imports, and no net-metering credit is in play.
    /// </summary>
    private bool HasOnePriceForNetLoad(StorageAsset asset)
    {
        var isNetMetered = _calendar.ExportRule == ExportRule.NetMetering;
        var leastLoadKw = storageExports && !isNetMetered ? 1000 * asset.DischargeMw : 0;
        var hasEnoughLoad = expectedKw.Min() >= leastLoadKw;
        if (!isNetMetered)
            return hasEnoughLoad;
        var hasNoCredit = _tally.OpeningCreditKwh.Sum() == 0 && meter.Baseline.Months[meter.Month].SurplusKwh == 0;
        return hasEnoughLoad && hasNoCredit;
    }

    private double Surcharged(double baseBill, double billedKwh) =>
        Surcharges.Of(_month, _calendar, baseBill, billedKwh).Constant;

    private IEnumerable<PeakCharge> Peaks(double billPerBase)
    {
        foreach (var (index, charge) in _month.Demand.Index())
        {
            if (charge.Blocks is not [{ PricePerKw: > 0 }])
                continue;
            var floorKw = charge
                .Floors.Select(floor => floor.Share * meter[floor.Month].PeakKw[index])
                .Append(charge.MinimumKw)
                .Append(_tally.PeakKw[index])
                .Max();
            int[] steps =
            [
                .. charge
                    .Windows.Skip(_tally.ClosedWindows[index])
                    .TakeWhile(window => window[0] < _end)
                    .Select(window => window[0] - _first),
            ];
            yield return new(steps, 1000 * billPerBase * charge.Blocks[0].PricePerKw, floorKw / 1000);
        }
    }

    /// <summary>Net metering pays the retail price for exports only while each period's imports exceed them.</summary>
    private bool LeavesCredit(PeakPlan plan)
    {
        double[] meteredKwh = [.. _tally.MeteredKwh];
        for (var step = 0; step < expectedKw.Length; step++)
        {
            var netKw = expectedKw[step] - (1000 * plan.NetMw[step]);
            meteredKwh[_calendar.PeriodOfStep[_first + step]] += netKw * _calendar.StepHours;
        }

        return storageExports && meteredKwh.Min() < 0;
    }
}
