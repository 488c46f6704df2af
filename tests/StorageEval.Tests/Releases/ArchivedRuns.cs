namespace StorageEval.Tests.Releases;

/// <summary>A run that an archive holds both interrupted and finished.</summary>
/// <param name="Name">Of its scenario file and its folders.</param>
/// <param name="Yaml">Its scenario.</param>
/// <param name="Saved">The folder of the run store that must hold something before it is interrupted.</param>
/// <param name="Share">How much of its work it must have passed by then.</param>
internal sealed record ArchivedRun(string Name, string Yaml, string Saved, double Share = 0);

/// <summary>Small scenarios for every study that saves, which between them read every kind of input.</summary>
internal static class ArchivedRuns
{
    /// <summary>Holds the bundled grid's files, but with fewer units, which are quicker to commit.</summary>
    public const string GridFolder = "grid-files";

    public const string States = "states";
    public const string Solved = "solved";

    private const string Prices = "{values: [20, 60, 5, 90, 30, 25, 70, 40, 10, 15, 80, 55, 35, 65, 5, 45], step: 6h}";
    private const string Load = "{values: [90, 85, 150, 255, 275, 300, 220, 110], step: 3h, repeat: true}";
    private const string Sun = "{values: [0, 0, 60, 280, 295, 85, 0, 0], step: 3h, repeat: true}";
    private const string Tariff = "{energy: [{hours: 15-21, price_per_kwh: 0.28}, 0.1], demand: 18, demand_window: 1h}";
    private const string Meters = "{file: meters.csv, start: 2025-01-01, step: 1h, repeat: true}";
    private const string FourDays = "timezone: America/Chicago\nperiod: {from: 2025-01-01, to: 2025-01-04}";
    private const string TwoMonths = "timezone: Etc/GMT+6\nperiod: {from: 2025-01-01, to: 2025-02-28}";

    private const string Market = $$"""
        study: market
        {{FourDays}}
        market:
          day_ahead: {prices: {{Prices}}, step: 1h, price_impact: 0.1}
          real_time: {prices: {{Prices}}, step: 1h}
          services:
            reserves: {name: spin, direction: up, prices: 3}
            capacity: {prices_per_mw_month: 3000, required_hours: 1, obligation: {hours: [14-17]} }
        aggregators:
          - name: north
            conduct: price-taker
            forecast: backcast
            assets: [{name: a, technology: lithium-ion, power_mw: 5, energy_mwh: 20}]
          - name: south
            conduct: price-taker
            plan: {horizon: week, renew_days: 7, method: direct}
            assets: [{name: b, technology: lithium-ion, power_mw: 2, energy_mwh: 30}]
        finance: {}
        emissions: {co2_kg_per_mwh: {values: [700, 400, 500], step: 8h, repeat: true}, carbon_price_per_tonne: 10}
        """;

    private const string Draws = $$"""
        study: market
        {{FourDays}}
        draws: 3
        market: {day_ahead: {prices: {{Prices}}, step: 1h, price_impact: 0.1} }
        aggregators:
          - name: north
            forecast: {method: noise, error_percent: 30}
            assets: [{name: a, power_mw: 50, energy_mwh: 200}]
        """;

    private const string MarketFromFiles = $$"""
        study: market
        {{FourDays}}
        market: {day_ahead: {prices: {file: nodes.csv, column: hub}, price_impact: 0.1} }
        aggregators: [{name: north, assets: assets.csv}]
        """;

    private const string Grid = $$"""
        timezone: America/Phoenix
        period: {from: 2025-04-07, to: 2025-04-08}
        market:
          grid: {path: {{GridFolder}}, storage_sells_reserves: true}
          day_ahead: {mip_gap: 0, lookahead_hours: 0}
          real_time: {step: 1h}
        """;

    private const string GridFleet = $$"""
        study: market
        {{Grid}}
        aggregators:
          - name: utility
            bids: operator
            conduct: price-taker
            assets: [{name: city, bus: City, power_mw: 40, energy_mwh: 160, degradation_cost_per_mwh: 2}]
          - name: merchant
            conduct: price-taker
            assets: [{name: wind, bus: North, power_mw: 20, energy_mwh: 40, degradation_cost_per_mwh: 2}]
        """;

    private const string GridImpact = $$"""
        study: price-impact
        {{Grid}}
        fleet: {power_mw: [10, 40], bids: operator, conduct: price-taker, bus: City}
        """;

    private const string Impact = $$"""
        study: price-impact
        {{FourDays}}
        market: {day_ahead: {prices: {{Prices}}, step: 1h, price_impact: 0.1} }
        load_mw: 1000
        fleet: {power_mw: [10, 1000], duration_hours: [2, 4, 6], cost_per_kw_year: 30}
        """;

    private const string Sweep = $$"""
        study: price-impact
        {{FourDays}}
        market: {day_ahead: {prices: {file: nodes.csv, column: hub}, price_impact: 0.1} }
        fleet: {power_mw: [10, 20, 30]}
        sweep: {grid: {fleet.duration_hours: [1, 2, 3, 4, 5, 6]} }
        """;

    private const string Store = $$"""
        study: valuation
        {{FourDays}}
        assets: [{name: a, power_mw: 1, energy_mwh: 30}]
        services: {energy: {prices: {{Prices}} }, reserves: {name: spin, direction: up, prices: 3} }
        """;

    private const string Sizing = $$"""
        study: sizing
        {{TwoMonths}}
        method: time-series
        site: {load_kw: {{Load}}, tariff: {{Tariff}} }
        candidates: [lithium-ion, flooded-lead-acid]
        limits: {max_energy_kwh: 1000}
        """;

    private const string Microgrid = $$"""
        study: microgrid
        timezone: Etc/GMT+6
        period: {from: 2025-01-30, to: 2025-02-02}
        site: {load_kw: {{Load}}, pv_kw: {{Sun}}, tariff: {{Tariff}} }
        assets: [{name: a, technology: lithium-ion, power_mw: 0.3, energy_mwh: 0.6}]
        utility: {prices: 40}
        outages: {hours: [3, 6]}
        """;

    private const string Mix = $$"""
        study: renewable-mix
        {{FourDays}}
        load_mw: {{Load}}
        coverage: 0.9
        warm_up_days: 0
        sources:
          - name: solar
            technology: solar-2030
            max_mw: 3000
            output: {values: [0, 0, 0.2, 0.8, 0.9, 0.3, 0, 0], step: 3h, repeat: true}
        storage: [{name: battery, technology: central-battery-2030, max_mw: 1500, max_mwh: 9000}]
        solve: {levels: 7}
        """;

    private const string Screening = """
        study: node-screening
        timezone: America/Chicago
        prices: nodes.csv
        asset: {name: a, power_mw: 1, energy_mwh: 2}
        reference_node: hub
        """;

    private const string SiteFleet = $$"""
        study: site-fleet
        {{TwoMonths}}
        sites: {load_kw: {{Meters}}, forecast: perfect, tariff: {{Tariff}} }
        storage: {power_share_of_peak: 0.2, unit_kw: 18, duration_hours: 2}
        finance: {power_cost_per_kw: 400, energy_cost_per_kwh: 400, project_years: 10}
        """;

    private const string PeakShaving = $$"""
        study: peak-shaving
        {{TwoMonths}}
        load_kw: {{Meters}}
        demand_charge_per_kw: 20
        duration_hours: [1, 2]
        power_share_of_peak: {from: 0.1, to: 0.35}
        costs: {energy_cost_per_kwh: 500, power_cost_per_kw: 300, project_years: 10, discount_rate: 0.1}
        """;

    private const string Comparison = $$"""
        study: technology-comparison
        {{TwoMonths}}
        site: {tariff: {{Tariff}} }
        buildings: [{name: office, load_kw: {{Load}} }]
        assets:
          - {name: lithium-ion, technology: commercial-lithium-ion, power_mw: 0.08, energy_mwh: 0.16}
          - {name: flow, technology: commercial-flow, power_mw: 0.08, energy_mwh: 0.32}
        challenger: flow
        finance: {project_years: 20}
        """;

    private const string ShortTariff = """
        energy: [{name: peak, days: weekdays, hours: 15-21, price_per_kwh: 0.28}, 0.1]
        real_time_prices: {values: [0.01, 0.03], step: 12h, repeat: true}
        demand: [{price_per_kw: 18, ratchet: 0.8}, 2]
        coincident_demand: [{name: system, at: [2025-01-31T18:00], lasting: 1h, price_per_kw: 4}]
        demand_window: 1h
        minimum_per_month: 50
        export: {rule: net-billing, price_per_kwh: 0.04}
        riders: [{name: fuel, price_per_kwh: 0.01, months: [1]}]
        taxes: [{name: sales, share: 0.06}]
        holidays: [2025-01-30]
        holiday_calendar: nerc
        """;

    private const string UrdbTariff = """
        {
          "label": "synthetic", "name": "Synthetic", "fixedchargefirstmeter": 30, "fixedchargeunits": "$/month",
          "flatdemandstructure": [[{"rate": 12, "max": 100}, {"rate": 15}], [{"rate": 9}]],
          "flatdemandmonths": [0, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1, 0], "demandwindow": 60
        }
        """;

    private const string Units =
        "GEN UID,Bus ID,Unit Type,Category,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,"
        + "Start Time Cold Hr,Start Time Hot Hr,Start Heat Cold MBTU,Start Heat Hot MBTU,Fuel Price $/MMBTU,"
        + "Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM,Emissions CO2 Lbs/MMBTU\n"
        + "coal,West,STEAM,Coal,200,80,8,12,2,24,8,4000,2500,2.1,0.4,0.7,1,11500,9000,9800,2,210\n"
        + "turbine,City,CT,Gas CT,500,15,1,1,20,1,0,90,90,3.9,0.03,0.6,1,14000,9200,10200,4,118\n"
        + "wind,North,WIND,Wind,320,0,,,,,,,,,,,,,,,,\n"
        + "solar,South,PV,Solar PV,180,0,,,,,,,,,,,,,,,,\n";

    public static ArchivedRun[] All { get; } =
    [
        new("market", Market, States, 0.6),
        new("market-draws", Draws, States, 0.55),
        new("market-files", MarketFromFiles, States, 0.3),
        new("grid-baseline", GridFleet, States, 0.3),
        new("grid", GridFleet, States, 0.8),
        new("grid-only", $"study: market\n{Grid}", States, 0.6),
        new("price-impact", Impact, States, 0.8),
        new("price-impact-grid", GridImpact, States, 0.9),
        new("admm", Store + "\nhorizon: all\nsolve: {method: admm, block_days: 1}", States, 0.2),
        new("sensitivities", Store + "\nhorizon: all\nsolve: {method: sensitivities, block_days: 1}", States, 0.2),
        new("sweep", Sweep, "finished"),
        new("valuation", Store + "\nhorizon: day", Solved),
        new("tariff", Microgrid.Replace(Tariff, "short.yml"), Solved),
        new("urdb", Microgrid.Replace(Tariff, "urdb.json"), Solved),
        new("sizing", Sizing, Solved),
        new("microgrid", Microgrid, Solved),
        new("renewable-mix", Mix, Solved),
        new("node-screening", Screening, Solved),
        new("site-fleet", SiteFleet, Solved),
        new("peak-shaving", PeakShaving, Solved),
        new("technology-comparison", Comparison, Solved),
    ];

    /// <summary>The text of the files that the scenarios name, by their names.</summary>
    public static Dictionary<string, string> Files() =>
        new()
        {
            ["nodes.csv"] = Table("interval_start,hub,city,valley", 96, NodePrices),
            ["meters.csv"] = Table("bakery,office,school", 168, MeterLoads),
            ["assets.csv"] = "name,power_mw,energy_mwh\na,5,20\nb,10,10\n",
            [$"{GridFolder}/gen.csv"] = Units,
            ["short.yml"] = ShortTariff,
            ["urdb.json"] = UrdbTariff,
        };

    private static string NodePrices(int hour) =>
        $"2025-01-{1 + (hour / 24):00}T{hour % 24:00}:00-06,{20 + (hour * 7 % 53)},{hour * 11 % 71},{hour * 5 % 37}";

    private static string MeterLoads(int hour) =>
        $"{60 + (hour * 7 % 53)},{90 + (hour * 11 % 71)},{120 + (hour * 5 % 97)}";

    private static string Table(string header, int rows, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, rows).Select(row).Prepend(header)) + "\n";
}
