using System.Text.Json.Nodes;
using StorageEval.Core.Emissions;
using StorageEval.Core.Results;

namespace StorageEval.Studies.Common.Emissions;

/// <summary>Puts net emissions in a study's results.</summary>
internal static class EmissionReport
{
    private const string Table = "emissions";

    public static void AddTo(StudyOutcome outcome, IResultTables tables, EmissionAccount account)
    {
        var summary = new JsonObject();
        using var table = tables.Create(Table, "pollutant", "net_kg", "losses_kg", "timing_kg", "kg_per_mwh_delivered");
        foreach (var net in account.Net())
        {
            table.Add(net.Pollutant.Key, net.NetKg, net.LossesKg, net.TimingKg, net.KgPerMwh);
            summary[net.Pollutant.Key] = new JsonObject
            {
                ["net_kg"] = net.NetKg,
                ["losses_kg"] = net.LossesKg,
                ["timing_kg"] = net.TimingKg,
                ["kg_per_mwh_delivered"] = net.KgPerMwh,
            };
            outcome.Figures.Add(
                (
                    $"Net {net.Pollutant.Label}",
                    Math.Abs(net.NetKg) >= 100 ? $"{net.NetKg:+#,0;-#,0} kg" : $"{net.NetKg:+0.0##;-0.0##;0} kg"
                )
            );
        }

        outcome.Summary[Table] = summary;
        outcome.Charts.Add(
            new(
                ChartKind.Table,
                "Net emissions",
                Table,
                "pollutant",
                [
                    new("net_kg", "Net, kg"),
                    new("losses_kg", "From losses, kg"),
                    new("timing_kg", "From timing, kg"),
                    new("kg_per_mwh_delivered", "kg per MWh delivered"),
                ]
            )
            {
                Note =
                    "A positive figure is an increase. Losses are energy charged and not given back; "
                    + "timing is the move between cleaner and dirtier hours.",
            }
        );
        outcome.Assumptions.Add(
            "Net emissions are marginal factors times energy charged less energy discharged. "
                + "The factors do not respond to the storage."
        );
        if (account.CarbonCost is not { } cost)
            return;
        summary["carbon_cost"] = cost;
        outcome.Assumptions.Add("The carbon price steers dispatch, but is no part of the profit.");
    }
}
