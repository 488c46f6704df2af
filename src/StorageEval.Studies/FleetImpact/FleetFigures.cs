using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>A figure of each fleet, under the name that fleets.csv and the totals share.</summary>
internal sealed record FleetFigure(string Name, Func<FleetEffect, double?> Of);

/// <summary>What each fleet earned, and what it changed for everyone else.</summary>
internal static class FleetFigures
{
    private static readonly FleetFigure[] OfStorage =
    [
        new("revenue", effect => effect.Revenue),
        new("profit", effect => effect.Earned.Profit()),
        new("revenue_per_kw_year", effect => effect.RevenuePerKwYear),
        new("profit_per_kw_year", effect => effect.ProfitPerKwYear),
        new("discharged_mwh", effect => effect.Earned.DischargedMwh),
        new("stored_mwh_change", effect => effect.StoredMwhChange),
    ];

    private static readonly FleetFigure Shortfall = new("shortfall_mwh", effect => effect.Earned.ShortfallMwh);

    /// <summary>The first figures of every run.</summary>
    public static FleetFigure[] Leading { get; } =
    [
        .. OfStorage,
        new("consumer_payments_change", effect => effect.ConsumerPaymentsChange),
        new("producer_surplus_change", effect => effect.ProducerSurplusChange),
        new("service_surplus_change", effect => effect.ServiceSurplusChange),
        new("welfare_change", effect => effect.WelfareChange),
    ];

    public static FleetFigure[] OnPriceHistory { get; } = [.. Leading, Shortfall];

    /// <summary>
    /// A grid's reserves are part of its consumers' payments and its producers' surplus. It has the terms of two sums
    /// for welfare: that of the surpluses, and that of the costs.
    /// </summary>
    public static FleetFigure[] OnGrid(GridSetup grid, GridAccounts baseline)
    {
        return
        [
            .. OfStorage,
            Compared("consumer_payments_change", comparison => comparison.ConsumerPaymentsChange),
            Compared("producer_surplus_change", comparison => comparison.ProducerSurplusChange),
            new("service_surplus_change", _ => null),
            Compared("welfare_change", comparison => comparison.WelfareChange),
            Compared("consumer_surplus_change", comparison => comparison.ConsumerSurplusChange),
            Compared("storage_surplus", comparison => comparison.Fleet.Surplus),
            Compared("congestion_rent_change", comparison => comparison.CongestionRentChange),
            Compared("production_cost_change", comparison => comparison.ProductionCostChange),
            Compared("lost_load_cost_change", comparison => comparison.LostLoadCostChange),
            new("degradation_cost", effect => effect.Earned.DegradationCost),
            Compared("stored_energy_value", comparison => comparison.Fleet.StoredEnergyValue),
            new("lost_opportunity", effect => effect.Earned.KnownLostOpportunity()),
            Shortfall,
            Relaxed(GridMeasure.ConsumerPayments),
            Relaxed(GridMeasure.ProducerSurplus),
            Relaxed(GridMeasure.CongestionRent),
        ];

        FleetFigure Relaxed(GridMeasure measure) =>
            Compared($"{measure.Name}_change_relaxed", comparison => comparison.RelaxedChange(measure));

        FleetFigure Compared(string name, Func<GridComparison, double?> of) =>
            new(name, effect => of(effect.ComparedWith(grid, baseline)));
    }
}
