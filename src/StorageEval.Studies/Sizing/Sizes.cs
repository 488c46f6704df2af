using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>The sizes that may be built.</summary>
internal sealed record SizeRange(double MinKw, double MaxKw, double MinHours, double MaxHours, double MaxKwh)
{
    public bool IsEmpty => MinKw > MaxKw * (1 + 1e-12) || MinHours > MaxHours;

    public double MostKwh(double powerKw) => Math.Min(MaxKwh, MaxHours * powerKw);

    /// <summary>Without the powers at which even the shortest duration is too much energy.</summary>
    public SizeRange Tightened() => this with { MaxKw = Math.Min(MaxKw, MaxKwh / MinHours) };

    /// <summary>The most power at one duration.</summary>
    public double MostKw(double hours) => Math.Min(MaxKw, MaxKwh / hours);
}

/// <summary>One line of a statement, as each year's present value from year 0. A cost is negative.</summary>
internal sealed record DiscountedLine(string Name, bool IsRevenue, double[] ByYear);

/// <summary>What one size of one technology is worth. Yearly amounts are those of the first year.</summary>
internal sealed record AppraisedSize(
    StorageSize Size,
    DiscountedLine[] Lines,
    double CapitalCost,
    double DischargedKwhPerYear,
    double? AvoidedTonnesPerYear
)
{
    public double Npv => Lines.Sum(line => line.ByYear.Sum());

    public double Revenue => Lines.Where(line => line.IsRevenue).Sum(line => line.ByYear.Sum());
}

/// <summary>A point on the curve of NPV against energy, at the best size's duration.</summary>
internal readonly record struct CurvePoint(double EnergyKwh, double Npv);

/// <summary>How one technology fares in one case.</summary>
/// <param name="Case">The sensitivity's name.</param>
/// <param name="Technology">Its name.</param>
/// <param name="Best">The best size within the limits, even if it loses money.</param>
/// <param name="Compared">The stated sizes.</param>
internal sealed record Sized(string Case, string Technology, AppraisedSize Best, AppraisedSize[] Compared)
{
    /// <summary>True where a survivability target cannot be met without storage.</summary>
    public bool IsRequired { get; init; }

    /// <summary>
    /// The largest energy at the best duration that loses no money; null if none pays, or all within the limits do.
    /// </summary>
    public double? BreakEvenKwh { get; init; }

    /// <summary>
    /// The share of its capital costs at which the best size has an NPV of zero; null if there is none.
    /// </summary>
    public double? BreakEvenCostShare { get; init; }

    /// <summary>By how much NPV another size might do better.</summary>
    public double Gap { get; init; }

    public CurvePoint[] Curve { get; init; } = [];

    /// <summary>The best size's dispatch, kept for the base case on time series.</summary>
    public SizedDispatch? Dispatch { get; init; }

    public string[] Warnings { get; init; } = [];

    public long AuditChecks { get; init; }

    public string[] AuditViolations { get; init; } = [];

    public bool Builds => IsRequired || Best.Npv > 0;
}
