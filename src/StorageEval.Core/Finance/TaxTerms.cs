using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Core.Finance;

/// <summary>Income tax, depreciation and the investment credit.</summary>
internal sealed class TaxTerms : Section
{
    // By recovery period: IRS Publication 946, table A-1 (half-year convention).
    private static readonly Dictionary<int, double[]> MacrsPercent = new()
    {
        [5] = [20, 32, 19.2, 11.52, 11.52, 5.76],
        [7] = [14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46],
        [15] = [5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95],
    };

    [Bounds(0, 0.99)]
    public double Rate { get; set; }

    public Depreciation Depreciation { get; set; } = Depreciation.StraightLine;

    /// <summary>By default the project's years.</summary>
    [Bounds(1, FinanceTerms.MaxYears)]
    public int? DepreciationYears { get; set; }

    /// <summary>
    /// The share of the basis written off in the first year, before the schedule applies to the rest.
    /// </summary>
    [Bounds(0, 1)]
    public double BonusShare { get; set; }

    /// <summary>The investment credit as a share of the cost after incentives, received in the first year.</summary>
    [Bounds(0, 1)]
    public double CreditShare { get; set; }

    /// <summary>The share of the credit that is taken off the depreciable basis.</summary>
    [Bounds(0, 1)]
    public double CreditBasisReduction { get; set; } = 0.5;

    public TaxLosses Losses { get; set; } = TaxLosses.CarryForward;

    internal override void Complete(Findings findings)
    {
        if (Depreciation != Depreciation.Macrs)
            return;
        DepreciationYears ??= 5;
        if (!MacrsPercent.ContainsKey(DepreciationYears.Value))
        {
            var periods = string.Join(", ", MacrsPercent.Keys);
            findings.Refuse(
                PlaceOf(nameof(DepreciationYears)),
                $"found {DepreciationYears}; with 'macrs' it must be one of {periods}."
            );
        }
    }

    /// <summary>
    /// The share of the basis written off in each year from 0. What is left at the end goes in the last year.
    /// </summary>
    internal double[] DepreciationShares(int projectYears)
    {
        var years = DepreciationYears ?? projectYears;
        var schedule =
            Depreciation == Depreciation.Macrs
                ? MacrsPercent[years].Select(percent => percent / 100)
                : Enumerable.Repeat(1.0 / years, years);
        var shares = new double[projectYears + 1];
        shares[1] = BonusShare;
        foreach (var (index, share) in schedule.Index())
            shares[Math.Min(index + 1, projectYears)] += (1 - BonusShare) * share;
        return shares;
    }

    /// <summary>
    /// The tax due on each year's taxable income; negative where a loss lowers the owner's other tax.
    /// </summary>
    internal IEnumerable<double> Due(IEnumerable<double> taxableIncome)
    {
        double carriedLoss = 0;
        foreach (var income in taxableIncome)
        {
            yield return Rate * (Losses == TaxLosses.Offset ? income : Math.Max(0, income - carriedLoss));
            carriedLoss = Math.Max(0, carriedLoss - income);
        }
    }
}

internal enum Depreciation
{
    StraightLine,
    Macrs,
}

internal enum TaxLosses
{
    /// <summary>A loss is set against the project's later income.</summary>
    CarryForward,

    /// <summary>A loss is set against the owner's other income in the same year.</summary>
    Offset,
}
