namespace StorageEval.Studies.TechnologyComparison;

/// <summary>A store's operation when new, scaled to a year.</summary>
internal sealed record Duty(
    double WearCostPerMwh,
    Dictionary<string, double> Revenue,
    double DischargedMwh,
    double EquivalentFullCycles,
    long AuditChecks,
    string[] AuditViolations
)
{
    /// <summary>The part of the revenue that falls in step with capacity.</summary>
    public double FadingRevenue { get; init; }

    public double TotalRevenue => Revenue.Values.Sum();

    public double RevenueFadeShare => TotalRevenue > 1e-9 ? Math.Clamp(FadingRevenue / TotalRevenue, 0, 1) : 0;

    public Duty WithAuditOf(Duty other) =>
        this with
        {
            AuditChecks = AuditChecks + other.AuditChecks,
            AuditViolations = [.. AuditViolations, .. other.AuditViolations],
        };

    /// <summary>Running as <paramref name="other"/> does for a share of the time.</summary>
    public Duty Mixed(Duty other, double share) =>
        WithAuditOf(other) with
        {
            WearCostPerMwh = double.Lerp(WearCostPerMwh, other.WearCostPerMwh, share),
            Revenue = Revenue
                .Keys.Union(other.Revenue.Keys)
                .ToDictionary(
                    service => service,
                    service =>
                        double.Lerp(Revenue.GetValueOrDefault(service), other.Revenue.GetValueOrDefault(service), share)
                ),
            DischargedMwh = double.Lerp(DischargedMwh, other.DischargedMwh, share),
            EquivalentFullCycles = double.Lerp(EquivalentFullCycles, other.EquivalentFullCycles, share),
            FadingRevenue = double.Lerp(FadingRevenue, other.FadingRevenue, share),
        };
}
