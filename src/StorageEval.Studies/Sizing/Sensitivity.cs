using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Sizing;

/// <summary>A case in which some inputs differ, and every technology is sized afresh.</summary>
internal sealed class Sensitivity : Section
{
    public static Sensitivity Base { get; } = new() { Name = "base" };

    public required string Name { get; set; }

    /// <summary>Multiplies the costs of buying and replacing, and not O&amp;M.</summary>
    [Bounds(0, 1000)]
    public double CapitalCostScale { get; set; } = 1;

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double? RoundTripEfficiency { get; set; }

    [Bounds(-0.1, 1)]
    public double? DiscountRate { get; set; }

    /// <summary>In place of <c>average_days.price_growth</c> or <c>finance.revenue_escalation</c>.</summary>
    [Bounds(-0.9, 1)]
    public double? PriceGrowth { get; set; }

    [Bounds(-0.9, 1)]
    public double? DemandGrowth { get; set; }

    [Bounds(0, 1000)]
    public double PvScale { get; set; } = 1;

    [Bounds(0, 1000)]
    public double LoadScale { get; set; } = 1;

    [Bounds(0, 1e6)]
    public double? CarbonPricePerTonne { get; set; }

    /// <summary>Only cases that agree on these can share their dispatch.</summary>
    internal (double?, double, double, double?) Operation() =>
        (RoundTripEfficiency, PvScale, LoadScale, CarbonPricePerTonne);

    /// <summary>A copy of the technology as it is in this case, with its capital costs scaled once more.</summary>
    internal Technology Change(Technology technology, double costShare = 1)
    {
        var changed = technology.Over<Technology>(null);
        var scale = CapitalCostScale * costShare;
        changed.RoundTripEfficiency = RoundTripEfficiency ?? technology.RoundTripEfficiency;
        changed.PowerCostPerKw *= scale;
        changed.EnergyCostPerKwh *= scale;
        changed.ReplacementCostPerKwh *= scale;
        changed.FixedCost *= scale;
        return changed;
    }

    internal void CheckAgainst(SizingScenario scenario, Findings findings)
    {
        Require(
            nameof(DemandGrowth),
            DemandGrowth is null || scenario.Method == SizingMethod.AverageDays,
            "'method: average-days'"
        );
        Require(nameof(PvScale), PvScale == 1 || scenario.Site?.PvKw is not null, "'site.pv_kw'");
        Require(nameof(LoadScale), LoadScale == 1 || scenario.Site is not null, "'site'");
        Require(
            nameof(CarbonPricePerTonne),
            CarbonPricePerTonne is null || scenario.Emissions is not null,
            "'emissions.co2_kg_per_mwh'"
        );

        void Require(string property, bool isMet, string what)
        {
            if (!isMet)
                findings.Refuse(
                    PlaceOf(property),
                    $"'{SettingKey.NameOf(property)}' needs {what}; add that, or remove the key."
                );
        }
    }
}
