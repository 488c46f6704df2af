using StorageEval.Core.Finance;
using StorageEval.Core.Technologies;
using StorageEval.Core.Wear;

namespace StorageEval.Tests.Finance;

public class AppraisalTests
{
    private static readonly Project Plain = new()
    {
        PowerKw = 1,
        EnergyKwh = 2,
        Costs = new CostsAndLife { PowerCostPerKw = 100, EnergyCostPerKwh = 200 },
        Years = 10,
        Revenue = [("energy", 100)],
        DischargedMwh = 0.5,
        ChargingCost = 10,
    };

    [Fact]
    public void Debt_sized_by_coverage_is_capped_at_the_cost_and_leaves_no_rate_of_return()
    {
        var appraisal = new Appraisal(
            Plain,
            new FinanceTerms
            {
                Inflation = 0,
                DownPaymentShare = 0,
                LoanRate = 0.05,
                MinDebtCoverage = 1.3,
            }
        );

        Assert.Equal(594, appraisal.DebtCapacity!.Value, 0.05);
        Assert.Equal(500, appraisal.Loan.Amount);
        Assert.Contains("nothing is invested", Returns.Of(appraisal.Statement.NetCashFlow, 0.1, 0.1).IrrNote);
    }

    [Fact]
    public void A_loan_at_the_discount_rate_changes_no_value_and_is_repaid_in_full()
    {
        var appraisal = new Appraisal(
            Plain,
            new FinanceTerms
            {
                Inflation = 0,
                DiscountRate = 0.1,
                LoanRate = 0.1,
                LoanYears = 6,
            }
        );

        Assert.Equal(114.4567, Discounting.PresentValue(0.1, appraisal.Statement.NetCashFlow), 1e-4);
        Assert.Equal(-35, Amounts(appraisal, "interest")[1], 1e-9);
        Assert.Equal(0, Amounts(appraisal, "loan").Sum(), 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.07)]
    public void At_a_real_rate_inflation_changes_neither_value_nor_levelised_cost(double inflation)
    {
        var terms = new FinanceTerms
        {
            Inflation = inflation,
            DiscountRate = 0.1,
            DiscountRateBasis = RateBasis.Real,
            DownPaymentShare = 1,
        };

        var appraisal = new Appraisal(Plain, terms);

        Assert.Equal(
            114.4567,
            Discounting.PresentValue(terms.NominalDiscountRate, appraisal.Statement.NetCashFlow),
            1e-4
        );
        Assert.Equal(614.4567 / 500, appraisal.Statement.BenefitCostRatio(terms.NominalDiscountRate)!.Value, 1e-6);
        Assert.Equal(
            ((500 / 6.144567) + 10) / 0.5,
            (appraisal.LifeCycleCost + appraisal.ChargingPresentValue!.Value) / appraisal.DiscountedMwh,
            1e-4
        );
    }

    [Fact]
    public void Tax_follows_the_schedule_and_losses_wait_for_income_unless_offset()
    {
        var tax = new TaxTerms
        {
            Rate = 0.2,
            Depreciation = Depreciation.Macrs,
            DepreciationYears = 5,
            CreditShare = 0.3,
        };
        var terms = new FinanceTerms
        {
            Inflation = 0,
            DownPaymentShare = 1,
            Tax = tax,
        };

        // The basis is 500 less half the credit: 425. Taxable income is 15, -36, 18.4, 51.04.
        var carried = new Appraisal(Plain, terms);
        tax.Losses = TaxLosses.Offset;
        var offset = new Appraisal(Plain, terms);

        Assert.Equal(150, Amounts(carried, "tax_credit")[1]);
        Assert.Equal(
            [0, -3, 0, 0, -6.688],
            Amounts(carried, "income_tax")[..5].Select(amount => Math.Round(amount, 9))
        );
        Assert.Equal(
            [0, -3, 7.2, -3.68, -10.208],
            Amounts(offset, "income_tax")[..5].Select(amount => Math.Round(amount, 9))
        );
    }

    [Theory]
    [InlineData(5, 20)]
    [InlineData(7, 20)]
    [InlineData(15, 20)]
    [InlineData(15, 4)]
    public void Depreciation_writes_off_the_whole_basis(int recoveryYears, int projectYears) =>
        Assert.Equal(
            1,
            new TaxTerms
            {
                Depreciation = Depreciation.Macrs,
                DepreciationYears = recoveryYears,
                BonusShare = 0.4,
            }
                .DepreciationShares(projectYears)
                .Sum(),
            1e-12
        );

    [Theory]
    [InlineData("commercial-lithium-ion", 152_385.64)]
    [InlineData("commercial-lead-acid", 121_908.51)]
    public void Life_cycle_cost_has_one_replacement_in_twenty_years(string technology, double cost)
    {
        var project = Plain with
        {
            PowerKw = 80,
            EnergyKwh = 160,
            Years = 20,
            Costs = TechnologyCatalogue.BuiltIn.Find(technology)!,
        };

        Assert.Equal(
            cost,
            new Appraisal(project, new FinanceTerms { Inflation = 0, DiscountRate = 0.1 }).LifeCycleCost,
            0.01
        );
    }

    [Fact]
    public void Residual_value_is_the_unused_share_of_life()
    {
        // The solar array in Wu et al. 2022: 1,075,000 with a life of 20 years, over 13 years at 5%.
        var project = Plain with
        {
            Years = 13,
            Costs = new CostsAndLife { PowerCostPerKw = 1_075_000, PowerLifeYears = 20 },
        };

        Assert.Equal(
            875_467,
            new Appraisal(
                project,
                new FinanceTerms
                {
                    Inflation = 0,
                    DiscountRate = 0.05,
                    ResidualValue = true,
                }
            ).LifeCycleCost,
            0.5
        );
    }

    [Fact]
    public void A_retired_store_buys_no_more_power_equipment()
    {
        var project = Plain with
        {
            Costs = new CostsAndLife
            {
                PowerCostPerKw = 100,
                CalendarLifeYears = 6,
                PowerLifeYears = 3,
            },
        };

        var appraisal = new Appraisal(
            project,
            new FinanceTerms
            {
                Inflation = 0,
                Upkeep = Upkeep.Retire,
                ResidualValue = true,
            }
        );

        Assert.Equal([0, 0, 0, -100, 0, 0, 0, 0, 0, 0, 0], Amounts(appraisal, "replacement"));
        Assert.Equal(0, Amounts(appraisal, "residual_value").Sum());
    }

    [Fact]
    public void The_cost_of_charging_grows_with_the_price_of_energy()
    {
        var terms = new FinanceTerms
        {
            Inflation = 0,
            DiscountRate = 0.1,
            RevenueEscalation = -0.5,
            ServiceEscalation = new() { ["energy"] = 0.1 },
        };

        Assert.Equal(10 * 10, new Appraisal(Plain, terms).ChargingPresentValue!.Value, 1e-9);
    }

    [Fact]
    public void A_loan_of_the_whole_cost_leaves_no_outlay_of_rounding_error()
    {
        // In binary, -0.1 - 0.2 + 0.3 is just below zero.
        var statement = new CashFlowStatement([
            new("a", LineKind.Equipment, [-0.1, 0]),
            new("b", LineKind.Equipment, [-0.2, 0]),
            new("loan", LineKind.Loan, [0.3, 0]),
            new("c", LineKind.Revenue, [0, 1]),
        ]);

        var returns = Returns.Of(statement.NetCashFlow, 0.1, 0.1);

        Assert.Null(returns.Mirr);
        Assert.Contains("nothing is invested", returns.IrrNote);
    }

    private static double[] Amounts(Appraisal appraisal, string line) =>
        appraisal.Statement.Lines.Single(one => one.Name == line).Amounts;
}
