using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>The audit's own reading of what a quantity is paid over a day.</summary>
internal sealed class AuditedPayments(PowerGrid grid, GridDayResult day)
{
    private readonly ClearedGrid _delivery = day.Delivery();

    /// <summary>
    /// What a MW is worth at most over the day. An error in power that is allowed is worth a share of this.
    /// </summary>
    public double ValueOfOneMw { get; } = HighestPrice(day) * day.DayAhead.Intervals.Length * day.DayAhead.StepHours;

    public double ForReserves(Func<ClearedReserve, double> mwOf)
    {
        var total = 0.0;
        for (var product = 0; product < grid.Reserves.Length; product++)
            total += For(interval => mwOf(interval.Reserves[product]), interval => interval.Reserves[product].Price);
        return total;
    }

    /// <summary>
    /// The two settlements, read as a forward contract: all that is delivered is paid the price at delivery, and the
    /// day-ahead award is paid the day-ahead price less that one.
    /// </summary>
    public double For(Func<GridInterval, double> mwOf, Func<GridInterval, double> priceOf)
    {
        var perHour = 0.0;
        foreach (var (step, delivered) in _delivery.Intervals.Index())
        {
            var middleHour = (step + 0.5) * _delivery.StepHours;
            var awarded = day.DayAhead.Intervals[(int)(middleHour / day.DayAhead.StepHours)];
            perHour += mwOf(delivered) * priceOf(delivered);
            perHour += mwOf(awarded) * (priceOf(awarded) - priceOf(delivered));
        }

        return perHour * _delivery.StepHours;
    }

    private static double HighestPrice(GridDayResult day)
    {
        var intervals = day.DayAhead.Intervals.Concat(day.Delivery().Intervals);
        var prices = intervals.SelectMany(interval =>
            interval.Prices.Concat(interval.Reserves.Select(reserve => reserve.Price))
        );
        return prices.Max(Math.Abs);
    }
}
