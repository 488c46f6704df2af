using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Core.Tariffs;

/// <summary>
/// A retail tariff's terms, whichever form they were read from. <see cref="BillingCalendar"/> puts them on dates.
/// </summary>
internal sealed record Tariff
{
    /// <summary>The first period that covers a time prices it, and together they cover all times.</summary>
    public IReadOnlyList<EnergyPeriod> Energy { get; init; } = [new("energy", TimeOfUse.Always, [new EnergyBlock(0)])];

    /// <summary>Per MWh, on top of <see cref="Energy"/>.</summary>
    public SeriesSettings? RealTimePrices { get; init; }

    /// <summary>These add together.</summary>
    public IReadOnlyList<DemandCharge> Demand { get; init; } = [];

    public IReadOnlyList<CoincidentCharge> Coincident { get; init; } = [];

    /// <summary>What demand is averaged over; null where the tariff does not say.</summary>
    public Duration? DemandWindow { get; init; }

    public double ReactivePricePerKvar { get; init; }

    public double? ReactiveDemandKvar { get; init; }

    public double FixedPerMonth { get; init; }

    public double FixedPerDay { get; init; }

    public double? MinimumPerMonth { get; init; }

    public double? MinimumPerDay { get; init; }

    public double? MinimumPerYear { get; init; }

    public ExportSettings Export { get; init; } = new() { Rule = ExportRule.None };

    /// <summary>An export rule of the record's that cannot be billed, so the user must choose another.</summary>
    public string? UnsupportedExportRule { get; init; }

    public IReadOnlyList<RiderSettings> Riders { get; init; } = [];

    /// <summary>Each falls on all that comes before it.</summary>
    public IReadOnlyList<TaxSettings> Taxes { get; init; } = [];

    public IReadOnlyList<LocalDate> Holidays { get; init; } = [];

    public HolidayCalendar HolidayCalendar { get; init; }

    /// <summary>The longest step, up to an hour, within which no price changes.</summary>
    public Duration Resolution =>
        Energy
            .Select(period => period.When.Resolution)
            .Concat(Demand.Select(charge => charge.When.Resolution))
            .Concat(
                Coincident.SelectMany(charge =>
                    charge.Starts.Select(start => Duration.FromTicks(start.TickOfDay)).Append(charge.Lasting)
                )
            )
            .Aggregate(Steps.Hour, Steps.Common);
}

/// <summary>A time-of-use period.</summary>
/// <param name="Name">Its line on the bill.</param>
/// <param name="When">The times it covers.</param>
/// <param name="Blocks">Its prices, by the whole month's use.</param>
/// <param name="SellPricePerKwh">What net billing pays, unless the export rule has a price of its own.</param>
/// <param name="LimitsAreDaily">Whether the blocks' kWh are for each day of the month.</param>
internal sealed record EnergyPeriod(
    string Name,
    TimeOfUse When,
    EnergyBlock[] Blocks,
    double? SellPricePerKwh = null,
    bool LimitsAreDaily = false
);

/// <summary>A price for the month's energy, from the end of the block before to the lower of two limits.</summary>
internal sealed record EnergyBlock(
    double PricePerKwh,
    double UpToKwh = double.PositiveInfinity,
    double UpToKwhPerKw = double.PositiveInfinity
)
{
    public bool DependsOnDemand => double.IsFinite(UpToKwhPerKw);

    public double LimitKwh(double billingDemandKw) =>
        DependsOnDemand ? Math.Min(UpToKwh, UpToKwhPerKw * billingDemandKw) : UpToKwh;
}

/// <summary>A charge on the month's highest demand at certain times.</summary>
/// <param name="Name">Its line on the bill.</param>
/// <param name="When">The times at which demand is measured, in billed months and for ratchets in others.</param>
/// <param name="Months">The months in which it is billed.</param>
/// <param name="Blocks">Its prices.</param>
/// <param name="Ratchets">Floors that earlier peaks set.</param>
/// <param name="MinimumKw">A floor that the contract sets.</param>
internal sealed record DemandCharge(
    string Name,
    TimeOfUse When,
    IReadOnlyList<int> Months,
    DemandBlock[] Blocks,
    IReadOnlyList<Ratchet> Ratchets,
    double MinimumKw = 0
);

internal sealed record DemandBlock(double PricePerKw, double UpToKw = double.PositiveInfinity);

/// <summary>Billed demand is at least a share of the highest peak in earlier months.</summary>
/// <param name="ShareByMonth">By the month billed, January first.</param>
/// <param name="LookbackMonths">How far back it looks.</param>
/// <param name="Months">The months whose peaks count.</param>
/// <param name="Wraps">Whether a month before the period is taken to be like the same month within it.</param>
internal sealed record Ratchet(
    IReadOnlyList<double> ShareByMonth,
    int LookbackMonths,
    IReadOnlyList<int> Months,
    bool Wraps
);

/// <summary>A charge on the mean demand during the system's peaks in a month.</summary>
internal sealed record CoincidentCharge(
    string Name,
    IReadOnlyList<LocalDateTime> Starts,
    Duration Lasting,
    double PricePerKw
);

internal enum ExportRule
{
    /// <summary>Surplus generation earns nothing, and storage does not export.</summary>
    None,

    /// <summary>
    /// Exports cancel imports of the same period in the month; surplus kWh carry forward to the year's end.
    /// </summary>
    NetMetering,

    /// <summary>Each interval's export is paid a price.</summary>
    NetBilling,
}
