using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.Sizing;

/// <summary>A technology that may be built, and in which sizes.</summary>
internal sealed record Candidate(Technology Technology, SizeRange Range);

/// <summary>Why a technology is not sized.</summary>
internal sealed record Exclusion(string Technology, string Reason);

/// <summary>Sorts technologies by whether they suit the site, and whether enough is known of them.</summary>
internal sealed class Screening(LimitSettings limits, SizeRange open)
{
    /// <summary>The sizes that the site allows of any technology.</summary>
    public SizeRange Open => open;

    public List<Candidate> Candidates { get; } = [];

    public List<Exclusion> Exclusions { get; } = [];

    /// <param name="technology">With the scenario's changes to its costs.</param>
    /// <param name="boughtPerKwh">The energy that is installed for each kWh of size.</param>
    public void Add(Technology technology, double boughtPerKwh)
    {
        var byMassKwh = limits.MaxMassKg * technology.DensityWhPerKg / 1000 / boughtPerKwh;
        var range = (
            open with
            {
                MaxHours = Math.Min(open.MaxHours, technology.MaxDurationHours ?? open.MaxHours),
                MaxKwh = Math.Min(open.MaxKwh, byMassKwh ?? open.MaxKwh),
            }
        ).Tightened();
        var reasons = Reasons(technology, range).ToList();
        Exclusions.AddRange(reasons.Select(reason => new Exclusion(technology.Name, reason)));
        if (reasons.Count == 0)
            Candidates.Add(new(technology, range));
    }

    private IEnumerable<string> Reasons(Technology technology, SizeRange range)
    {
        if (range.MaxHours < range.MinHours)
            yield return $"discharge too short: it lasts {technology.MaxDurationHours} h, "
                + $"and {range.MinHours} h is needed";
        else if (range.IsEmpty)
            yield return $"too large: the limits allow {range.MaxKwh:G4} kWh of it, "
                + $"less than the smallest size of {range.MinKw * range.MinHours:G4} kWh";
        if (technology.SiteNeed is { } need and not SiteNeed.None && !limits.SiteHas.Contains(need))
            yield return $"unsuitable site: it needs '{SettingKey.NameOf(need)}' in limits.site_has";

        (string Property, bool IsMissing)[] figures =
        [
            (nameof(technology.RoundTripEfficiency), technology.RoundTripEfficiency is null),
            (nameof(technology.PowerCostPerKw), technology.PowerCostPerKw is null),
            (nameof(technology.EnergyCostPerKwh), technology.EnergyCostPerKwh is null),
            (nameof(technology.DensityWhPerKg), technology.DensityWhPerKg is null && limits.MaxMassKg is not null),
        ];
        if (
            figures.Where(figure => figure.IsMissing).Select(figure => SettingKey.NameOf(figure.Property)).ToList() is
            { Count: > 0 } missing
        )
            yield return $"missing data: {string.Join(" and ", missing)}";
    }
}
