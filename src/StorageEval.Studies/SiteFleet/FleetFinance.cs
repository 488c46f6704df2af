using StorageEval.Core.Assets;
using StorageEval.Core.Finance;
using StorageEval.Core.Technologies;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>One site's store, its money over the period, and its measures.</summary>
internal sealed record SiteVerdict
{
    public required string Name { get; init; }

    public required double PowerKw { get; init; }

    public required double EnergyKwh { get; init; }

    public required double BillWithout { get; init; }

    public required double BillWith { get; init; }

    public required double MarketRevenue { get; init; }

    /// <summary>
    /// Bill saving and market revenue. The degradation cost only steers dispatch, since the capital is charged.
    /// </summary>
    public required double RevenuePerYear { get; init; }

    public required double CyclesPerYear { get; init; }

    public required double CapitalCost { get; init; }

    public required double Npv { get; init; }

    public required double? BenefitCostRatio { get; init; }

    /// <summary>Capital over the first year's revenue less upkeep; null if that is not positive.</summary>
    public required double? SimplePaybackYears { get; init; }

    public double RevenuePerKwhYear => RevenuePerYear / EnergyKwh;

    public bool IsViable => Npv >= 0;
}

/// <summary>Appraises each site's store as a project of its own.</summary>
internal sealed class FleetFinance(FinanceTerms terms, CostsAndLife costs, MeterSet meters)
{
    public const string Market = "market";

    // A saving smaller than this share of the capital is the solver's rounding.
    private const double Dust = 1e-9;

    public string Assumption =>
        $"A site is viable if its NPV over {terms.ProjectYears} years is not negative, "
        + $"at a {terms.NominalDiscountRate:0.##%} nominal discount rate, {terms.Inflation:0.##%} inflation "
        + (
            terms.DownPaymentShare < 1
                ? $"and a loan for {1 - terms.DownPaymentShare:0.##%} of the cost at {terms.LoanRate:0.##%}."
                : "and no loan."
        );

    /// <summary>A store that earns nothing, for its costs.</summary>
    public Project Unused(double powerKw, double energyKwh) =>
        new()
        {
            PowerKw = powerKw,
            EnergyKwh = energyKwh,
            Costs = costs,
            Years = terms.ProjectYears!.Value,
            Revenue = [],
        };

    public SiteVerdict Judge(StorageAsset asset, SiteTotals totals)
    {
        var project = Unused(1000 * asset.DischargeMw, 1000 * asset.EnergyMwh) with
        {
            Revenue =
            [
                (SiteResult.SavingAccount, (totals.BillWithout - totals.BillWith) / meters.Years),
                (Market, totals.MarketRevenue / meters.Years),
            ],
            DischargedMwh = totals.DischargeMw.Sum() * meters.Timeline.StepHours / meters.Years,
            EquivalentFullCycles = totals.EquivalentFullCycles / meters.Years,
        };
        var verdict = Verdict.Of([new Appraisal(project, terms)], terms);
        var revenue = project.Revenue.Sum(line => line.Amount);
        var income = revenue - project.FixedOm - project.VariableOm;
        return new SiteVerdict
        {
            Name = asset.Name,
            PowerKw = project.PowerKw,
            EnergyKwh = project.EnergyKwh,
            BillWithout = totals.BillWithout,
            BillWith = totals.BillWith,
            MarketRevenue = totals.MarketRevenue,
            RevenuePerYear = revenue,
            CyclesPerYear = project.DischargedMwh / asset.EnergyMwh,
            CapitalCost = project.CapitalCost,
            Npv = verdict.Returns.Npv,
            BenefitCostRatio = verdict.BenefitCostRatio,
            SimplePaybackYears = income > Dust * project.CapitalCost ? project.CapitalCost / income : null,
        };
    }
}
