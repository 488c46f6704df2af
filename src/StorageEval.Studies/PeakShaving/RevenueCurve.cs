using StorageEval.Core.Numerics;

namespace StorageEval.Studies.PeakShaving;

/// <summary>
/// Yearly revenue per kWh installed, <c>A exp(B T) + C</c> at the threshold ratio T, with a 95% band of ± <c>Band</c>.
/// </summary>
internal sealed record CurveTerm(double A, double B, double C, double Band, double Weight = 1)
{
    public double At(double ratio) => (A * Math.Exp(B * ratio)) + C;
}

/// <summary>The revenue of a store of one duration: a fitted curve, or a blend of published ones.</summary>
internal sealed record RevenueCurve(double DurationHours, double DemandChargePerKw, CurveTerm[] Terms)
{
    public double Band => Terms.Sum(term => term.Weight * term.Band);

    /// <summary>No store saves more than its full power in every month, or less than nothing.</summary>
    public double At(double ratio) =>
        Math.Clamp(Terms.Sum(term => term.Weight * term.At(ratio)), 0, 12 * DemandChargePerKw / DurationHours);

    /// <summary>The ratio at which revenue covers a yearly cost per kWh; null if none does.</summary>
    public double? BreakEven(double costPerKwhYear) =>
        At(1) < costPerKwhYear ? null : Maximum.ByEqualSteps(ratio => -Math.Abs(At(ratio) - costPerKwhYear), 0, 1);
}
