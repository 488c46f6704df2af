using StorageEval.Core.Tariffs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// What a site's meter has recorded so far, which is what a plan for the next steps must take as given.
/// </summary>
internal sealed class Meter
{
    private readonly Tally[] _months;

    /// <param name="calendar">The site's tariff.</param>
    /// <param name="baselineKw">Its net load without storage.</param>
    public Meter(BillingCalendar calendar, double[] baselineKw)
    {
        Calendar = calendar;
        NetKw = new double[baselineKw.Length];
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
        var month = Calendar.Months[Month];
        var tally = _months[Month];
        var period = Calendar.PeriodOfStep[NextStep];
        NetKw[NextStep] = netKw;
        NextStep++;

        var meteredKw = Calendar.ExportRule == ExportRule.NetMetering ? netKw : Math.Max(0, netKw);
        tally.MeteredKwh[period] += Calendar.StepHours * meteredKw;
        tally.RecordedSteps[period]++;
        for (var charge = 0; charge < month.Demand.Length; charge++)
            CloseWindowIfRecorded(month.Demand[charge].Windows, tally, charge);
        if (NextStep == month.End)
            CloseMonth(month, tally);
    }

    /// <summary>Moves on to the next month, which takes over any unused net-metering credit.</summary>
    private void CloseMonth(BillingMonth month, Tally tally)
    {
        Month++;
        if (Month == _months.Length)
            return;
        var unusedKwh = tally.OpeningCreditKwh.Zip(tally.MeteredKwh, (credit, used) => Math.Max(0, credit - used));
        _months[Month].OpeningCreditKwh = month.Carry([.. unusedKwh]);
    }

    /// <summary>
    /// Counts a charge's open demand window towards its peak, once the window's last step is recorded.
    /// </summary>
    private void CloseWindowIfRecorded(int[][] windows, Tally tally, int charge)
    {
        var open = tally.ClosedWindows[charge];
        if (open == windows.Length)
            return;
        var window = windows[open];
        if (window[^1] >= NextStep)
            return;

        var sumKw = 0.0;
        foreach (var step in window)
            sumKw += NetKw[step];
        tally.PeakKw[charge] = Math.Max(tally.PeakKw[charge], sumKw / window.Length);
        tally.ClosedWindows[charge]++;
    }

    /// <summary>One month's record. Its arrays are by energy period or by demand charge.</summary>
    internal sealed class Tally
    {
        public Tally(BillingMonth month, BillingCalendar calendar, double[] baselineKw)
        {
            var periods = month.Energy.Length;
            Steps = new int[periods];
            BaselineKwh = new double[periods];
            RecordedSteps = new int[periods];
            MeteredKwh = new double[periods];
            OpeningCreditKwh = new double[periods];
            ClosedWindows = new int[month.Demand.Length];
            PeakKw = new double[month.Demand.Length];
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
