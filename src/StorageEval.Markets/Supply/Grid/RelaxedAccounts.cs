using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// The figures of a run that depend on prices, had the same dispatch been settled at relaxed day-ahead prices. Those do
/// not jump between commitments of nearly equal cost.
/// </summary>
internal sealed record RelaxedAccounts
{
    public required double Hours { get; init; }

    /// <summary>By bus, each price times its length, added up.</summary>
    public required double[] PriceHours { get; init; }

    public required PricedLoad Load { get; init; }

    public required double LoadPayments { get; init; }

    public required double ConsumerPayments { get; init; }

    public required double ProducerSurplus { get; init; }

    public required double CongestionRent { get; init; }

    public required double Uplift { get; init; }

    public required double GeneratorReserveRevenue { get; init; }

    public required double StorageReservePayments { get; init; }

    public required double OtherPayments { get; init; }

    public required RelaxedDayPrices[] Days { get; init; }

    /// <summary>
    /// Null for a day that was not priced so. <paramref name="storageExtras"/> is what consumers pay storage besides
    /// market prices, which stays as it was.
    /// </summary>
    public static RelaxedAccounts? Of(PowerGrid grid, GridDayResult day, double storageExtras)
    {
        if (day.RelaxedDayAhead is not { } relaxed)
            return null;

        var repriced = day with
        {
            DayAhead = relaxed,
            Replacement = day.Replacement?.AtPricesOf(relaxed),
            RelaxedDayAhead = null,
        };
        var accounts = GridAccounts.Of(grid, repriced);
        var prices = new RelaxedDayPrices(
            Array.ConvertAll(relaxed.Intervals, interval => interval.Prices.Average()),
            [
                .. grid.Reserves.Select(
                    (_, product) => Array.ConvertAll(relaxed.Intervals, step => step.Reserves[product].Price)
                ),
            ]
        );
        return new RelaxedAccounts
        {
            Hours = accounts.Hours,
            PriceHours = Array.ConvertAll(accounts.Buses, bus => bus.PriceHours),
            Load = accounts.DayAheadLoad!.Value,
            LoadPayments = accounts.LoadPayments(),
            ConsumerPayments = accounts.ConsumerPayments() + storageExtras,
            ProducerSurplus = accounts.ProducerSurplus(),
            CongestionRent = accounts.CongestionRent(),
            Uplift = accounts.Uplift(),
            GeneratorReserveRevenue = accounts.GeneratorReserveRevenue(),
            StorageReservePayments = accounts.StorageReservePayments,
            OtherPayments = accounts.OtherPayments + storageExtras,
            Days = [prices],
        };
    }

    public RelaxedAccounts Plus(RelaxedAccounts later) =>
        new()
        {
            Hours = Hours + later.Hours,
            PriceHours = Vectors.Plus(PriceHours, later.PriceHours),
            Load = Load.Plus(later.Load),
            LoadPayments = LoadPayments + later.LoadPayments,
            ConsumerPayments = ConsumerPayments + later.ConsumerPayments,
            ProducerSurplus = ProducerSurplus + later.ProducerSurplus,
            CongestionRent = CongestionRent + later.CongestionRent,
            Uplift = Uplift + later.Uplift,
            GeneratorReserveRevenue = GeneratorReserveRevenue + later.GeneratorReserveRevenue,
            StorageReservePayments = StorageReservePayments + later.StorageReservePayments,
            OtherPayments = OtherPayments + later.OtherPayments,
            Days = [.. Days, .. later.Days],
        };

    public double MeanPrice() => PriceHours.Average() / Hours;

    public double MeanPrice(int bus) => PriceHours[bus] / Hours;
}

/// <summary>A day's relaxed prices in each step.</summary>
/// <param name="Energy">The mean over the buses.</param>
/// <param name="Reserves">By product.</param>
internal sealed record RelaxedDayPrices(double[] Energy, double[][] Reserves);
