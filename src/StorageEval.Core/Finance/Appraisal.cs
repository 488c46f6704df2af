using StorageEval.Core.Wear;

namespace StorageEval.Core.Finance;

/// <summary>Carries a year of operation through a project's life: wear, costs, loan and tax.</summary>
internal sealed class Appraisal
{
    private readonly FinanceTerms _terms;

    public Appraisal(Project project, FinanceTerms terms)
    {
        Project = project;
        _terms = terms;
        Cells = LifePlan.Of(
            project.Costs.AgeingAt(project.EquivalentFullCycles, terms.Ageing),
            terms.Upkeep,
            project.Years
        );
        var retiredAt = terms.Upkeep == Upkeep.Retire ? Cells.Ageing.LifeYears : null;
        PowerEquipment = LifePlan.Of(
            new Ageing(1 / project.Costs.PowerLifeYears ?? 0, 1),
            Upkeep.Replace,
            project.Years,
            retiredAt
        );

        var beforeFinance = new CashFlowStatement([.. RevenueLines(), .. CostLines()]);
        var operatingIncome = beforeFinance.Total(kind => kind is LineKind.Revenue or LineKind.Operation);
        Loan = SizeLoan(operatingIncome[1..]);
        Statement = Financed(beforeFinance, Loan);
        WithoutLoan = Financed(beforeFinance, Loan with { Amount = 0 });
    }

    public Project Project { get; }

    public LifePlan Cells { get; }

    public LifePlan PowerEquipment { get; }

    public Loan Loan { get; }

    /// <summary>What the debt coverage alone would allow to be borrowed, if the terms ask for one.</summary>
    public double? DebtCapacity { get; private set; }

    public CashFlowStatement Statement { get; }

    /// <summary>The same project paid for in cash.</summary>
    public CashFlowStatement WithoutLoan { get; }

    public double FadeShare => _terms.RevenueFadeShare ?? Project.RevenueFadeShare;

    public double Npv => PresentValue(Statement.NetCashFlow);

    /// <summary>The present value of all costs before support, loan and tax, and without charging.</summary>
    public double LifeCycleCost =>
        -PresentValue(Statement.Total(kind => kind is LineKind.Equipment or LineKind.Operation));

    /// <summary>Charging grows in cost with the revenue that it is netted in.</summary>
    public double? ChargingPresentValue
    {
        get
        {
            if (Project.ChargingCost is not { } cost)
                return null;
            var escalation = _terms.EscalationOf(Project.Revenue[0].Service);
            return cost * PresentValue(Yearly(year => Output(year) * Growth(escalation, year)));
        }
    }

    /// <summary>Energy discounted at the real rate, so that a cost divided by it is in the money of year 0.</summary>
    public double DiscountedMwh => Project.DischargedMwh * PresentValue(Yearly(year => Output(year) * Growth(0, year)));

    private double Incentive => Math.Min(Project.CapitalCost, _terms.IncentivePerKwh * Project.EnergyKwh);

    private double NetCost => Project.CapitalCost - Incentive;

    private IEnumerable<StatementLine> RevenueLines() =>
        Project.Revenue.Select(revenue =>
            Line(FinanceNames.RevenueOf(revenue.Service), LineKind.Revenue, year =>
                revenue.Amount * Output(year) * Growth(_terms.EscalationOf(revenue.Service), year)
            )
        );

    private IEnumerable<StatementLine> CostLines()
    {
        var end = Project.Years;
        var unusedValue =
            (Cells.UnusedShare * Project.ReplacementCost) + (PowerEquipment.UnusedShare * Project.PowerCost);
        yield return Line("capital", LineKind.Equipment, year => year == 0 ? -Project.CapitalCost : 0);
        yield return Line("fixed_om", LineKind.Operation, year =>
            -Project.FixedOm * Cells.InService[year] * Growth(_terms.OmEscalation, year)
        );
        yield return Line("variable_om", LineKind.Operation, year =>
            -Project.VariableOm * Output(year) * Growth(_terms.OmEscalation, year)
        );
        yield return Line("replacement", LineKind.Equipment, year =>
            -((Cells.Bought[year] * Project.ReplacementCost) + (PowerEquipment.Bought[year] * Project.PowerCost))
            * Growth(_terms.ReplacementEscalation, year)
        );
        yield return Line("disposal", LineKind.Equipment, year =>
            year == end ? -_terms.DisposalCostPerKwh * Project.EnergyKwh * Growth(0, year) : 0
        );
        yield return Line("residual_value", LineKind.Equipment, year =>
            year == end && _terms.ResidualValue ? unusedValue * Growth(_terms.ReplacementEscalation, year) : 0
        );
    }

    private Loan SizeLoan(double[] operatingIncome)
    {
        var years = _terms.LoanYears ?? Project.Years;
        var wanted = (1 - _terms.DownPaymentShare) * NetCost;
        DebtCapacity = _terms.MinDebtCoverage is { } coverage
            ? Loan.Capacity(operatingIncome, coverage, _terms.LoanRate, years)
            : null;
        return new Loan(Math.Min(wanted, DebtCapacity ?? wanted), _terms.LoanRate, years);
    }

    private CashFlowStatement Financed(CashFlowStatement beforeFinance, Loan loan)
    {
        var tax = _terms.Tax;
        var credit = tax.CreditShare * NetCost;
        var basis = NetCost - (tax.CreditBasisReduction * credit);
        var income = beforeFinance.NetCashFlow;
        var writtenOff = tax.DepreciationShares(Project.Years);
        var taxableIncome = Yearly(year =>
            year == 0 ? 0 : income[year] - loan.InterestIn(year) - (basis * writtenOff[year])
        );
        double[] due = [.. tax.Due(taxableIncome)];
        return new CashFlowStatement([
            .. beforeFinance.Lines,
            Line("incentive", LineKind.Support, year => year == 0 ? Incentive : 0),
            Line("tax_credit", LineKind.Support, year => year == 1 ? credit : 0),
            Line("loan", LineKind.Loan, year => year == 0 ? loan.Amount : -loan.RepaymentIn(year)),
            Line("interest", LineKind.Loan, year => -loan.InterestIn(year)),
            Line("income_tax", LineKind.Tax, year => -due[year]),
        ]);
    }

    /// <summary>A year's operation as a share of the new store's.</summary>
    private double Output(int year) =>
        (FadeShare * Cells.MeanCapacity[year]) + ((1 - FadeShare) * Cells.InService[year]);

    private double Growth(double escalation, int year) => Math.Pow((1 + _terms.Inflation) * (1 + escalation), year);

    private double PresentValue(double[] flows) => Discounting.PresentValue(_terms.NominalDiscountRate, flows);

    // Adding zero turns -0 into 0.
    private StatementLine Line(string name, LineKind kind, Func<int, double> amount) =>
        new(name, kind, Yearly(year => amount(year) + 0.0));

    private double[] Yearly(Func<int, double> amount) => [.. Enumerable.Range(0, Project.Years + 1).Select(amount)];
}
