using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Wear;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.TechnologyComparison;

/// <summary>The keys of <c>study: technology-comparison</c>.</summary>
[Study("technology-comparison")]
internal sealed class ComparisonScenario : StudySettings
{
    private const int MaxBuildings = 2000;
    private const int MaxAssets = 50;

    /// <summary>The tariff and the owner, which all buildings share.</summary>
    public required SiteTermsSettings Site { get; set; }

    public required List<BuildingSettings> Buildings { get; set; }

    /// <summary>Wholesale services, sold on top of lowering the bill.</summary>
    public ServicesSettings Services { get; set; } = new();

    /// <summary>Regulation in the source's form, which needs no signal.</summary>
    public ThroughputRegulationSettings? ThroughputRegulation { get; set; }

    /// <summary>The stores to compare, each alone in each building.</summary>
    public required List<AssetSettings> Assets { get; set; }

    /// <summary>The asset whose break-even price against each of the others is sought; by default the last.</summary>
    public string? Challenger { get; set; }

    /// <summary>
    /// Whether an asset without a degradation cost gets the lowest that lets it reach its calendar life.
    /// </summary>
    public bool TuneWear { get; set; } = true;

    public ComparisonTerms Finance { get; set; } = new();

    public TechnologiesSettings? Technologies { get; set; }

    internal override IStudy Prepare(StudyInputs inputs) => ComparisonInput.Read(this, inputs);

    internal override void Complete(Findings findings)
    {
        if (
            Buildings.Count is 0 or > MaxBuildings
            || Buildings.DistinctBy(building => building.Name).Count() < Buildings.Count
        )
            findings.Refuse(
                PlaceOf(nameof(Buildings)),
                $"give 1 to {MaxBuildings:N0} buildings, each with its own name."
            );
        if (Assets.Count is < 2 or > MaxAssets || Assets.DistinctBy(asset => asset.Name).Count() < Assets.Count)
            findings.Refuse(
                PlaceOf(nameof(Assets)),
                $"give 2 to {MaxAssets} assets to compare, each with its own name."
            );
        else
            CompleteChallenger(findings);
        if ((Services.Plant ?? Services.LocalLimit ?? (Section?)Services.Connection) is { } unsupported)
            findings.Refuse(
                unsupported.Place,
                "a comparison takes only services that are sold; use 'study: valuation' for a plant, "
                    + "a local limit or a connection."
            );
        Site.CheckServices(Services, ThroughputRegulation, findings);
        if (Services.Deferral is { AvoidedCost: not null } or { FindPrice: true })
            findings.Warn(
                "A comparison does not use the deferral's 'avoided_cost' and 'find_price'; 'study: valuation' does."
            );
        if (TuneWear && Finance.Ageing == AgeingRule.Sum)
            findings.Warn(
                "Under 'ageing: sum' every cycle shortens the life, "
                    + "so 'tune_wear' holds a store to half its calendar life or more, and not to all of it."
            );
        foreach (var asset in Assets.Where(asset => asset.Count != 1 || asset.Technology is null))
            findings.Refuse(
                asset.Place,
                $"asset '{asset.Name}': each asset compared needs a 'technology', and takes no 'count'."
            );
    }

    private void CompleteChallenger(Findings findings)
    {
        Challenger ??= Assets[^1].Name;
        if (Assets.Exists(asset => asset.Name == Challenger))
            return;
        var names = string.Join(", ", Assets.Select(asset => asset.Name));
        findings.Refuse(
            PlaceOf(nameof(Challenger)),
            $"no asset is named {Spelling.Quote(Challenger)}; expected one of: {names}."
        );
    }
}

internal sealed class BuildingSettings : Section
{
    public required string Name { get; set; }

    public required SeriesSettings LoadKw { get; set; }

    public SeriesSettings? PvKw { get; set; }

    /// <summary>Scales the solar output to this share of the building's energy.</summary>
    [Bounds(0, 10)]
    public double? SolarShare { get; set; }

    internal override void Complete(Findings findings)
    {
        if (SolarShare is not null && PvKw is null)
            findings.Refuse(PlaceOf(nameof(SolarShare)), "'solar_share' scales 'pv_kw'; give that too, or remove it.");
    }
}

/// <summary>
/// The usual finance keys, with the defaults of Fisher 2017: twenty years at 10%, in constant money and paid in cash.
/// </summary>
internal sealed class ComparisonTerms : FinanceTerms
{
    public ComparisonTerms() => (ProjectYears, DiscountRate, Inflation, DownPaymentShare) = (20, 0.1, 0, 1);
}
