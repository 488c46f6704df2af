using StorageEval.Core.Finance;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Sizing;

/// <summary>The terms of sizing on average days. Money is nominal, and costs do not grow.</summary>
internal sealed class AverageDaySettings : Section
{
    public AverageDayConvention Convention { get; set; } = AverageDayConvention.Physical;

    /// <summary>Energy over power.</summary>
    [Bounds(0.001, 24)]
    public double DischargeHours { get; set; } = 4;

    public OperatingDays Days { get; set; } = OperatingDays.All;

    /// <summary>When stored energy is used, which sets what it is worth.</summary>
    public List<ObligationSettings> Use { get; set; } = [new() { Hours = ["17-21"] }];

    [Bounds(1, FinanceTerms.MaxYears)]
    [AlsoSpelt("project_years")]
    public int Years { get; set; } = 10;

    [Bounds(-0.1, 1)]
    public double DiscountRate { get; set; } = 0.1;

    /// <summary>A year, from the second; so is the growth of demand.</summary>
    [Bounds(-0.9, 1)]
    public double PriceGrowth { get; set; } = 0.028;

    [Bounds(-0.9, 1)]
    public double DemandGrowth { get; set; }
}

internal enum AverageDayConvention
{
    /// <summary>
    /// Losses, the rating and the load limit what is delivered; worn parts are always replaced, and unused life is
    /// credited.
    /// </summary>
    Physical,

    /// <summary>As in Hausheer et al. 2012.</summary>
    Source,
}

internal enum OperatingDays
{
    All,
    Weekdays,
    Weekends,
}
