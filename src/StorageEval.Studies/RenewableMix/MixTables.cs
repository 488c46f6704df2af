using StorageEval.Core.Results;
using StorageEval.Core.Time;

namespace StorageEval.Studies.RenewableMix;

/// <summary>The result tables, and the charts that are drawn from them.</summary>
internal static class MixTables
{
    public static void Write(IResultTables tables, List<MixResult> results, MixResult best, Timeline scored)
    {
        using var mixes = tables.Create(
            "mixes",
            ["storage", "target", "target_percent", .. best.Totals.Select(total => total.Name)]
        );
        using var sizes = tables.Create("sizes", "storage", "target", "name", "kind", "mw", "mwh", "net_present_cost");
        foreach (var result in results)
        {
            var store = result.Problem.Store;
            var target = MixResult.Percent(result.Target);
            mixes.Add([
                result.Store,
                target,
                Math.Round(100 * result.Target, 10),
                .. result.Totals.Select(total => (Cell)total.Value),
            ]);
            foreach (var (name, mw, cost) in result.Sources)
                sizes.Add(result.Store, target, name, "source", mw, default, cost);
            if (store != MixStore.None)
                sizes.Add(
                    result.Store,
                    target,
                    result.Store,
                    "storage",
                    result.StorageMw,
                    result.StorageMwh,
                    store.Power.CostAt(result.Mix[^1]) + store.Energy.CostAt(result.Mix[^2])
                );
        }

        using var months = tables.Create(
            "months",
            "month",
            "load_mwh",
            "generated_mwh",
            "direct_mwh",
            "discharged_mwh",
            "backup_mwh",
            "spill_mwh",
            "heat_mwh"
        );
        foreach (var (month, energy, heatMwh) in best.Months)
            months.Add(
                month,
                energy.LoadMwh,
                energy.GeneratedMwh,
                energy.DirectMwh,
                energy.DischargedMwh,
                energy.BackupMwh,
                energy.SpillMwh,
                heatMwh
            );

        using var dispatch = tables.Create(
            "dispatch",
            "interval_start",
            "load_mw",
            "generation_mw",
            "storage_mw",
            "spill_mw",
            "backup_mw",
            "soc_mwh"
        );
        foreach (var (index, step) in MixDispatch.Steps(best.Problem, best.Mix)[^scored.Count..].Index())
            dispatch.Add(
                scored.Stamp(index),
                step.LoadMw,
                step.GenerationMw,
                step.StorageMw,
                step.SpillMw,
                step.BackupMw,
                step.SocMwh
            );
    }

    public static IEnumerable<ChartSpec> Charts(MixResult best, string currency)
    {
        var perMwh = $"{currency}/MWh";
        var with = best.Problem.Store == MixStore.None ? "Without storage." : $"With {best.Store}.";
        Dictionary<string, string> ofStore = new() { ["storage"] = best.Store },
            ofTarget = new() { ["target"] = MixResult.Percent(best.Target) };
        yield return new(
            ChartKind.Lines,
            "Cost of electricity against coverage",
            "mixes",
            "target_percent",
            [new("cost_per_mwh", "Cost")]
        )
        {
            Unit = perMwh,
            XUnit = "% of the time covered",
            GroupBy = "storage",
            Note =
                "The cheapest equipment for each target and kind of storage, with backup and its external cost, "
                + "before any gas credit.",
        };
        yield return new(
            ChartKind.Table,
            $"Kinds of storage at {ofTarget["target"]}",
            "mixes",
            "storage",
            [
                new("net_present_cost", $"Net present cost, {currency}"),
                new("cost_per_mwh", perMwh),
                new("storage_mw", "Storage, MW"),
                new("storage_mwh", "Storage, MWh"),
                new("backup_capacity_mw", "Backup, MW"),
                new("spill_mwh", "Spill, MWh"),
            ]
        )
        {
            Where = ofTarget,
        };
        yield return new(ChartKind.StackedBars, "Capacity against coverage", "sizes", "target", [new("mw", "Capacity")])
        {
            Unit = "MW",
            GroupBy = "name",
            Where = ofStore,
            Note = with,
        };
        yield return new(
            ChartKind.StackedBars,
            "What the cost is made of",
            "mixes",
            "target",
            [
                new("equipment_cost_per_mwh", "Equipment"),
                new("backup_cost_per_mwh", "Backup"),
                new("external_cost_per_mwh", "External cost"),
            ]
        )
        {
            Unit = perMwh,
            Where = ofStore,
            Note = with,
        };
        yield return new(
            ChartKind.StackedBars,
            "Energy by month",
            "months",
            "month",
            [
                new("direct_mwh", "Used directly"),
                new("discharged_mwh", "From storage"),
                new("backup_mwh", "Backup"),
                new("spill_mwh", "Spilled", IsReference: true),
            ]
        )
        {
            Unit = "MWh",
            Note = "For the chosen mix. The first three make up the load.",
        };
        if (best.StorageMwh > 0)
            yield return new(
                ChartKind.HeatMap,
                "Stored energy",
                "dispatch",
                "interval_start",
                [new("soc_mwh", "Stored")]
            )
            {
                Unit = "MWh",
            };
        yield return new(
            ChartKind.HeatMap,
            "When backup runs",
            "dispatch",
            "interval_start",
            [new("backup_mw", "Backup")]
        )
        {
            Unit = "MW",
        };
    }
}
