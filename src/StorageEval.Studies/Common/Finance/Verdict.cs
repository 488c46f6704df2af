using StorageEval.Core.Finance;

namespace StorageEval.Studies.Common.Finance;

/// <summary>The measures of one asset, or of several taken together.</summary>
/// <param name="Statement">The owner's cash flows.</param>
/// <param name="Returns">Their measures.</param>
/// <param name="WithoutLoan">The measures had the owner paid cash.</param>
/// <param name="CapitalCost">Before incentives.</param>
/// <param name="Debt">What is borrowed.</param>
/// <param name="BenefitCostRatio">Null if there are no net costs.</param>
/// <param name="Lcos">Per MWh discharged; null if nothing is discharged or the cost of charging is not known.</param>
/// <param name="LcosWithoutCharging">Per MWh discharged; null if nothing is discharged.</param>
internal sealed record Verdict(
    CashFlowStatement Statement,
    Returns Returns,
    Returns WithoutLoan,
    double CapitalCost,
    double Debt,
    double? BenefitCostRatio,
    double? Lcos,
    double? LcosWithoutCharging
)
{
    private const double LeastMwh = 1e-9;

    /// <summary>The names that the summary and the asset table share.</summary>
    public static IReadOnlyList<(string Name, Func<Verdict, double?> Of)> Measures { get; } =
    [
        ("npv", verdict => verdict.Returns.Npv),
        ("irr", verdict => verdict.Returns.Irr),
        ("mirr", verdict => verdict.Returns.Mirr),
        ("payback_years", verdict => verdict.Returns.PaybackYears),
        ("discounted_payback_year", verdict => verdict.Returns.DiscountedPaybackYear),
        ("benefit_cost_ratio", verdict => verdict.BenefitCostRatio),
        ("lcos_per_mwh", verdict => verdict.Lcos),
        ("lcos_without_charging_per_mwh", verdict => verdict.LcosWithoutCharging),
        ("capital_cost", verdict => verdict.CapitalCost),
        ("debt", verdict => verdict.Debt),
        ("npv_without_loan", verdict => verdict.WithoutLoan.Npv),
        ("irr_without_loan", verdict => verdict.WithoutLoan.Irr),
        ("payback_years_without_loan", verdict => verdict.WithoutLoan.PaybackYears),
    ];

    public static Verdict Of(IReadOnlyList<Appraisal> appraisals, FinanceTerms terms)
    {
        var statement = CashFlowStatement.Sum(appraisals.Select(one => one.Statement));
        var lifeCycleCost = appraisals.Sum(one => one.LifeCycleCost);
        var chargingCost = appraisals.Aggregate((double?)0, (sum, one) => sum + one.ChargingPresentValue);
        double? mwh = appraisals.Sum(one => one.DiscountedMwh) is > LeastMwh and var discharged ? discharged : null;
        return new Verdict(
            statement,
            Judge(statement),
            Judge(CashFlowStatement.Sum(appraisals.Select(one => one.WithoutLoan))),
            appraisals.Sum(one => one.Project.CapitalCost),
            appraisals.Sum(one => one.Loan.Amount),
            statement.BenefitCostRatio(terms.NominalDiscountRate),
            (lifeCycleCost + chargingCost) / mwh,
            lifeCycleCost / mwh
        );

        Returns Judge(CashFlowStatement flows) =>
            Returns.Of(flows.NetCashFlow, terms.NominalDiscountRate, terms.ReinvestmentRate);
    }
}
