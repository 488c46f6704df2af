using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>
/// What one fleet earned, and what it did to prices and to everyone else. Checkpoints store it. On a grid, the changes
/// for everyone else come from <see cref="ComparedWith"/> alone.
/// </summary>
/// <param name="Fleet">Its size and conduct.</param>
/// <param name="Years">The length of the run.</param>
/// <param name="Earned">By all its assets.</param>
/// <param name="StoredMwhChange">What it holds at the end, less at the start.</param>
/// <param name="Prices">For each market.</param>
/// <param name="ByHour">The first market's price at each local hour.</param>
/// <param name="EnergyCostSaved">What the rest of a price history's market no longer spends on energy.</param>
/// <param name="ServiceCostSaved">The same for services.</param>
/// <param name="ConsumerPaymentsChange">Null without a load.</param>
/// <param name="Owners">How each fared.</param>
/// <param name="Grid">What the grid did with this fleet; null on a price history.</param>
internal sealed record FleetEffect(
    FleetCase Fleet,
    double Years,
    Earnings Earned,
    double StoredMwhChange,
    PriceChange[] Prices,
    HourOfDay[] ByHour,
    double EnergyCostSaved,
    double ServiceCostSaved,
    double? ConsumerPaymentsChange,
    OwnerResult[] Owners,
    GridAccounts? Grid
)
{
    public double Revenue => Earned.Profit() + Earned.DegradationCost;

    public double RevenuePerKwYear => Revenue / (1000 * Fleet.PowerMw * Years);

    public double ProfitPerKwYear => Earned.Profit() / (1000 * Fleet.PowerMw * Years);

    /// <summary>Profit, with the change in stored energy as far as it is valued.</summary>
    public double SurplusPerKwYear => AllOwners().Surplus / (1000 * Fleet.PowerMw * Years);

    /// <summary>
    /// On a price history, generators are paid what consumers pay less what storage earns from energy, and save the
    /// cost of what they no longer produce.
    /// </summary>
    public double? ProducerSurplusChange =>
        ConsumerPaymentsChange - Earned.DayAheadRevenue - Earned.RealTimeRevenue + EnergyCostSaved;

    /// <summary>What the buyers and other sellers of services gain together.</summary>
    public double ServiceSurplusChange => ServiceCostSaved - Earned.ServiceRevenue;

    public double WelfareChange => EnergyCostSaved + ServiceCostSaved - Earned.DegradationCost;

    public OwnerResult AllOwners() => OwnerResult.Sum("the fleet", Owners) with { Earned = Earned };

    public GridComparison ComparedWith(GridSetup grid, GridAccounts baseline) =>
        new(grid, baseline, Grid!, AllOwners());
}

/// <summary>The prices of all intervals in one hour of the day, added up without the fleet and with it.</summary>
internal readonly record struct HourOfDay(double Baseline, double WithFleet, int Count);
