using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>The energy that one month of a plan imports and exports. Steps beyond the plan are taken to be like those so far.</summary>
internal sealed class MonthlyUse
{
    private readonly PlannedLoad _load;
    private readonly BillingCalendar _calendar;
    private readonly int[] _steps;

    public MonthlyUse(PlannedLoad load, int index)
    {
        var (month, tally) = (load.Meter.Calendar.Months[index], load.Meter[index]);
        var (first, end) = (Math.Max(month.First, load.First), Math.Min(month.End, load.End));
        (_load, _calendar, _steps) = (load, load.Meter.Calendar, [.. tally.RecordedSteps]);
        MeteredKwh = [.. tally.MeteredKwh.Select(kwh => (Bounded)kwh)];
        ExpectedKwh = [.. tally.MeteredKwh];
        for (var step = first; step < end; step++)
            Add(step);

        var laterKwh = LaterKwh(tally.Steps);
        for (var period = 0; period < laterKwh.Length; period++)
            (MeteredKwh[period], ExpectedKwh[period]) = (
                MeteredKwh[period] + laterKwh[period],
                ExpectedKwh[period] + laterKwh[period]
            );
        LeastKwh = tally.MeteredKwh.Sum() + load.LeastKwh(first, end) + laterKwh.Sum();
    }

    /// <summary>By energy period: imports, or under net metering imports less exports.</summary>
    public Bounded[] MeteredKwh { get; }

    /// <summary>The same if storage stays idle.</summary>
    public double[] ExpectedKwh { get; }

    /// <summary>The least that all periods can add up to.</summary>
    public double LeastKwh { get; }

    public Linear RealTimeCost { get; } = new();

    public Linear ExportCredit { get; } = new();

    private void Add(int step)
    {
        var (period, hours, nets) = (
            _calendar.PeriodOfStep[step],
            _calendar.StepHours,
            _calendar.ExportRule == ExportRule.NetMetering
        );
        var (meteredKw, exportKw) = nets ? (_load.NetKw(step), 0) : _load.Kinks.Split(_load.NetKw(step));
        var (sum, low, high) = MeteredKwh[period];
        MeteredKwh[period] = new(
            sum.Add(meteredKw.Value, hours),
            low + (meteredKw.Low * hours),
            high + (meteredKw.High * hours)
        );
        ExpectedKwh[period] += hours * (nets ? _load.ExpectedKw(step) : Math.Max(0, _load.ExpectedKw(step)));
        _steps[period]++;
        if (_calendar.RealTimePricePerKwh is { } prices)
            RealTimeCost.Add(meteredKw.Value, hours * prices[step]);
        if (_calendar.ExportPricePerKwh is { } exportPrices)
            ExportCredit.Add(exportKw.Value, hours * exportPrices[step]);
    }

    private double[] LaterKwh(int[] stepsInMonth)
    {
        var meanKwh = ExpectedKwh.Sum() / _steps.Sum();
        return
        [
            .. _steps.Select(
                (known, period) => (stepsInMonth[period] - known) * (known > 0 ? ExpectedKwh[period] / known : meanKwh)
            ),
        ];
    }
}
