using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// The energy that one month of a plan imports and exports. Steps beyond the plan are taken to be like those so far.
/// </summary>
internal sealed class MonthlyUse
{
    private readonly PlannedLoad _load;
    private readonly BillingCalendar _calendar;
    private readonly int[] _knownSteps;

    public MonthlyUse(PlannedLoad load, int index)
    {
        var month = load.Meter.Calendar.Months[index];
        var tally = load.Meter[index];
        var first = Math.Max(month.First, load.First);
        var end = Math.Min(month.End, load.End);
        _load = load;
        _calendar = load.Meter.Calendar;
        _knownSteps = [.. tally.RecordedSteps];
        MeteredKwh = [.. tally.MeteredKwh.Select(kwh => (Bounded)kwh)];
        ExpectedKwh = [.. tally.MeteredKwh];
        for (var step = first; step < end; step++)
            Add(step);

        var laterKwh = LaterKwh(tally.Steps);
        for (var period = 0; period < laterKwh.Length; period++)
        {
            MeteredKwh[period] += laterKwh[period];
            ExpectedKwh[period] += laterKwh[period];
        }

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
        var period = _calendar.PeriodOfStep[step];
        var hours = _calendar.StepHours;
        var meteredKw = _load.NetKw(step);
        var expectedKw = _load.ExpectedKw(step);
        Bounded exportKw = 0;
        if (_calendar.ExportRule != ExportRule.NetMetering)
        {
            // Imports and exports are then metered apart.
            (meteredKw, exportKw) = _load.Kinks.Split(meteredKw);
            expectedKw = Math.Max(0, expectedKw);
        }

        // The sum grows in place: a new expression for each step would take quadratic time.
        var soFar = MeteredKwh[period];
        MeteredKwh[period] = new Bounded(
            soFar.Value.Add(meteredKw.Value, hours),
            soFar.Low + (meteredKw.Low * hours),
            soFar.High + (meteredKw.High * hours)
        );
        ExpectedKwh[period] += hours * expectedKw;
        _knownSteps[period]++;
        if (_calendar.RealTimePricePerKwh is { } prices)
            RealTimeCost.Add(meteredKw.Value, hours * prices[step]);
        if (_calendar.ExportPricePerKwh is { } exportPrices)
            ExportCredit.Add(exportKw.Value, hours * exportPrices[step]);
    }

    /// <summary>
    /// By period, the energy of the steps beyond the plan: at the period's mean so far, or else at the month's.
    /// </summary>
    private double[] LaterKwh(int[] stepsInMonth)
    {
        var monthMeanKwh = ExpectedKwh.Sum() / _knownSteps.Sum();
        var laterKwh = new double[_knownSteps.Length];
        foreach (var (period, known) in _knownSteps.Index())
        {
            var meanKwh = known > 0 ? ExpectedKwh[period] / known : monthMeanKwh;
            laterKwh[period] = (stepsInMonth[period] - known) * meanKwh;
        }

        return laterKwh;
    }
}
