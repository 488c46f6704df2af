using StorageEval.Core.Results;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>
/// A valuation's tables with rows for every interval. With price scenarios each has a last column that names the
/// scenario.
/// </summary>
internal sealed class IntervalTables(IResultTables tables, ValuationRun run)
{
    private const string Stamp = "interval_start";

    private readonly string[] _stamps = [.. Enumerable.Range(0, run.Timeline.Count).Select(run.Timeline.Stamp)];

    /// <summary>The services whose awards belong to single assets.</summary>
    private List<string> Awarded =>
        [.. run.Input.Settings.Services.Sold.Except([EnergyService.Account, DeferralService.Account])];

    /// <summary>Writes the tables, and returns their charts.</summary>
    public static IEnumerable<ChartSpec> Write(IResultTables tables, ValuationRun run)
    {
        var writer = new IntervalTables(tables, run);
        List<ChartSpec> charts = [.. writer.Dispatch(), .. writer.Connection(), .. writer.Prices()];
        var shown = run.Problem.Scenarios[run.Likeliest].Name;
        return charts.Select(chart =>
            !run.HasScenarios
                ? chart
                : chart with
                {
                    Where = new Dictionary<string, string> { ["scenario"] = shown },
                    Note = $"{chart.Note} Price scenario {shown}.".Trim(),
                }
        );
    }

    /// <summary>
    /// Writes rows in the order of time; <paramref name="rows"/> gives, for a scenario, each row's labels and its
    /// columns by step.
    /// </summary>
    private void Write(
        string name,
        IEnumerable<string> columns,
        Func<int, Schedule, IEnumerable<(string[] Labels, Func<int, double?>[] Values)>> rows
    )
    {
        using var table = tables.Create(
            name,
            [Stamp, .. columns, .. run.HasScenarios ? ["scenario"] : Array.Empty<string>()]
        );
        var sources = run
            .Result.Plan.Schedules.SelectMany(
                (schedule, scenario) =>
                    rows(scenario, schedule)
                        .Select(row => (row.Labels, row.Values, run.Problem.Scenarios[scenario].Name))
            )
            .ToList();
        List<Cell> cells = [];
        for (var step = 0; step < _stamps.Length; step++)
        {
            foreach (var (labels, values, scenario) in sources)
            {
                cells.Clear();
                cells.Add(_stamps[step]);
                Array.ForEach(labels, label => cells.Add(label));
                Array.ForEach(values, value => cells.Add(value(step)));
                if (run.HasScenarios)
                    cells.Add(scenario);
                table.Add([.. cells]);
            }
        }
    }

    private static Func<int, double?> Column(double[] values) => step => values[step];

    private List<ChartSpec> Dispatch()
    {
        string[] replayed = run.Replays is null
            ? []
            : ["planned_score", "replayed_score", "replayed_mw", "replayed_soc_mwh"];
        Write(
            "dispatch",
            ["asset", "day_ahead_mw", "mw", "soc_mwh", .. Awarded.Select(service => $"{service}_mw"), .. replayed],
            (scenario, schedule) =>
                run.Problem.Assets.Select(
                    (asset, store) =>
                        (
                            new[] { asset.Name },
                            (Func<int, double?>[])
                                [
                                    Column(schedule.ScheduledMw(store)),
                                    Column(schedule.NetMw(store)),
                                    Column(schedule.Quantity(Quantities.Soc, store)),
                                    .. Awarded.Select(service => Column(schedule.Quantity(service, store))),
                                    .. run.Replays is null ? [] : ReplayColumns(run.Replays[scenario].Stores[store]),
                                ]
                        )
                )
        );

        var groupBy = run.Problem.Assets.Length > 1 ? "asset" : null;
        ChartColumn[] states = run.Replays is null
            ? [new("soc_mwh", "Stored energy")]
            : [new("soc_mwh", "As planned", IsReference: true), new("replayed_soc_mwh", "As replayed")];
        return run.Problem.Assets.Length == 0
            ? []
            :
            [
                new(
                    ChartKind.Hours,
                    "The mean day",
                    "dispatch",
                    Stamp,
                    [
                        new("mw", "Net discharge", IsReference: Awarded.Count > 0),
                        .. Awarded.Select(service => new ChartColumn($"{service}_mw", service)),
                    ]
                )
                {
                    Unit = "MW",
                    Note = groupBy is null
                        ? "Power and awards by hour of the day."
                        : "Power and awards by hour of the day, for the mean asset.",
                },
                new(ChartKind.HeatMap, "Net discharge by day and hour", "dispatch", Stamp, [new("mw", "Net discharge")])
                {
                    Unit = "MW",
                    Note = groupBy is null ? "" : "For the mean asset.",
                },
                new(ChartKind.Levels, "Stored energy", "dispatch", Stamp, states) { Unit = "MWh", GroupBy = groupBy },
            ];
    }

    private static Func<int, double?>[] ReplayColumns(StoreReplay replay) =>
        [
            step => replay.Steps[step].AwardMw > replay.Dust ? replay.Steps[step].PlannedScore : null,
            step => replay.Steps[step].AwardMw > replay.Dust ? replay.Steps[step].Score : null,
            step => replay.Steps[step].NetMw,
            step => replay.Steps[step].TurnsMwh[^1],
        ];

    private List<ChartSpec> Connection()
    {
        var services = run.Problem.Services;
        List<(ChartColumn Heading, Func<Schedule, double[]> Values)> columns =
        [
            (new("export_mw", "Net export"), run.ExportMw),
        ];
        foreach (var plant in services.OfType<PlantService>())
            columns.AddRange(
                (new("plant_available_mw", "Plant, available", IsReference: true), _ => plant.AvailableMw),
                (new("plant_mw", "Plant, after curtailment"), schedule => schedule.Quantity(PlantService.Output, null))
            );
        foreach (var deferral in services.OfType<DeferralService>())
            columns.AddRange(
                (new("deferral_request_mw", "Deferral requested", IsReference: true), _ => deferral.RequestMw),
                (new("deferral_mw", "Deferral delivered"), schedule => schedule.Quantity(DeferralService.Account, null))
            );
        if (services.OfType<LocalLimitService>().SingleOrDefault()?.UpperMw is { } upperMw)
            columns.Add((new("upper_limit_mw", "Upper limit", IsReference: true), _ => upperMw));
        if (services.OfType<LocalLimitService>().SingleOrDefault()?.LowerMw is { } lowerMw)
            columns.Add((new("lower_limit_mw", "Lower limit", IsReference: true), _ => lowerMw));
        if (columns.Count == 1 && !services.OfType<ConnectionService>().Any())
            return [];

        Write("connection", columns.Select(column => column.Heading.Column), (_, schedule) =>
            [([], [.. columns.Select(column => Column(column.Values(schedule)))])]
        );
        return
        [
            new(
                ChartKind.Hours,
                "The mean day at the connection",
                "connection",
                Stamp,
                [.. columns.Select(column => column.Heading)]
            )
            {
                Unit = "MW",
            },
        ];
    }

    private List<ChartSpec> Prices()
    {
        if (run.Input.Accounts.Priced.Count == 0)
            return [];
        Write("prices", ["market", "node", "price", "baseline_price", "storage_mw"], (scenario, schedule) =>
            from service in run.Problem.Scenarios[scenario].Services
            from market in Markets(service, scenario, schedule)
            select (
                new[] { service.Name, "system" },
                new[] { Column(market.Prices), Column(market.BaselinePrices), Column(market.StorageMw) }
            )
        );
        return
        [
            new(ChartKind.Hours, "Mean prices by hour of the day", "prices", Stamp, [new("price", "Price")])
            {
                Unit = $"{run.Currency} per MW and hour",
                GroupBy = "market",
            },
        ];
    }

    private (double[] Prices, double[] BaselinePrices, double[] StorageMw)[] Markets(
        IServiceInput service,
        int scenario,
        Schedule schedule
    )
    {
        var awardMw = run.Total(store => schedule.Quantity(service.Name, store));
        return service switch
        {
            EnergyInput energy => [(run.EnergyPrices(scenario), energy.Prices, run.Total(schedule.NetMw))],
            ReserveInput reserve => [Awards(reserve.Prices, reserve.PriceImpact)],
            RegulationInput regulation => [Awards(regulation.Prices, regulation.PriceImpact)],
            _ => [],
        };

        (double[], double[], double[]) Awards(double[] prices, double impact) =>
            ([.. prices.Zip(awardMw, (price, mw) => price - impact * mw)], prices, awardMw);
    }
}
