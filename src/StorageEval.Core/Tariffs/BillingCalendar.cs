namespace StorageEval.Core.Tariffs;

/// <summary>
/// A tariff laid on a timeline, as plain values that any number of sites can share.
/// Steps count from the timeline's start.
/// </summary>
internal sealed record BillingCalendar
{
    public required double StepHours { get; init; }

    public required BillingMonth[] Months { get; init; }

    /// <summary>Each step's index into its month's <see cref="BillingMonth.Energy"/>.</summary>
    public required int[] PeriodOfStep { get; init; }

    public double[]? RealTimePricePerKwh { get; init; }

    public ExportRule ExportRule { get; init; }

    /// <summary>By step, under net billing.</summary>
    public double[]? ExportPricePerKwh { get; init; }

    /// <summary>Under net metering, what a kWh of surplus at the year's end is paid.</summary>
    public double SurplusPricePerKwh { get; init; }

    public double? MinimumPerYear { get; init; }

    public Tax[] Taxes { get; init; } = [];
}

/// <summary>What one bill charges for. Energy periods and demand charges have the same index in every month.</summary>
internal sealed record BillingMonth
{
    /// <summary>Such as 2024-01.</summary>
    public required string Name { get; init; }

    public required int First { get; init; }

    public required int Count { get; init; }

    public required MonthlyEnergy[] Energy { get; init; }

    public required MonthlyDemand[] Demand { get; init; }

    /// <summary>The demand charge whose billed kW sizes blocks of kWh per kW; null without such blocks.</summary>
    public int? BillingDemand { get; init; }

    public double Fixed { get; init; }

    public double Reactive { get; init; }

    public double? Minimum { get; init; }

    public Rider[] Riders { get; init; } = [];

    /// <summary>Every twelfth month and the last settle net-metering credit and the yearly minimum.</summary>
    public bool EndsYear { get; init; }

    public int End => First + Count;

    /// <summary>The net-metering credit that the next month starts with, given what this one ends with.</summary>
    public double[] Carry(double[] creditKwh)
    {
        var carriedKwh = new double[creditKwh.Length];
        if (EndsYear)
            return carriedKwh;
        for (var period = 0; period < carriedKwh.Length; period++)
            carriedKwh[Energy[period].CreditGoesTo] += creditKwh[period];
        return carriedKwh;
    }
}

/// <summary>An energy period in one month.</summary>
/// <param name="Name">Its line on the bill.</param>
/// <param name="Blocks">Its prices, with limits for this month.</param>
/// <param name="Occurs">Whether any step of the month falls in it.</param>
/// <param name="CreditGoesTo">The period of the next month that takes its net-metering credit.</param>
internal sealed record MonthlyEnergy(string Name, EnergyBlock[] Blocks, bool Occurs, int CreditGoesTo);

/// <summary>A demand charge in one month.</summary>
/// <param name="Name">Its line on the bill.</param>
/// <param name="Windows">The steps of each window. The peak is the highest of their means.</param>
/// <param name="Blocks">Its prices; none in a month when it is only measured.</param>
/// <param name="Floors">The shares of this charge's peaks in other months that are billed at least.</param>
/// <param name="MinimumKw">What is billed at least.</param>
internal sealed record MonthlyDemand(
    string Name,
    int[][] Windows,
    DemandBlock[] Blocks,
    RatchetFloor[] Floors,
    double MinimumKw
)
{
    public double PeakKw(ReadOnlySpan<double> netKw)
    {
        var peakKw = 0.0;
        foreach (var window in Windows)
        {
            var sumKw = 0.0;
            foreach (var step in window)
                sumKw += netKw[step];
            peakKw = Math.Max(peakKw, sumKw / window.Length);
        }

        return peakKw;
    }
}

internal sealed record RatchetFloor(int Month, double Share);

internal sealed record Rider(string Name, double ShareOfBase, double PricePerKwh);

internal sealed record Tax(string Name, double Share);
