using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>What a line's limits were worth.</summary>
/// <param name="ShadowPriceHours">Each day-ahead shadow price of its normal limit times its length, added up.</param>
/// <param name="ContingencyShadowPriceHours">The same for its emergency limit, over all contingencies.</param>
/// <param name="Rent">
/// Each shadow price times the flow on its limit, in two settlements. It lays the congestion rent on the limits that
/// cause it.
/// </param>
internal readonly record struct LimitAccount(double ShadowPriceHours, double ContingencyShadowPriceHours, double Rent)
{
    /// <summary>A day's, for the branches and then the DC lines.</summary>
    public static LimitAccount[] Of(PowerGrid grid, GridDayResult day)
    {
        var accounts = new LimitAccount[grid.Branches.Length + grid.DcLines.Length];
        var dayAhead = day.DayAhead;
        foreach (var interval in dayAhead.Intervals)
        {
            foreach (var limit in BindingLimit.In(interval, grid))
            {
                var priceHours = limit.ShadowPrice * dayAhead.StepHours;
                var rent = priceHours * limit.UsedMw(interval);
                Add(limit, limit.Outage is null ? new(priceHours, 0, rent) : new(0, priceHours, rent));
            }
        }

        var delivery = day.Delivery();
        var intervalsPerStep = delivery.Intervals.Length / dayAhead.Intervals.Length;
        foreach (var (index, interval) in delivery.Intervals.Index())
        {
            foreach (var limit in BindingLimit.In(interval, grid))
            {
                var deviationMw = limit.UsedMw(interval) - limit.UsedMw(dayAhead.Intervals[index / intervalsPerStep]);
                Add(limit, new LimitAccount(0, 0, limit.ShadowPrice * deviationMw * delivery.StepHours));
            }
        }

        return accounts;

        void Add(BindingLimit limit, LimitAccount part) => accounts[limit.Line] = accounts[limit.Line].Plus(part);
    }

    public LimitAccount Plus(LimitAccount other) =>
        new(
            ShadowPriceHours + other.ShadowPriceHours,
            ContingencyShadowPriceHours + other.ContingencyShadowPriceHours,
            Rent + other.Rent
        );
}
