using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;

namespace StorageEval.Studies.Microgrid;

/// <summary>A microgrid's own tables, and the charts drawn from them.</summary>
internal static class MicrogridTables
{
    private const string Values = "values";
    private const string Present = "present_values";
    private const string Front = "front";
    private const string Survival = "survivability";
    private const string Dispatch = "dispatch";

    public static void Write(IResultTables tables, MicrogridInput input, MicrogridResult result)
    {
        using (var table = tables.Create(Values, "service", "party", "from_pv", "from_flexibility", "value"))
            Array.ForEach(result.Values, value =>
                table.Add(
                    value.Service,
                    SettingKey.NameOf(value.Party),
                    value.FromPv,
                    value.FromFlexibility,
                    value.Amount
                )
            );
        if (result.PresentValues is { } present)
        {
            using var table = tables.Create(Present, "line", "utility", "customer", "total");
            foreach (var line in present.Services.Concat(present.Costs))
                table.Add(line.Name, line.Utility, line.Customer, line.Total);
        }

        if (result.Front.Length > 0)
        {
            using var table = tables.Create(Front, "point", "utility_value", "customer_value");
            Array.ForEach(result.Front, point => table.Add(point.Name, point.Utility, point.Customer));
        }

        using (
            var table = tables.Create(
                Survival,
                "season",
                "starting_charge",
                "served_share",
                "hours",
                "outages",
                "survivability",
                "low",
                "high"
            )
        )
            result.Survival.ForEach(row =>
                table.Add(
                    row.Season,
                    row.StartingCharge,
                    row.ServedShare,
                    row.Hours,
                    row.Survived.Trials,
                    row.Survived.Share,
                    row.Survived.Low,
                    row.Survived.High
                )
            );
        WriteDispatch(tables, input, result);
    }

    public static IEnumerable<ChartSpec> Charts(MicrogridScenario scenario)
    {
        var currency = scenario.Currency;
        yield return new(
            ChartKind.StackedBars,
            "Value by service",
            Values,
            "service",
            [new("from_pv", "PV"), new("from_flexibility", "Batteries and buildings")]
        )
        {
            Unit = currency,
            Note =
                "Over the period. Capacity, arbitrage and ancillary services are the utility's; "
                + "charges saved and demand response are the customer's.",
        };
        if (scenario.PresentValue is not null)
        {
            ChartColumn[] parties = [new("utility", "Utility"), new("customer", "Customer")];
            yield return new(ChartKind.Bars, "Present values by party", Present, "line", parties)
            {
                Unit = currency,
                Note = "Costs are negative.",
            };
            yield return new(
                ChartKind.Table,
                "Present values line by line",
                Present,
                "line",
                [.. parties, new("total", "Together")]
            );
        }

        if (scenario.Utility is not null)
        {
            yield return new(
                ChartKind.Points,
                "Trade-off between utility and customer",
                Front,
                "customer_value",
                [new("utility_value", "Utility")]
            )
            {
                GroupBy = "point",
                XUnit = $"Customer's value, {currency}",
                Unit = $"Utility's value, {currency}",
                Note =
                    "Each point is one dispatch of the whole period. Values are before costs, "
                    + "and before the utility's lost revenue.",
            };
        }

        foreach (var chart in SurvivalCharts(scenario.Outages))
            yield return chart;
        yield return new(
            ChartKind.Hours,
            "Mean power by hour of the day",
            Dispatch,
            "interval_start",
            [new("mw", "Power")]
        )
        {
            GroupBy = "asset",
            Unit = "MW",
            Note = "Positive when discharging or shedding.",
        };
    }

    private static IEnumerable<ChartSpec> SurvivalCharts(OutageSettings outages)
    {
        var charge = outages.StartingCharges[0];
        var share = outages.ServedShares[0];
        Dictionary<string, string> first = new()
        {
            ["season"] = OutageSettings.WholeYear,
            ["starting_charge"] = charge,
            ["served_share"] = $"{share}",
        };
        yield return By("starting_charge", "Survivability by starting charge", $"Serving {share:0.#%} of the load.");
        yield return By(
            "season",
            "Survivability by season",
            $"Starting charge: {charge}. Serving {share:0.#%} of the load."
        );
        if (outages.ServedShares.Count > 1)
            yield return By("served_share", "Survivability by the share of load served", $"Starting charge: {charge}.");
        ChartColumn[] columns =
        [
            new("season", "Season"),
            new("survivability", "Survivability"),
            new("low", "Low"),
            new("high", "High"),
        ];
        yield return new(ChartKind.Table, "Survivability with its 95% confidence interval", Survival, "hours", columns)
        {
            Where = Except("season"),
            Note = $"Starting charge: {charge}. Serving {share:0.#%} of the load.",
        };

        Dictionary<string, string> Except(string column) => first.Where(filter => filter.Key != column).ToDictionary();

        ChartSpec By(string column, string title, string note) =>
            new(ChartKind.Lines, title, Survival, "hours", [new("survivability", "Survivability")])
            {
                GroupBy = column,
                Where = Except(column),
                Note = note,
                XUnit = "Length of outage, hours",
                Unit = "Share survived",
            };
    }

    private static void WriteDispatch(IResultTables tables, MicrogridInput input, MicrogridResult result)
    {
        var schedule = result.Schedule;
        (string Name, double[] Mw, double[] Mwh)[] units =
        [
            .. input.Dispatch.Assets.Select(
                (asset, store) => (asset.Name, schedule.NetMw(store), schedule.Quantity(Quantities.Soc, store))
            ),
            .. input.Dispatch.Buildings.Select(building =>
                (
                    building.Name,
                    schedule.Quantity(BuildingService.ShedOf(building), null),
                    schedule.Quantity(BuildingService.StoredIn(building), null)
                )
            ),
        ];
        using var table = tables.Create(Dispatch, "interval_start", "asset", "mw", "soc_mwh");
        for (var step = 0; step < schedule.Steps; step++)
        {
            var stamp = input.Timeline.Stamp(step);
            foreach (var (name, mw, mwh) in units)
                table.Add(stamp, name, mw[step], mwh[step]);
        }
    }
}
