using StorageEval.Core.Finance;
using StorageEval.Core.Results;

namespace StorageEval.Studies.TechnologyComparison;

/// <summary>Writes the comparison's tables.</summary>
internal static class ComparisonTables
{
    public static void Write(IResultTables tables, IReadOnlyList<Contender> contenders, IReadOnlyList<Match> matches)
    {
        WriteAssets(tables, contenders);
        using var breakEven = tables.Create(
            "break_even",
            "building",
            "against",
            "cost_per_kwh",
            "price_ratio",
            "capital_cost",
            "capital_ratio"
        );
        foreach (var match in matches)
            breakEven.Add(
                match.Rival.Building,
                match.Rival.Name,
                match.CostPerKwh,
                match.PriceRatio,
                match.CapitalCost,
                match.CapitalRatio
            );

        using var years = tables.Create(
            "years",
            "building",
            "asset",
            "year",
            "mean_capacity",
            "cells_bought",
            "revenue",
            "net_cash_flow"
        );
        foreach (var one in contenders)
        {
            var cells = one.Appraisal.Cells;
            var revenue = one.YearlyRevenue;
            var net = one.Appraisal.Statement.NetCashFlow;
            for (var year = 0; year < net.Length; year++)
                years.Add(
                    one.Building,
                    one.Name,
                    year,
                    year == 0 ? default(Cell) : cells.MeanCapacity[year],
                    cells.Bought[year],
                    year == 0 ? default(Cell) : revenue[year],
                    one.IfPriced(net[year])
                );
        }
    }

    private static void WriteAssets(IResultTables tables, IReadOnlyList<Contender> contenders)
    {
        string[] services = [.. contenders.SelectMany(one => one.Duty.Revenue.Keys).Distinct()];
        using var table = tables.Create(
            "comparison",
            [
                "building",
                "asset",
                "revenue_per_year",
                .. services.Select(FinanceNames.RevenueOf),
                "revenue_fade_share",
                "degradation_cost_per_mwh",
                "equivalent_full_cycles_per_year",
                "cell_life_years",
                "revenue_present_value",
                "capital_cost",
                "cost_present_value",
                "npv",
                "zero_npv_cost_per_kwh",
            ]
        );
        foreach (var one in contenders)
        {
            var duty = one.Duty;
            var appraisal = one.Appraisal;
            table.Add([
                one.Building,
                one.Name,
                duty.TotalRevenue,
                .. services.Select(service => (Cell)duty.Revenue.GetValueOrDefault(service)),
                appraisal.FadeShare,
                duty.WearCostPerMwh,
                duty.EquivalentFullCycles,
                appraisal.Cells.Ageing.LifeYears,
                one.RevenuePresentValue,
                one.IfPriced(appraisal.Project.CapitalCost),
                one.IfPriced(appraisal.LifeCycleCost),
                one.IfPriced(appraisal.Npv),
                one.BreakEvenCost(npv: 0) / one.EnergyKwh,
            ]);
        }
    }
}
