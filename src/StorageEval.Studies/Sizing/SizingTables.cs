using StorageEval.Core.Results;

namespace StorageEval.Studies.Sizing;

/// <summary>Writes a sizing study's tables.</summary>
internal static class SizingTables
{
    public const string Sizes = "sizes";
    public const string Screened = "screened";
    public const string Compared = "compared";
    public const string Curve = "npv_curve";
    public const string CashFlow = "cash_flow";
    public const string Days = "average_days";
    public const string Dispatch = "dispatch";

    public static void Write(IResultTables tables, SizingInput input, SizingResult result)
    {
        WriteSizes(tables, result);
        using (var table = tables.Create(Screened, "technology", "reason"))
            result.Exclusions.ForEach(exclusion => table.Add(exclusion.Technology, exclusion.Reason));
        using (var table = tables.Create(Curve, "technology", "energy_kwh", "npv"))
        {
            foreach (var sized in result.Ranked.Where(sized => sized.Best.Npv > 0))
                Array.ForEach(sized.Curve, point => table.Add(sized.Technology, point.EnergyKwh, point.Npv));
        }

        WriteCashFlows(tables, result);
        if (input.Scenario.Compare.Count > 0)
            WriteCompared(tables, result);
        if (input.Work is AverageDaySizing sizing)
            WriteDays(tables, sizing.Days);
        if (result.Winner is { Dispatch: { } dispatch } winner)
        {
            using var table = tables.Create(Dispatch, "interval_start", "asset", "mw", "soc_mwh");
            for (var step = 0; step < dispatch.NetMw.Length; step++)
                table.Add(input.Timeline.Stamp(step), winner.Technology, dispatch.NetMw[step], dispatch.SocMwh[step]);
        }
    }

    private static void WriteSizes(IResultTables tables, SizingResult result)
    {
        using var table = tables.Create(
            Sizes,
            "case",
            "rank",
            "technology",
            "build",
            "power_kw",
            "energy_kwh",
            "npv",
            "candidate_power_kw",
            "candidate_energy_kwh",
            "candidate_npv",
            "reserve_kwh",
            "capital_cost",
            "discharged_kwh_per_year",
            "avoided_co2_tonnes_per_year",
            "break_even_energy_kwh",
            "break_even_cost_share",
            "break_even_cost_per_kwh",
            "gap"
        );
        foreach (var (index, sized) in result.Cases.SelectMany(one => one.Ranked.Index()))
        {
            var best = sized.Best;
            var size = sized.Best.Size;
            var built = sized.Builds ? sized.Best.Size : default;
            table.Add(
                sized.Case,
                index + 1,
                sized.Technology,
                sized.Builds ? "yes" : "no",
                built.PowerKw,
                built.EnergyKwh,
                sized.Builds ? best.Npv : 0,
                size.PowerKw,
                size.EnergyKwh,
                best.Npv,
                size.ReserveKwh,
                best.CapitalCost,
                best.DischargedKwhPerYear,
                best.AvoidedTonnesPerYear,
                sized.BreakEvenKwh,
                sized.BreakEvenCostShare,
                sized.BreakEvenCostShare * best.CapitalCost / size.EnergyKwh,
                sized.Gap
            );
        }
    }

    private static void WriteCashFlows(IResultTables tables, SizingResult result)
    {
        using var table = tables.Create(CashFlow, "technology", "line", "year", "present_value");
        foreach (var sized in result.Ranked)
        {
            foreach (var line in sized.Best.Lines.Where(line => line.ByYear.Any(amount => amount != 0)))
            {
                for (var year = 0; year < line.ByYear.Length; year++)
                    table.Add(sized.Technology, line.Name, year, line.ByYear[year]);
            }
        }
    }

    private static void WriteCompared(IResultTables tables, SizingResult result)
    {
        using var table = tables.Create(
            Compared,
            "case",
            "technology",
            "power_kw",
            "energy_kwh",
            "npv",
            "revenue",
            "cost",
            "capital_cost",
            "discharged_kwh_per_year",
            "avoided_co2_tonnes_per_year"
        );
        foreach (var sized in result.All)
        {
            foreach (var one in sized.Compared)
                table.Add(
                    sized.Case,
                    sized.Technology,
                    one.Size.PowerKw,
                    one.Size.EnergyKwh,
                    one.Npv,
                    one.Revenue,
                    one.Revenue - one.Npv,
                    one.CapitalCost,
                    one.DischargedKwhPerYear,
                    one.AvoidedTonnesPerYear
                );
        }
    }

    private static void WriteDays(IResultTables tables, AverageDay[] days)
    {
        using var table = tables.Create(
            Days,
            "month",
            "day_type",
            "load_kwh",
            "pv_kwh",
            "surplus_kwh",
            "rate_per_kwh",
            "credit_per_kwh",
            "other_rate_per_kwh"
        );
        foreach (var day in days)
        {
            var surplusKwh = day.NetGenerationKw(1, 1).Sum(kw => Math.Max(0, kw));
            table.Add(
                day.Month,
                day.IsWeekend ? "weekend" : "weekday",
                day.LoadKw.Sum(),
                day.PvKw.Sum(),
                surplusKwh,
                day.RatePerKwh,
                day.CreditPerKwh,
                day.OtherRatePerKwh
            );
        }
    }
}
