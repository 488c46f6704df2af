namespace StorageEval.Core.Tariffs;

/// <summary>
/// Bills a net load by plain arithmetic. It shares no formula with the optimiser, and so can check it.
/// </summary>
internal sealed class BillCalculator
{
    private readonly BillingCalendar _calendar;
    private readonly double[] _netKw;
    private readonly double[][] _peaksKw;
    private double[] _creditKwh;
    private double _surplusKwh;
    private double _paidThisYear;

    private BillCalculator(BillingCalendar calendar, double[] netKw)
    {
        _calendar = calendar;
        _netKw = netKw;
        _peaksKw = [.. calendar.Months.Select(month => month.Demand.Select(charge => charge.PeakKw(netKw)).ToArray())];
        _creditKwh = new double[calendar.Months[0].Energy.Length];
    }

    /// <summary>The bills for a net load at the meter, in kW by step and positive when importing.</summary>
    public static Bill Bill(BillingCalendar calendar, double[] netKw)
    {
        var calculator = new BillCalculator(calendar, netKw);
        return new Bill([.. Enumerable.Range(0, calendar.Months.Length).Select(calculator.BillMonth)]);
    }

    private MonthlyBill BillMonth(int index)
    {
        var month = _calendar.Months[index];
        var billedKw = month.Demand.Select((charge, at) => BilledKw(charge, index, at)).ToArray();
        var billedKwh = BilledKwh(month);
        var billingDemandKw = month.BillingDemand is { } billingCharge ? billedKw[billingCharge] : 0;
        List<BillLine> lines =
        [
            .. FixedLines(month),
            .. EnergyLines(month, billedKwh, billingDemandKw),
            .. DemandLines(month, billedKw),
            .. ExportLines(month),
        ];
        AddMinimums(lines, index);
        AddSurcharges(lines, month, billedKwh.Sum());
        var bill = new MonthlyBill(month.Name, [.. lines], _creditKwh, _surplusKwh);
        _creditKwh = month.Carry(_creditKwh);
        if (month.EndsYear)
            _surplusKwh = 0;
        return bill;
    }

    private double BilledKw(MonthlyDemand charge, int month, int index) =>
        charge
            .Floors.Select(floor => floor.Share * _peaksKw[floor.Month][index])
            .Append(charge.MinimumKw)
            .Append(_peaksKw[month][index])
            .Max();

    /// <summary>
    /// The energy to pay for in each period. Under net metering this draws on the credit, or adds to it.
    /// </summary>
    private double[] BilledKwh(BillingMonth month)
    {
        var kwh = new double[month.Energy.Length];
        for (var step = month.First; step < month.End; step++)
            kwh[_calendar.PeriodOfStep[step]] += MeteredKwh(step);

        // Credit lowers bills only within its own period, but the year-end payment is for the surplus over all periods
        // together.
        _surplusKwh = Math.Max(0, _surplusKwh - kwh.Sum());
        for (var period = 0; period < kwh.Length; period++)
        {
            var owedKwh = kwh[period] - _creditKwh[period];
            kwh[period] = Math.Max(0, owedKwh);
            _creditKwh[period] = Math.Max(0, -owedKwh);
        }

        return kwh;
    }

    private double MeteredKwh(int step) =>
        _calendar.StepHours
        * (_calendar.ExportRule == ExportRule.NetMetering ? _netKw[step] : Math.Max(0, _netKw[step]));

    private static IEnumerable<BillLine> FixedLines(BillingMonth month) =>
        new BillLine[]
        {
            new(ChargeKind.Fixed, "fixed", month.Fixed),
            new(ChargeKind.Fixed, "reactive demand", month.Reactive),
        }.Where(line => line.Amount != 0);

    /// <summary>Blocks fill with the whole month's energy, and each period has the same share of every block.</summary>
    private IEnumerable<BillLine> EnergyLines(BillingMonth month, double[] billedKwh, double billingDemandKw)
    {
        var totalKwh = billedKwh.Sum();
        foreach (var (period, kwh) in month.Energy.Zip(billedKwh).Where(period => period.First.Occurs))
        {
            var costOfAll = BlockCost(
                totalKwh,
                period.Blocks.Select(block => (block.LimitKwh(billingDemandKw), block.PricePerKwh))
            );
            yield return new BillLine(ChargeKind.Energy, period.Name, kwh > 0 ? costOfAll * (kwh / totalKwh) : 0, kwh);
        }

        if (_calendar.RealTimePricePerKwh is { } prices)
            yield return new BillLine(
                ChargeKind.Energy,
                "real-time prices",
                Steps(month).Sum(step => MeteredKwh(step) * prices[step]),
                Steps(month).Sum(MeteredKwh)
            );
    }

    private static IEnumerable<BillLine> DemandLines(BillingMonth month, double[] billedKw)
    {
        foreach (var (charge, kw) in month.Demand.Zip(billedKw))
        {
            if (charge.Blocks.Length == 0)
                continue;
            var cost = BlockCost(kw, charge.Blocks.Select(block => (block.UpToKw, block.PricePerKw)));
            yield return new BillLine(ChargeKind.Demand, charge.Name, cost, kw);
        }
    }

    private IEnumerable<BillLine> ExportLines(BillingMonth month)
    {
        // Subtracting from zero keeps a credit of nothing from becoming -0.
        if (_calendar.ExportPricePerKwh is { } prices)
            yield return new BillLine(
                ChargeKind.Export,
                "exports",
                0 - Steps(month).Sum(step => ExportedKwh(step) * prices[step]),
                Steps(month).Sum(ExportedKwh)
            );
        if (_calendar.ExportRule == ExportRule.NetMetering && month.EndsYear)
            yield return new BillLine(
                ChargeKind.Export,
                BillLine.YearEndSurplus,
                0 - (_surplusKwh * _calendar.SurplusPricePerKwh),
                _surplusKwh
            );

        double ExportedKwh(int step) => _calendar.StepHours * Math.Max(0, -_netKw[step]);
    }

    private void AddMinimums(List<BillLine> lines, int index)
    {
        var month = _calendar.Months[index];
        if (month.Minimum is { } monthly)
        {
            var topUp = Math.Max(0, monthly - lines.Sum(line => line.Amount));
            lines.Add(new BillLine(ChargeKind.Minimum, "monthly minimum", topUp));
        }

        _paidThisYear += lines.Sum(line => line.Amount);
        if (!month.EndsYear)
            return;
        if (_calendar.MinimumPerYear is { } yearly)
        {
            // A part of a year bears its share of the minimum.
            var monthsInYear = (index % 12) + 1;
            var topUp = Math.Max(0, (yearly * monthsInYear / 12) - _paidThisYear);
            lines.Add(new BillLine(ChargeKind.Minimum, BillLine.YearlyMinimum, topUp));
        }

        _paidThisYear = 0;
    }

    private void AddSurcharges(List<BillLine> lines, BillingMonth month, double billedKwh)
    {
        var baseBill = Charges();
        foreach (var rider in month.Riders)
        {
            var amount = (rider.ShareOfBase * baseBill) + (rider.PricePerKwh * billedKwh);
            lines.Add(new BillLine(ChargeKind.Rider, rider.Name, amount));
        }

        foreach (var tax in _calendar.Taxes)
            lines.Add(new BillLine(ChargeKind.Tax, tax.Name, tax.Share * Charges()));

        double Charges() => lines.Where(line => line.Kind != ChargeKind.Export).Sum(line => line.Amount);
    }

    private static double BlockCost(double quantity, IEnumerable<(double Limit, double Price)> blocks)
    {
        var cost = 0.0;
        var filled = 0.0;
        foreach (var (limit, price) in blocks)
        {
            var top = Math.Min(quantity, limit);
            cost += price * (top - filled);
            filled = top;
        }

        return cost;
    }

    private static IEnumerable<int> Steps(BillingMonth month) => Enumerable.Range(month.First, month.Count);
}
