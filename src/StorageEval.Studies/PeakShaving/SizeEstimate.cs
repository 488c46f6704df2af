using StorageEval.Core.Numerics;

namespace StorageEval.Studies.PeakShaving;

/// <summary>What a store costs, and the annuity factor that spreads that over its life.</summary>
internal sealed record StoreCosts(double PerKwh, double PerKw, double Fixed, double Annuity)
{
    public double Capital(double powerKw, double hours) => Fixed + (powerKw * (PerKw + (hours * PerKwh)));

    public double PerYear(double powerKw, double hours) => Capital(powerKw, hours) / Annuity;
}

/// <summary>The screen's estimate for one size of store at one site.</summary>
internal sealed record SizeEstimate(
    double PowerKw,
    double DurationHours,
    double Ratio,
    double RevenuePerKwhYear,
    double Band,
    double CostPerYear
)
{
    public double EnergyKwh => PowerKw * DurationHours;

    public double ProfitPerYear => (EnergyKwh * RevenuePerKwhYear) - CostPerYear;

    public static SizeEstimate Of(double powerKw, Spikes spikes, RevenueCurve curve, StoreCosts costs)
    {
        var ratio = spikes.ThresholdRatio(powerKw);
        return new(
            powerKw,
            curve.DurationHours,
            ratio,
            curve.At(ratio),
            curve.Band,
            costs.PerYear(powerKw, curve.DurationHours)
        );
    }

    /// <summary>The power within a range that earns most, or loses least.</summary>
    public static SizeEstimate Best(double fromKw, double toKw, Spikes spikes, RevenueCurve curve, StoreCosts costs)
    {
        SizeEstimate At(double powerKw) => Of(powerKw, spikes, curve, costs);
        return At(Maximum.ByEqualSteps(powerKw => At(powerKw).ProfitPerYear, fromKw, toKw));
    }
}
