using StorageEval.Core.Finance;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common.Finance;

/// <summary>Writes the appraisal's tables.</summary>
internal static class FinanceTables
{
    public static void Write(IResultTables tables, FinanceTerms terms, AppraisedAsset[] assets, Verdict total)
    {
        WriteAssets(tables, terms, assets);
        WriteStatements(tables, terms, assets);
        WriteCashFlow(tables, terms, total.Statement);
        WriteSchedules(tables, terms, assets);
        using var inputs = tables.Create(FinanceNames.Inputs, "asset", "input", "value");
        foreach (var (name, value) in SharedInputs(terms))
            inputs.Add("", name, value);
        foreach (var asset in assets)
        {
            foreach (var (name, value) in OwnInputs(asset))
                inputs.Add(asset.Name, name, value);
        }
    }

    private static void WriteAssets(IResultTables tables, FinanceTerms terms, AppraisedAsset[] assets)
    {
        using var table = tables.Create(
            FinanceNames.Assets,
            [
                "asset",
                "technology",
                .. Verdict.Measures.Select(measure => measure.Name),
                "equivalent_full_cycles_per_year",
                "cell_life_years",
                "irr_note",
            ]
        );
        foreach (var (financed, _, appraisal) in assets)
        {
            var verdict = Verdict.Of([appraisal], terms);
            table.Add([
                financed.Asset.Name,
                financed.Technology?.Name,
                .. Verdict.Measures.Select(measure => (Cell)measure.Of(verdict)),
                appraisal.Project.EquivalentFullCycles,
                appraisal.Cells.Ageing.LifeYears,
                verdict.Returns.IrrNote,
            ]);
        }
    }

    private static void WriteStatements(IResultTables tables, FinanceTerms terms, AppraisedAsset[] assets)
    {
        using var table = tables.Create(
            FinanceNames.Statement,
            [
                "asset",
                "line",
                "present_value",
                .. Enumerable.Range(0, terms.ProjectYears!.Value + 1).Select(year => $"year_{year}"),
            ]
        );
        foreach (var asset in assets)
        {
            var statement = asset.Appraisal.Statement;
            foreach (
                var (line, amounts) in statement
                    .Lines.Select(line => (line.Name, line.Amounts))
                    .Append(("net_cash_flow", statement.NetCashFlow))
            )
                table.Add([
                    asset.Name,
                    line,
                    Discounting.PresentValue(terms.NominalDiscountRate, amounts),
                    .. amounts.Select(amount => (Cell)amount),
                ]);
        }
    }

    private static void WriteCashFlow(IResultTables tables, FinanceTerms terms, CashFlowStatement statement)
    {
        var kinds = Enum.GetValues<LineKind>();
        using var table = tables.Create(
            FinanceNames.CashFlow,
            [
                "year",
                .. kinds.Select(kind => SettingKey.NameOf(kind)),
                "net_cash_flow",
                "cumulative",
                "cumulative_present_value",
            ]
        );
        double[][] byKind = [.. kinds.Select(wanted => statement.Total(kind => kind == wanted))];
        var net = statement.NetCashFlow;
        for (var year = 0; year < net.Length; year++)
        {
            var soFar = net[..(year + 1)];
            table.Add([
                year,
                .. byKind.Select(amounts => (Cell)amounts[year]),
                net[year],
                soFar.Sum(),
                Discounting.PresentValue(terms.NominalDiscountRate, soFar),
            ]);
        }
    }

    private static void WriteSchedules(IResultTables tables, FinanceTerms terms, AppraisedAsset[] assets)
    {
        using var table = tables.Create(FinanceNames.Schedule, ["asset", "year", .. FinanceNames.ScheduleColumns]);
        var writtenOff = terms.Tax.DepreciationShares(terms.ProjectYears!.Value);
        foreach (var asset in assets)
        {
            var cells = asset.Appraisal.Cells;
            var power = asset.Appraisal.PowerEquipment;
            for (var year = 1; year < writtenOff.Length; year++)
                table.Add(
                    asset.Name,
                    year,
                    cells.MeanCapacity[year],
                    cells.InService[year],
                    cells.Bought[year],
                    power.Bought[year],
                    writtenOff[year]
                );
        }
    }

    private static (string, double)[] SharedInputs(FinanceTerms terms) =>
        [
            ("discount_rate", terms.DiscountRate),
            ("discount_rate_is_real", terms.DiscountRateBasis == RateBasis.Real ? 1 : 0),
            ("inflation", terms.Inflation),
            ("reinvestment_rate", terms.ReinvestmentRate),
            ("revenue_escalation", terms.RevenueEscalation),
            .. terms.ServiceEscalation?.Select(service =>
                (FinanceNames.EscalationOf(FinanceNames.RevenueOf(service.Key)), service.Value)
            )
                ?? [],
            ("om_escalation", terms.OmEscalation),
            ("replacement_escalation", terms.ReplacementEscalation),
            ("revenue_fade_share", terms.RevenueFadeShare!.Value),
            ("incentive_per_kwh", terms.IncentivePerKwh),
            ("disposal_cost_per_kwh", terms.DisposalCostPerKwh),
            ("credits_residual_value", terms.ResidualValue ? 1 : 0),
            ("down_payment_share", terms.DownPaymentShare),
            ("loan_rate", terms.LoanRate),
            ("loan_years", terms.LoanYears ?? terms.ProjectYears!.Value),
            ("min_debt_coverage", terms.MinDebtCoverage ?? 0),
            ("tax_rate", terms.Tax.Rate),
            ("tax_losses_are_offset", terms.Tax.Losses == TaxLosses.Offset ? 1 : 0),
            ("credit_share", terms.Tax.CreditShare),
            ("credit_basis_reduction", terms.Tax.CreditBasisReduction),
        ];

    private static (string, double?)[] OwnInputs(AppraisedAsset asset)
    {
        var project = asset.Appraisal.Project;
        var costs = asset.Financed.Costs;
        return
        [
            ("power_kw", project.PowerKw),
            ("energy_kwh", project.EnergyKwh),
            ("power_cost_per_kw", costs.PowerCostPerKw ?? 0),
            ("energy_cost_per_kwh", costs.EnergyCostPerKwh ?? 0),
            ("fixed_cost", costs.FixedCost ?? 0),
            ("fixed_om_per_kw_year", costs.FixedOmPerKwYear ?? 0),
            ("fixed_om_per_kwh_year", costs.FixedOmPerKwhYear ?? 0),
            ("variable_om_per_mwh", costs.VariableOmPerMwh ?? 0),
            ("replacement_cost_per_kwh", costs.ReplacementCostPerKwh),
            ("unused_cell_life", asset.Appraisal.Cells.UnusedShare),
            ("unused_power_life", asset.Appraisal.PowerEquipment.UnusedShare),
            ("years_simulated", asset.Book.Years),
        ];
    }
}
