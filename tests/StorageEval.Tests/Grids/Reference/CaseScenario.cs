using System.Text.Json.Nodes;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>Writes a case as a user would: one zone in the scenario itself, and a network as an RTS-GMLC folder.</summary>
internal static class CaseScenario
{
    private static readonly DateOnly FirstDay = new(2025, 3, 3);

    public static string BusName(int bus) => $"bus{bus}";

    /// <summary>The scenario, as JSON, which is also YAML.</summary>
    public static string Text(GridCase grid, Trading trading)
    {
        var market = new JsonObject
        {
            ["grid"] = Grid(grid),
            ["day_ahead"] = new JsonObject { ["mip_gap"] = grid.MipGap, ["lookahead_hours"] = grid.LookaheadHours },
        };
        if (trading.RealTimeMinutes is { } minutes)
            market["real_time"] = new JsonObject { ["step"] = $"{minutes}min" };

        var lastDay = FirstDay.AddDays((grid.Steps / grid.StepsPerDay) - 1);
        var scenario = new JsonObject
        {
            ["study"] = "market",
            ["timezone"] = "UTC",
            ["period"] = new JsonObject { ["from"] = $"{FirstDay:O}", ["to"] = $"{lastDay:O}" },
            ["market"] = market,
        };
        if (grid.Stores.Length > 0)
            scenario["aggregators"] = new JsonArray(Owner(grid, trading));
        return scenario.ToJsonString();
    }

    /// <summary>The files that go beside the scenario.</summary>
    public static (string Name, string Text)[] Files(GridCase grid)
    {
        if (grid.Buses == 1)
            return [];
        var buses = Enumerable.Range(0, grid.Buses).Select(bus => $"{BusName(bus)},1,area{bus}");
        var lines = grid.Lines.Select(
            (line, index) => $"line{index},{BusName(line.From)},{BusName(line.To)},{line.Reactance},{line.LimitMw}"
        );
        return
        [
            Csv("bus.csv", "Bus ID,MW Load,Area", buses),
            Csv("branch.csv", "UID,From Bus,To Bus,X,Cont Rating", lines),
            GeneratorFile(grid),
            PointerFile(grid),
            SeriesFile(grid),
        ];
    }

    private static JsonObject Grid(GridCase grid)
    {
        var keys = grid.Buses == 1 ? Zone(grid) : new JsonObject { ["path"] = "." };
        if (grid.Reserve is not { } reserve)
            return keys;
        keys["storage_sells_reserves"] = true;
        keys["reserves"] = new JsonArray(
            new JsonObject
            {
                ["name"] = "held",
                ["direction"] = reserve.IsUp ? "up" : "down",
                ["requirement_mw"] = reserve.RequirementMw,
                ["response_minutes"] = reserve.ResponseMinutes,
                ["sustain_hours"] = reserve.SustainHours,
            }
        );
        return keys;
    }

    private static JsonObject Zone(GridCase grid)
    {
        var zone = new JsonObject
        {
            ["generators"] = new JsonArray([.. grid.Units.Select(ZoneUnit)]),
            ["load_mw"] = Series(grid, grid.LoadMw[0]),
        };
        if (grid.ActualLoadMw is { } actualMw)
            zone["actual_load_mw"] = Series(grid, actualMw);
        var renewables = grid.Renewables.Select(
            (plant, index) =>
                new JsonObject { ["name"] = $"wind{index}", ["available_mw"] = Series(grid, plant.AvailableMw) }
        );
        if (grid.Renewables.Length > 0)
            zone["renewables"] = new JsonArray([.. renewables]);
        return zone;
    }

    private static JsonObject ZoneUnit(CaseUnit unit, int index)
    {
        var keys = new JsonObject
        {
            ["name"] = $"unit{index}",
            ["min_mw"] = unit.MinMw,
            ["max_mw"] = unit.MaxMw,
            ["cost_per_mwh"] = unit.CostPerMwh,
            ["quadratic_cost"] = unit.QuadraticCost,
            ["must_run"] = unit.Commitment is null,
        };
        if (unit.RampMwPerHour is { } ramp)
            keys["ramp_mw_per_hour"] = ramp;
        if (unit.Commitment is not { } terms)
            return keys;
        keys["initial_mw"] = terms.BeginsOn ? unit.MinMw : 0;
        keys["start_cost"] = terms.StartCost;
        keys["no_load_cost_per_hour"] = terms.NoLoadCostPerHour;
        keys["min_up_hours"] = terms.MinUpHours;
        keys["min_down_hours"] = terms.MinDownHours;
        return keys;
    }

    private static JsonObject Series(GridCase grid, double[] values) =>
        new()
        {
            ["start"] = $"{FirstDay:O}T00:00",
            ["step"] = $"{grid.StepMinutes}min",
            ["values"] = new JsonArray([.. values.Select(value => JsonValue.Create(value))]),
        };

    private static JsonObject Owner(GridCase grid, Trading trading)
    {
        var assets = new JsonArray();
        foreach (var (index, store) in grid.Stores.Index())
        {
            var asset = new JsonObject
            {
                ["name"] = $"store{index}",
                ["power_mw"] = store.PowerMw,
                ["energy_mwh"] = store.EnergyMwh,
                ["initial_soc"] = store.InitialSoc,
                ["charge_efficiency"] = store.ChargeEfficiency,
                ["discharge_efficiency"] = store.DischargeEfficiency,
                ["degradation_cost_per_mwh"] = store.DegradationCostPerMwh,
            };
            if (grid.Buses > 1)
                asset["bus"] = BusName(store.Bus);
            assets.Add(asset);
        }

        return new JsonObject
        {
            ["name"] = "owner",
            ["bids"] = trading.Bids,
            ["conduct"] = trading.Conduct,
            ["assets"] = assets,
        };
    }

    /// <summary>Nuclear units must run, and at 1,000 Btu per kWh the price of fuel is the cost of a MWh.</summary>
    private static (string, string) GeneratorFile(GridCase grid)
    {
        var rows = new List<string>();
        foreach (var (index, unit) in grid.Units.Index())
        {
            Assert.True(unit is { Commitment: null, QuadraticCost: 0 }, "A network's units are linear and must run.");
            var limits = $"{unit.MinMw},{unit.MaxMw},{unit.RampMwPerHour / 60}";
            var costs = $"{unit.CostPerMwh},{unit.MinMw / unit.MaxMw},1,1000,1000";
            rows.Add($"unit{index},{BusName(unit.Bus)},NUCLEAR,{limits},{costs}");
        }

        foreach (var (index, plant) in grid.Renewables.Index())
            rows.Add($"wind{index},{BusName(plant.Bus)},WIND,0,{plant.AvailableMw.Max()},,,,,,");
        return Csv(
            "gen.csv",
            "GEN UID,Bus ID,Unit Type,PMin MW,PMax MW,Ramp Rate MW/Min,"
                + "Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,HR_avg_0,HR_incr_1",
            rows
        );
    }

    private static (string, string) PointerFile(GridCase grid)
    {
        string[] targets =
        [
            .. grid.LoadMw.Select((_, bus) => $"Area,area{bus},MW Load"),
            .. grid.Renewables.Select((_, index) => $"Generator,wind{index},PMax MW"),
        ];
        return Csv(
            "timeseries_pointers.csv",
            "Simulation,Category,Object,Parameter,Data File",
            targets.SelectMany(target => new[] { $"DAY_AHEAD,{target},series.csv", $"REAL_TIME,{target},series.csv" })
        );
    }

    private static (string, string) SeriesFile(GridCase grid)
    {
        var names = grid
            .LoadMw.Select((_, bus) => $"area{bus}")
            .Concat(grid.Renewables.Select((_, index) => $"wind{index}"));
        double[][] columns = [.. grid.LoadMw, .. grid.Renewables.Select(plant => plant.AvailableMw)];
        var rows = new List<string>();
        for (var step = 0; step < grid.Steps; step++)
        {
            var day = FirstDay.AddDays(step / grid.StepsPerDay);
            var values = string.Join(',', columns.Select(column => column[step]));
            rows.Add($"{day.Year},{day.Month},{day.Day},{(step % grid.StepsPerDay) + 1},{values}");
        }

        return Csv("series.csv", "Year,Month,Day,Period," + string.Join(',', names), rows);
    }

    private static (string, string) Csv(string name, string header, IEnumerable<string> rows) =>
        (name, string.Join('\n', rows.Prepend(header)) + '\n');
}
