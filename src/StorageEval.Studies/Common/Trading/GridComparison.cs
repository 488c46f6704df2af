using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>What a fleet changed on a grid, and for whom.</summary>
/// <param name="Grid">Its rules give the value of lost load.</param>
/// <param name="Baseline">The run without storage.</param>
/// <param name="WithFleet">The run with it.</param>
/// <param name="Fleet">All its owners together.</param>
internal sealed record GridComparison(GridSetup Grid, GridAccounts Baseline, GridAccounts WithFleet, OwnerResult Fleet)
{
    /// <summary>The solver's tolerances move a run's cost by less than this share of it.</summary>
    private const double RoundingShare = 1e-7;

    /// <summary>Less money than this is never worth a word.</summary>
    private const double LeastAmount = 0.01;

    /// <summary>A difference in money between the runs that is no larger means nothing.</summary>
    public double Rounding => LeastAmount + (RoundingShare * Math.Abs(Baseline.ProductionCost()));

    /// <summary>The most by which unfinished searches may have shifted the change in production cost.</summary>
    public double GapCost => Math.Max(WithFleet.GapCost(), Baseline.GapCost());

    public double LargestGapShare => WithFleet.Gaps.Concat(Baseline.Gaps).Max(day => day.Share());

    public double ProductionCostChange => Change(run => run.ProductionCost());

    public double LostLoadCostChange => Grid.Rules.ValueOfLostLoad * Change(run => run.LostLoadMwh());

    /// <summary>Whether the fleet changes the cost of production, and that with lost load, by less than the solver's gap.</summary>
    public bool IsWithinGap =>
        Math.Max(Math.Abs(ProductionCostChange), Math.Abs(ProductionCostChange + LostLoadCostChange))
        < GapCost - Rounding;

    public double LoadBenefitChange => Change(run => run.DispatchableLoadBenefit);

    public double ConsumerPaymentsChange => Change(run => run.ConsumerPayments());

    public double ConsumerSurplusChange => LoadBenefitChange - ConsumerPaymentsChange - LostLoadCostChange;

    public double ProducerSurplusChange => Change(run => run.ProducerSurplus());

    public double CongestionRentChange => Change(run => run.CongestionRent());

    /// <summary>From costs alone. The changes in consumers', producers' and storage's surplus and in rent add up to it.</summary>
    public double WelfareChange =>
        (Fleet.StoredEnergyValue ?? 0)
        + LoadBenefitChange
        - ProductionCostChange
        - LostLoadCostChange
        - Fleet.Earned.DegradationCost;

    public double? Change(GridMeasure measure) => measure.Of(WithFleet) - measure.Of(Baseline);

    /// <summary>The same change at relaxed prices; null if the measure does not depend on prices, or those are not known.</summary>
    public double? RelaxedChange(GridMeasure measure)
    {
        if (measure.Relaxed is not { } of || WithFleet.Relaxed is null || Baseline.Relaxed is null)
            return null;
        return of(WithFleet.Relaxed) - of(Baseline.Relaxed);
    }

    public double Change(Func<GridAccounts, double> of) => of(WithFleet) - of(Baseline);
}
