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
        for (var period = 0; period < parts.Length && !month.EndsYear; period++)
        {
            _creditKwh[month.Energy[period].CreditGoesTo] += parts[period].Below;
            if (month.End >= load.End)
                load.Model.Preference.Add(LaterValue(index, period, parts[period].Below));
        }

        if (
            Calendar.SurplusPricePerKwh > 0
            && RestOfYear(index).All(later => load.Meter.Baseline.Months[later].SurplusKwh > 0)
        )
            load.Model.Preference.Add(Linear.Sum(meteredKwh.Select(kwh => kwh.Value)), -Calendar.SurplusPricePerKwh);
        return [.. parts.Select(part => part.Above)];
    }

    /// <summary>Credit pays for the later months in order, and what they do not need is worthless.</summary>
    private Linear LaterValue(int index, int period, Bounded creditKwh)
    {
        var (value, needs) = (new Linear(), LaterNeeds(index, period).ToList());
        foreach (var (need, next) in needs.Zip(needs.Skip(1).Append(default)))
            value.Add(load.Kinks.PriceOfLeast(next.PricePerKwh - need.PricePerKwh, [creditKwh, need.UpToKwh]), -1);
        return value;
    }

    /// <summary>How much credit is used up by each month that needs more, and what that saves. Prices are kept from rising, which spares the plan binaries.</summary>
    private IEnumerable<(double UpToKwh, double PricePerKwh)> LaterNeeds(int index, int period)
    {
        var (price, usedKwh, mostKwh) = (LowestPrice(index, period), 0.0, 0.0);
        foreach (var later in RestOfYear(index).Skip(1))
        {
            var (before, creditKwh) = (Calendar.Months[later - 1], load.Meter.Baseline.Months[later - 1].CreditKwh);
            var next = before.Energy[period].CreditGoesTo;

            // Where periods merge, the others bring credit of their own.
            usedKwh += load.Meter[later].BaselineKwh[next] - (before.Carry(creditKwh)[next] - creditKwh[period]);
            period = next;
            if (usedKwh > mostKwh)
                yield return (mostKwh = usedKwh, price = Math.Min(price, LowestPrice(later, period)));
        }
    }

    private double LowestPrice(int index, int period)
    {
        var month = Calendar.Months[index];
        return Surcharges
            .Of(month, Calendar, month.Energy[period].Blocks.Min(block => block.PricePerKwh), billedKwh: 1)
            .Constant;
    }

    private IEnumerable<int> RestOfYear(int index) =>
        Enumerable.Range(index, Array.FindIndex(Calendar.Months, index, month => month.EndsYear) - index + 1);
}
