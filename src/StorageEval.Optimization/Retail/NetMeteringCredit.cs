using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// Carries net-metering credit through the months of a plan. What is left at its end is worth the later bills that it
/// would pay if storage then stayed idle. The year's surplus is valued as it would be at the margin without storage.
/// </summary>
internal sealed class NetMeteringCredit(PlannedLoad load)
{
    private Bounded[] _creditKwh = [.. load.Meter[load.Meter.Month].OpeningCreditKwh.Select(kwh => (Bounded)kwh)];

    private BillingCalendar Calendar => load.Meter.Calendar;

    /// <summary>The kWh to pay for in each period. Months must come in order.</summary>
    public Bounded[] BilledKwh(int index, Bounded[] meteredKwh)
    {
        var month = Calendar.Months[index];
        var parts = meteredKwh.Zip(_creditKwh, (used, credit) => load.Kinks.Split(used - credit)).ToArray();
        _creditKwh = [.. parts.Select(_ => (Bounded)0)];
        if (!month.EndsYear)
        {
            var isLastOfPlan = month.End >= load.End;
            for (var period = 0; period < parts.Length; period++)
            {
                var unusedKwh = parts[period].Below;
                _creditKwh[month.Energy[period].CreditGoesTo] += unusedKwh;
                if (isLastOfPlan)
                    load.Model.Preference.Add(LaterValue(index, period, unusedKwh));
            }
        }

        if (Calendar.SurplusPricePerKwh > 0 && StaysInSurplus(index))
            load.Model.Preference.Add(Linear.Sum(meteredKwh.Select(kwh => kwh.Value)), -Calendar.SurplusPricePerKwh);
        return [.. parts.Select(part => part.Above)];
    }

    /// <summary>
    /// Whether, without storage, the site has a surplus in this month and in all the rest of its year.
    /// </summary>
    private bool StaysInSurplus(int index) =>
        RestOfYear(index).All(later => load.Meter.Baseline.Months[later].SurplusKwh > 0);

    /// <summary>Credit pays for the later months in order, and what they do not need is worthless.</summary>
    private Linear LaterValue(int index, int period, Bounded creditKwh)
    {
        // value = Σ over needs of (price - next price) × min(credit, the need's end)
        var value = new Linear();
        var needs = LaterNeeds(index, period).ToList();
        foreach (var (place, need) in needs.Index())
        {
            var nextPricePerKwh = place + 1 < needs.Count ? needs[place + 1].PricePerKwh : 0;
            value.Add(load.Kinks.PriceOfLeast(nextPricePerKwh - need.PricePerKwh, [creditKwh, need.UpToKwh]), -1);
        }

        return value;
    }

    /// <summary>
    /// How much credit is used up by each month that needs more, and what that saves. Prices are kept from rising,
    /// which spares the plan binaries.
    /// </summary>
    private IEnumerable<(double UpToKwh, double PricePerKwh)> LaterNeeds(int index, int period)
    {
        var price = LowestPrice(index, period);
        var usedKwh = 0.0;
        var mostUsedKwh = 0.0;
        foreach (var later in RestOfYear(index).Skip(1))
        {
            var before = Calendar.Months[later - 1];
            var creditKwh = load.Meter.Baseline.Months[later - 1].CreditKwh;
            var next = before.Energy[period].CreditGoesTo;

            // Where periods merge, the others bring credit of their own.
            var othersCreditKwh = before.Carry(creditKwh)[next] - creditKwh[period];
            usedKwh += load.Meter[later].BaselineKwh[next] - othersCreditKwh;
            period = next;
            if (usedKwh > mostUsedKwh)
            {
                mostUsedKwh = usedKwh;
                price = Math.Min(price, LowestPrice(later, period));
                yield return (usedKwh, price);
            }
        }
    }

    private double LowestPrice(int index, int period)
    {
        var month = Calendar.Months[index];
        var basePerKwh = month.Energy[period].Blocks.Min(block => block.PricePerKwh);
        return Surcharges.Of(month, Calendar, basePerKwh, billedKwh: 1).Constant;
    }

    /// <summary>This month and the later ones of its net-metering year.</summary>
    private IEnumerable<int> RestOfYear(int index)
    {
        var last = Array.FindIndex(Calendar.Months, index, month => month.EndsYear);
        return Enumerable.Range(index, last - index + 1);
    }
}
