using StorageEval.Core.Assets;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>A plan from the kernel, and the month's bill as planned if the plan covers all that it depends on.</summary>
internal sealed record KernelBillPlan(double[] NetMw, double[] SocMwh, double? ExactBill);

/// <summary>Solves the commonest bills with the kernel: those that are a price on each step's net load and prices on peaks.</summary>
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

    /// <summary>Null where the bill or the store needs the general model. <paramref name="steeringPerMwh"/> adds to each step's price, and is not billed.</summary>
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
        var (fixedBill, perBase, perKwh) = (
            Surcharged(_month.Fixed + _month.Reactive, 0),
            Surcharged(1, 0),
            Surcharged(0, 1)
        );
        var (pricePerMwh, steeredPerMwh) = (new double[expectedKw.Length], new double[expectedKw.Length]);
        for (var step = 0; step < expectedKw.Length; step++)
        {
            var basePerKwh =
                _month.Energy[_calendar.PeriodOfStep[_first + step]].Blocks[0].PricePerKwh
                + (_calendar.RealTimePricePerKwh?[_first + step] ?? 0);
            pricePerMwh[step] = 1000 * ((perBase * basePerKwh) + perKwh);
            steeredPerMwh[step] = pricePerMwh[step] + steeringPerMwh[step];
        }

        var problem = new PeakProblem(
            asset,
            _calendar.StepHours,
            Array.ConvertAll(expectedKw, kw => kw / 1000),
            steeredPerMwh,
            [.. Peaks(perBase)],
            storageExports,
            startMwh,
            end
        );
        if (
            perBase <= 0
            || steeredPerMwh.Min() < 0
            || PeakSearch.TrySolve(problem, kernel) is not { } plan
            || LeavesCredit(plan)
        )
            return null;
        var isExact =
            _first == _month.First
            && _end == _month.End
            && _month.Demand.All(charge => charge.Floors.All(floor => floor.Month < meter.Month));
        return new(plan.NetMw, plan.SocMwh, isExact ? fixedBill + Cost(problem, plan, pricePerMwh) : null);
    }

    private static double Cost(PeakProblem problem, PeakPlan plan, double[] pricePerMwh) =>
        pricePerMwh.Select((price, step) => price * (problem.LoadMw[step] - plan.NetMw[step]) * problem.StepHours).Sum()
        + problem.Peaks.Zip(plan.CapsMw, (peak, capMw) => peak.PricePerMw * capMw).Sum();

    private bool Suits(StorageAsset asset)
    {
        var nets = _calendar.ExportRule == ExportRule.NetMetering;
        return asset is { HasMinimumPower: false, SelfDischargePerHour: 0, DischargeMw: > 0 }
            && _end <= _month.End
            && _month.Minimum is null
            && _month.Energy.All(period => !period.Occurs || period.Blocks.Length == 1)
            && _month.Demand.All(charge =>
                charge.Blocks.Length == 0
                || (charge.Blocks.Length == 1 && charge.Windows.All(window => window.Length == 1))
            )
            && expectedKw.Min() >= (storageExports && !nets ? 1000 * asset.DischargeMw : 0)
            && (!nets || (_tally.OpeningCreditKwh.Sum() == 0 && meter.Baseline.Months[meter.Month].SurplusKwh == 0));
    }

    private double Surcharged(double baseBill, double billedKwh) =>
        Surcharges.Of(_month, _calendar, baseBill, billedKwh).Constant;

    private IEnumerable<PeakCharge> Peaks(double perBase)
    {
        foreach (
            var (index, charge) in _month.Demand.Index().Where(charge => charge.Item.Blocks is [{ PricePerKw: > 0 }])
        )
        {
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
            yield return new(steps, 1000 * perBase * charge.Blocks[0].PricePerKw, floorKw / 1000);
        }
    }

    /// <summary>Net metering pays the retail price for exports only while each period's imports exceed them.</summary>
    private bool LeavesCredit(PeakPlan plan)
    {
        double[] meteredKwh = [.. _tally.MeteredKwh];
        for (var step = 0; step < expectedKw.Length; step++)
            meteredKwh[_calendar.PeriodOfStep[_first + step]] +=
                (expectedKw[step] - (1000 * plan.NetMw[step])) * _calendar.StepHours;
        return storageExports && meteredKwh.Min() < 0;
    }
}
