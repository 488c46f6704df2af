using StorageEval.Core.Tariffs;

namespace StorageEval.Optimization.Retail;

/// <summary>What a site's meter has recorded so far, which is what a plan for the next steps must take as given.</summary>
internal sealed class Meter
{
    private readonly Tally[] _months;

    /// <param name="calendar">The site's tariff.</param>
    /// <param name="baselineKw">Its net load without storage.</param>
    public Meter(BillingCalendar calendar, double[] baselineKw)
    {
        (Calendar, NetKw) = (calendar, new double[baselineKw.Length]);
        Baseline = BillCalculator.Bill(calendar, baselineKw);
        _months = [.. calendar.Months.Select(month => new Tally(month, calendar, baselineKw))];
    }

    public BillingCalendar Calendar { get; }

    /// <summary>The bills without storage.</summary>
    public Bill Baseline { get; }

    /// <summary>By step; zero from <see cref="NextStep"/> on.</summary>
    public double[] NetKw { get; }

    public int NextStep { get; private set; }

    /// <summary>The month that <see cref="NextStep"/> lies in.</summary>
    public int Month { get; private set; }

    public Tally this[int month] => _months[month];

    public void Record(double netKw)
    {
        var (month, tally, period) = (Calendar.Months[Month], _months[Month], Calendar.PeriodOfStep[NextStep]);
        NetKw[NextStep++] = netKw;
        tally.MeteredKwh[period] +=
            Calendar.StepHours * (Calendar.ExportRule == ExportRule.NetMetering ? netKw : Math.Max(0, netKw));
        tally.RecordedSteps[period]++;
        for (var charge = 0; charge < month.Demand.Length; charge++)
            CloseWindow(month.Demand[charge].Windows, tally, charge);
        if (NextStep == month.End && ++Month < _months.Length)
            _months[Month].OpeningCreditKwh = month.Carry([
                .. tally.OpeningCreditKwh.Zip(tally.MeteredKwh, (credit, used) => Math.Max(0, credit - used)),
            ]);
    }

    private void CloseWindow(int[][] windows, Tally tally, int charge)
    {
        if (tally.ClosedWindows[charge] == windows.Length || windows[tally.ClosedWindows[charge]][^1] >= NextStep)
            return;
        var (window, sumKw) = (windows[tally.ClosedWindows[charge]++], 0.0);
        foreach (var step in window)
            sumKw += NetKw[step];
        tally.PeakKw[charge] = Math.Max(tally.PeakKw[charge], sumKw / window.Length);
    }

    /// <summary>One month's record. Its arrays are by energy period or by demand charge.</summary>
    internal sealed class Tally
    {
        public Tally(BillingMonth month, BillingCalendar calendar, double[] baselineKw)
        {
            var (periods, charges) = (month.Energy.Length, month.Demand.Length);
            (Steps, RecordedSteps, MeteredKwh, OpeningCreditKwh) = (
                new int[periods],
                new int[periods],
                new double[periods],
                new double[periods]
            );
            (ClosedWindows, PeakKw, BaselineKwh) = (new int[charges], new double[charges], new double[periods]);
            for (var step = month.First; step < month.End; step++)
            {
                Steps[calendar.PeriodOfStep[step]]++;
                BaselineKwh[calendar.PeriodOfStep[step]] += calendar.StepHours * baselineKw[step];
            }
        }

        public int[] Steps { get; }

        /// <summary>The whole month's imports less exports without storage.</summary>
        public double[] BaselineKwh { get; }

        public int[] RecordedSteps { get; }

        public double[] MeteredKwh { get; }

        public double[] OpeningCreditKwh { get; set; }

        public int[] ClosedWindows { get; }

        public double[] PeakKw { get; }
    }
}
