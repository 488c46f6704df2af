using StorageEval.Core.Finance;
using StorageEval.Studies.Common.Finance;

namespace StorageEval.Studies.TechnologyComparison;

/// <summary>One store's life in one building.</summary>
internal sealed class Contender(string building, FinancedAsset candidate, Duty duty, FinanceTerms terms)
{
    public string Building => building;

    public string Name => candidate.Asset.Name;

    public Duty Duty => duty;

    public Appraisal Appraisal { get; } =
        new(
            new Project
            {
                PowerKw = candidate.PowerKw,
                EnergyKwh = candidate.EnergyKwh,
                Costs = candidate.Costs,
                Years = terms.ProjectYears!.Value,
                Revenue = [.. duty.Revenue.Select(account => (account.Key, account.Value))],
                DischargedMwh = duty.DischargedMwh,
                EquivalentFullCycles = duty.EquivalentFullCycles,
                RevenueFadeShare = duty.RevenueFadeShare,
            },
            terms
        );

    public double EnergyKwh => candidate.EnergyKwh;

    public double[] YearlyRevenue => Appraisal.Statement.Total(kind => kind == LineKind.Revenue);

    public double RevenuePresentValue => Discounting.PresentValue(terms.NominalDiscountRate, YearlyRevenue);

    /// <summary>A figure that needs the store's price; null if it has none.</summary>
    public double? IfPriced(double figure) => candidate.Costs.EnergyCostPerKwh is null ? null : figure;

    /// <summary>The capital cost at which it would be worth this much.</summary>
    public double? BreakEvenCost(double npv) => BreakEven.CapitalCost(Appraisal.Project, terms, npv);
}

/// <summary>The challenger against one other store in one building.</summary>
internal sealed class Match(Contender challenger, Contender rival)
{
    public Contender Rival => rival;

    public double? CapitalCost { get; } = challenger.BreakEvenCost(rival.Appraisal.Npv);

    public double? CostPerKwh => CapitalCost / challenger.EnergyKwh;

    /// <summary>Above 1, the challenger may cost more in all than its rival.</summary>
    public double? CapitalRatio => rival.Appraisal.Project.CapitalCost is > 0 and var cost ? CapitalCost / cost : null;

    /// <summary>Above 1, it may cost more for each kWh.</summary>
    public double? PriceRatio => CapitalRatio * rival.EnergyKwh / challenger.EnergyKwh;
}
