namespace StorageEval.Markets;

/// <summary>
/// Money and grid-side energy over some span. <c>LostOpportunity</c> is found only where the supply side asks for it,
/// and is NaN in a run begun by a release that did not find it.
/// </summary>
internal readonly record struct Earnings(
    double DayAheadRevenue,
    double RealTimeRevenue,
    double DegradationCost,
    double ChargedMwh,
    double DischargedMwh,
    double ServiceRevenue = 0,
    double ShortfallMwh = 0,
    double OtherRevenue = 0,
    double LostOpportunity = 0
)
{
    public static Earnings Sum(IEnumerable<Earnings> parts)
    {
        var all = parts.ToArray();
        return all.Length == 0 ? default : Vectors.Sum<Earnings>(all, (first, second) => first.Plus(second));
    }

    public double Profit() => DayAheadRevenue + RealTimeRevenue + ServiceRevenue + OtherRevenue - DegradationCost;

    public double? KnownLostOpportunity() => double.IsNaN(LostOpportunity) ? null : LostOpportunity;

    public Earnings Plus(Earnings other) =>
        new(
            DayAheadRevenue + other.DayAheadRevenue,
            RealTimeRevenue + other.RealTimeRevenue,
            DegradationCost + other.DegradationCost,
            ChargedMwh + other.ChargedMwh,
            DischargedMwh + other.DischargedMwh,
            ServiceRevenue + other.ServiceRevenue,
            ShortfallMwh + other.ShortfallMwh,
            OtherRevenue + other.OtherRevenue,
            LostOpportunity + other.LostOpportunity
        );
}
