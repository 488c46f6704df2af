using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>What a generator or renewable plant did, truly cost and earned.</summary>
internal readonly record struct PlantAccount(
    double Mwh,
    double CurtailedMwh,
    double Starts,
    double Cost,
    double Co2Tonnes,
    double EnergyRevenue,
    double ReserveRevenue,
    double Uplift
)
{
    public PlantAccount Plus(PlantAccount other) =>
        new(
            Mwh + other.Mwh,
            CurtailedMwh + other.CurtailedMwh,
            Starts + other.Starts,
            Cost + other.Cost,
            Co2Tonnes + other.Co2Tonnes,
            EnergyRevenue + other.EnergyRevenue,
            ReserveRevenue + other.ReserveRevenue,
            Uplift + other.Uplift
        );
}

/// <summary>A bus's load and what it paid. <c>PriceHours</c> adds up each day-ahead price times its length.</summary>
internal readonly record struct BusAccount(
    double LoadMwh,
    double LostLoadMwh,
    double SurplusMwh,
    double LoadPayments,
    double PriceHours
)
{
    public BusAccount Plus(BusAccount other) =>
        new(
            LoadMwh + other.LoadMwh,
            LostLoadMwh + other.LostLoadMwh,
            SurplusMwh + other.SurplusMwh,
            LoadPayments + other.LoadPayments,
            PriceHours + other.PriceHours
        );
}

/// <summary>A line's use, and its flow times the price difference between its ends.</summary>
internal readonly record struct LineAccount(double PeakMw, double HoursAtLimit, double CongestionRent)
{
    public LineAccount Plus(LineAccount other) =>
        new(Math.Max(PeakMw, other.PeakMw), HoursAtLimit + other.HoursAtLimit, CongestionRent + other.CongestionRent);
}

/// <summary>The load that the day-ahead auction cleared for, and what it comes to at that auction's prices.</summary>
internal readonly record struct PricedLoad(double Mwh, double Cost)
{
    public static PricedLoad Of(ClearedGrid market, DispatchableLoads loads)
    {
        return new(
            market.Mwh(interval => LoadMw(interval).Sum()),
            market.StepHours * market.Intervals.Sum(interval => Vectors.Dot(LoadMw(interval), interval.Prices))
        );

        double[] LoadMw(GridInterval interval) =>
            [.. interval.Prices.Select((_, bus) => loads.WholeLoadMw(interval, bus))];
    }

    /// <summary>The price, weighted by each bus's load in each step. Null without load.</summary>
    public double? MeanPrice() => Mwh > 0 ? Cost / Mwh : null;

    public PricedLoad Plus(PricedLoad other) => new(Mwh + other.Mwh, Cost + other.Cost);
}

/// <summary>The settlement of a grid over one day or many.</summary>
/// <param name="Plants">Generators, then renewable plants.</param>
/// <param name="Buses">Every bus.</param>
/// <param name="Lines">Branches, then DC lines.</param>
/// <param name="Hours">The time covered.</param>
/// <param name="ReserveShortageMwh">Over all products.</param>
/// <param name="Gaps">Each day's.</param>
internal sealed record GridAccounts(
    PlantAccount[] Plants,
    BusAccount[] Buses,
    LineAccount[] Lines,
    double Hours,
    double ReserveShortageMwh,
    CommitmentGap[] Gaps
)
{
    /// <summary>A flow this near its limit counts as being at it: well above the solver's tolerance.</summary>
    private const double AtLimitMw = 1e-4;

    /// <inheritdoc cref="GridDayResult.CutHours"/>
    public double CutHours { get; init; }

    /// <inheritdoc cref="DispatchableLoads.Benefit"/>
    public double DispatchableLoadBenefit { get; init; }

    public double StorageReservePayments { get; init; }

    /// <summary>
    /// What consumers pay besides energy, reserves and uplift: dumped energy at its price, and storage's other revenue,
    /// less its imbalance charges.
    /// </summary>
    public double OtherPayments { get; init; }

    /// <summary>Like the next, null in a run begun by a release that did not gather it.</summary>
    public PricedLoad? DayAheadLoad { get; init; }

    /// <summary>By line.</summary>
    public LimitAccount[]? Limits { get; init; }

    /// <summary>Each bus's mean ordinary day-ahead price on the last day; null if such a release ran that day.</summary>
    public double[]? LastDayPrices { get; init; }

    /// <summary>Null unless every day was also priced by the relaxed rule.</summary>
    public RelaxedAccounts? Relaxed { get; init; }

    /// <summary>By plant; null in a run begun by a release that did not gather it.</summary>
    public double[]? LostOpportunities { get; init; }

    /// <summary>The days' gaps of the search for convex-hull prices, added up.</summary>
    public double PricingGapCost { get; init; }

    public int DaysWithOpenPricingGap { get; init; }

    /// <summary>A day's accounts, given what the whole fleet earned on it.</summary>
    public static GridAccounts Of(PowerGrid grid, GridDayResult day, Earnings storage = default)
    {
        var delivery = day.Delivery();
        var storageExtras = storage.OtherRevenue - ImbalanceCharges(grid, day, storage);
        var loads = new DispatchableLoads(grid);
        return new GridAccounts(
            [
                .. grid.Generators.Select((_, unit) => OfGenerator(grid, day, unit)),
                .. grid.Renewables.Select((_, plant) => OfRenewable(grid, day, plant)),
            ],
            [.. grid.Buses.Select((_, bus) => OfBus(day, bus, loads))],
            [
                .. grid.Branches.Select(
                    (line, index) =>
                        OfLine(day, line.From, line.To, line.MinMw, line.MaxMw, interval => interval.FlowMw[index])
                ),
                .. grid.DcLines.Select(
                    (line, index) =>
                        OfLine(day, line.From, line.To, line.MinMw, line.MaxMw, interval => interval.DcFlowMw[index])
                ),
            ],
            delivery.Intervals.Length * delivery.StepHours,
            delivery.Mwh(interval => interval.Reserves.Sum(reserve => reserve.ShortageMw)),
            [day.Gap]
        )
        {
            CutHours = day.CutHours,
            DispatchableLoadBenefit = loads.Benefit(delivery),
            LostOpportunities = day.LostOpportunities,
            PricingGapCost = day.Repricing?.Run.Gap.Amount ?? 0,
            DaysWithOpenPricingGap = day.Repricing is { Run.Gap.IsOpen: true } ? 1 : 0,
            StorageReservePayments = ReserveRevenue(grid, day, reserve => reserve.StorageMw),
            OtherPayments = AtBusPrices(grid, day, interval => interval.SurplusMw) + storageExtras,
            Relaxed = RelaxedAccounts.Of(grid, day, storageExtras),
            DayAheadLoad = PricedLoad.Of(day.DayAhead, loads),
            Limits = LimitAccount.Of(grid, day),
            LastDayPrices = MeanOrdinaryPrices(grid, day),
        };
    }

    /// <summary>These accounts added to those of the days before, if there were any.</summary>
    public GridAccounts After(GridAccounts? earlier)
    {
        if (earlier is null)
            return this;
        return new GridAccounts(
            [.. earlier.Plants.Zip(Plants, (first, second) => first.Plus(second))],
            [.. earlier.Buses.Zip(Buses, (first, second) => first.Plus(second))],
            [.. earlier.Lines.Zip(Lines, (first, second) => first.Plus(second))],
            earlier.Hours + Hours,
            earlier.ReserveShortageMwh + ReserveShortageMwh,
            [.. earlier.Gaps, .. Gaps]
        )
        {
            CutHours = earlier.CutHours + CutHours,
            DispatchableLoadBenefit = earlier.DispatchableLoadBenefit + DispatchableLoadBenefit,
            LostOpportunities = earlier
                .LostOpportunities?.Zip(LostOpportunities!, (first, second) => first + second)
                .ToArray(),
            PricingGapCost = earlier.PricingGapCost + PricingGapCost,
            DaysWithOpenPricingGap = earlier.DaysWithOpenPricingGap + DaysWithOpenPricingGap,
            StorageReservePayments = earlier.StorageReservePayments + StorageReservePayments,
            OtherPayments = earlier.OtherPayments + OtherPayments,
            DayAheadLoad = earlier.DayAheadLoad?.Plus(DayAheadLoad!.Value),
            Limits = earlier.Limits?.Zip(Limits!, (first, second) => first.Plus(second)).ToArray(),
            LastDayPrices = LastDayPrices,
            Relaxed = Relaxed is null ? null : earlier.Relaxed?.Plus(Relaxed),
        };
    }

    public double ProductionCost() => Plants.Sum(plant => plant.Cost);

    public double LostLoadMwh() => Buses.Sum(bus => bus.LostLoadMwh);

    public double SurplusMwh() => Buses.Sum(bus => bus.SurplusMwh);

    public double LoadPayments() => Buses.Sum(bus => bus.LoadPayments);

    public double GeneratorReserveRevenue() => Plants.Sum(plant => plant.ReserveRevenue);

    public double Uplift() => Plants.Sum(plant => plant.Uplift);

    public double CongestionRent() => Lines.Sum(line => line.CongestionRent);

    /// <summary>All that generators, storage and lines receive comes from this.</summary>
    public double ConsumerPayments() =>
        LoadPayments() + GeneratorReserveRevenue() + StorageReservePayments + Uplift() + OtherPayments;

    public double ProducerSurplus() =>
        Plants.Sum(plant => plant.EnergyRevenue + plant.ReserveRevenue + plant.Uplift - plant.Cost);

    public double MeanPrice() => Enumerable.Range(0, Buses.Length).Average(MeanPrice);

    public double MeanPrice(int bus) => Buses[bus].PriceHours / Hours;

    /// <summary>The most that better commitments could have saved, each on its own day.</summary>
    public double GapCost() => Gaps.Sum(gap => gap.Amount);

    private static double[] MeanOrdinaryPrices(PowerGrid grid, GridDayResult day)
    {
        var limit = OrdinaryPrices.Limit(day.Offers);
        var intervals = day.DayAhead.Intervals;
        return
        [
            .. grid.Buses.Select(
                (_, bus) => OrdinaryPrices.Mean(Array.ConvertAll(intervals, step => step.Prices[bus]), limit)
            ),
        ];
    }

    /// <summary>Without real time, what missed awards cost the assets beyond the price at which the grid settles them.</summary>
    private static double ImbalanceCharges(PowerGrid grid, GridDayResult day, Earnings storage)
    {
        if (day.RealTime is not null || storage.ShortfallMwh == 0)
            return 0;
        var forAwards = day.DayAhead.Intervals.Sum(interval => Vectors.Dot(interval.StorageMw, interval.Prices));
        var forDeliveries = AtBusPrices(grid, day, interval => interval.StorageMw);
        return forDeliveries - (forAwards * day.DayAhead.StepHours) - storage.RealTimeRevenue;
    }

    private static double AtBusPrices(PowerGrid grid, GridDayResult day, Func<GridInterval, double[]> mwOf) =>
        Enumerable
            .Range(0, grid.Buses.Length)
            .Sum(bus => day.Settle(interval => mwOf(interval)[bus], interval => interval.Prices[bus]));

    /// <summary>Uplift is the make-whole payment: what the day's revenue leaves unpaid of the unit's offer.</summary>
    private static PlantAccount OfGenerator(PowerGrid grid, GridDayResult day, int index)
    {
        var unit = grid.Generators[index];
        var operation = UnitOperation.Of(day.Delivery(), index);
        var energyRevenue = day.Settle(interval => interval.UnitMw[index], interval => interval.Prices[unit.Bus]);
        var reserveRevenue = ReserveRevenue(grid, day, reserve => reserve.UnitMw[index]);
        var offeredCost = operation.OfferedCost(day.Offers[index]);
        var account = new PlantAccount
        {
            Mwh = day.Delivery().Mwh(interval => interval.UnitMw[index]),
            Starts = operation.Starts,
            Cost = operation.TrueCost(unit),
            Co2Tonnes = operation.Co2Tonnes(unit),
            EnergyRevenue = energyRevenue,
            ReserveRevenue = reserveRevenue,
            Uplift = Math.Max(0, offeredCost - energyRevenue - reserveRevenue),
        };

        // A dispatchable load's energy and what it pays are in its bus's account.
        return unit.IsLoad() ? account with { Mwh = 0, Cost = 0, EnergyRevenue = 0 } : account;
    }

    private static PlantAccount OfRenewable(PowerGrid grid, GridDayResult day, int index) =>
        new()
        {
            Mwh = day.Delivery().Mwh(interval => interval.RenewableMw[index]),
            CurtailedMwh = day.Delivery()
                .Mwh(interval => interval.Conditions.RenewableMaxMw[index] - interval.RenewableMw[index]),
            EnergyRevenue = day.Settle(
                interval => interval.RenewableMw[index],
                interval => interval.Prices[grid.Renewables[index].Bus]
            ),
            ReserveRevenue = ReserveRevenue(grid, day, reserve => reserve.RenewableMw[index]),
        };

    private static double ReserveRevenue(PowerGrid grid, GridDayResult day, Func<ClearedReserve, double> mwOf) =>
        Enumerable
            .Range(0, grid.Reserves.Length)
            .Sum(product =>
                day.Settle(interval => mwOf(interval.Reserves[product]), interval => interval.Reserves[product].Price)
            );

    private static BusAccount OfBus(GridDayResult day, int bus, DispatchableLoads loads)
    {
        var delivery = day.Delivery();
        return new BusAccount
        {
            LoadMwh = delivery.Mwh(interval => loads.WholeLoadMw(interval, bus)),
            LostLoadMwh = delivery.Mwh(interval => interval.LostLoadMw[bus]),
            SurplusMwh = delivery.Mwh(interval => interval.SurplusMw[bus]),
            LoadPayments = day.Settle(ServedMw, interval => interval.Prices[bus]),
            PriceHours = day.DayAhead.Intervals.Sum(interval => interval.Prices[bus]) * day.DayAhead.StepHours,
        };

        double ServedMw(GridInterval interval) => loads.WholeLoadMw(interval, bus) - interval.LostLoadMw[bus];
    }

    private static LineAccount OfLine(
        GridDayResult day,
        int from,
        int to,
        double minMw,
        double maxMw,
        Func<GridInterval, double> flowOf
    )
    {
        var delivery = day.Delivery();
        double[] flowsMw = [.. delivery.Intervals.Select(flowOf)];
        var intervalsAtLimit = flowsMw.Count(mw => mw > maxMw - AtLimitMw || mw < minMw + AtLimitMw);
        return new LineAccount
        {
            PeakMw = flowsMw.Max(Math.Abs),
            HoursAtLimit = intervalsAtLimit * delivery.StepHours,
            CongestionRent = day.Settle(flowOf, interval => interval.Prices[to] - interval.Prices[from]),
        };
    }
}
