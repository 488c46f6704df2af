using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids;

public sealed class GridFileTests : IDisposable
{
    /// <summary>Bus 1 offers at 10 and bus 2 at 50, with a 50 MW line between them and 80 MW of load at bus 2.</summary>
    public const string TwoBuses = """
        function mpc = two_buses
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [ % a comment; with a semicolon
            1 3 0 0 0;
            2 1 75 0 5;
        ];
        mpc.gen = [1, 0, 0, Inf, -Inf, 1, 100, 1, 100, 0; 2, 0, 0, Inf, -Inf, 1, 100, 1, 100, 0];
        mpc.branch = [
            1 2 0 0.1 0 50 0 0 0 0 1 -360 360
        ];
        mpc.gencost = [
            2 0 0 2 10 0 0 0;
            1 0 0 2 0 0 ...
              20 1000;
        ];
        """;

    private const string Pglib = """
        {"time_periods": 2, "demand": [50, 60], "reserves": [1, 2],
         "thermal_generators": {"g": {"must_run": 0, "power_output_minimum": 20, "power_output_maximum": 100, "ramp_up_limit": 30, "ramp_down_limit": 40,
           "ramp_startup_limit": 70, "ramp_shutdown_limit": 25, "time_up_minimum": 3, "time_down_minimum": 2, "power_output_t0": 0, "unit_on_t0": 0,
           "time_down_t0": 5, "time_up_t0": 0, "startup": [{"lag": 2, "cost": 10}, {"lag": 4, "cost": 30}],
           "piecewise_production": [{"mw": 20, "cost": 400}, {"mw": 100, "cost": 2000}]}},
         "renewable_generators": {"w": {"power_output_minimum": [0, 1], "power_output_maximum": [5, 6]}}}
        """;

    private readonly ScratchFolder _folder = new();
    private readonly Findings _findings = new();

    [Fact]
    public void A_MATPOWER_case_gives_shunts_limits_and_costs_over_each_units_range()
    {
        var grid = Read(_folder.Write("case.m", TwoBuses)).Grid;

        Assert.Equal(new Bus("2", new Profile(75), 5), grid.Buses[1]);
        Assert.Equal(
            new Branch("1 to 2", 0, 1, 1000)
            {
                MinMw = -50,
                MaxMw = 50,
                EmergencyMw = 50,
            },
            grid.Branches[0]
        );
        Assert.Equal(new CostPoint(100, 5000), grid.Generators[1].Curve[^1]);
    }

    [Fact]
    public void A_tap_divides_the_susceptance_and_angle_limits_bound_the_flow()
    {
        var branch = Read(
            _folder.Write("case.m", TwoBuses.Replace("50 0 0 0 0 1 -360 360", "0 0 0 2 1 1 -3 5"))
        ).Grid.Branches[0];

        TestGrid.AssertNear(
            [500, -500 * Math.PI / 45, 500 * Math.PI / 45],
            [branch.MwPerRadian, branch.MinMw, branch.MaxMw]
        );
    }

    [Theory]
    [InlineData("0 0 1 -360", "0 0 0 -360", "island: no line in service joins bus '2'")]
    [InlineData("1 2 0 0.1", "1 9 0 0.1", "line 10, mpc.branch: the grid has no bus '9'")]
    [InlineData("1 2 0 0.1", "1 2 0 0", "a reactance of zero")]
    [InlineData("2 1 75", "2 1 lots", "line 6, mpc.bus: found 'lots' for Pd")]
    [InlineData("2 1 75", "2 1 0 75", "the row has 6 values, but the first has 5")]
    [InlineData("2 1 75", "1 1 75", "two buses are named '1'")]
    [InlineData("2 0 0 2 10 0 0 0", "2 0 0 4 1 0 10 0", "terms above the square")]
    [InlineData("2 0 0 2 10 0 0 0", "2 0 0 3 -1 10 0 0", "a negative quadratic cost")]
    [InlineData(
        "mpc.gencost = [",
        "mpc.branch(:, 4) = mpc.branch(:, 4) / 2;\nmpc.gencost = [",
        "line 12: the case computes its data"
    )]
    [InlineData("1000;\n];", "1000;", "line 12: 'mpc.gencost' opens and is not closed")]
    public void A_bad_MATPOWER_case_is_refused_at_its_line(string right, string wrong, string message) =>
        AssertRefused(_folder.Write("case.m", TwoBuses.Replace(right, wrong)), message);

    [Fact]
    public void A_falling_marginal_cost_is_made_convex_with_a_warning()
    {
        var grid = Read(
            _folder.Write("case.m", TwoBuses.Replace("2 0 0 2 10 0 0 0", "1 0 0 3 0 0 50 900 100 1000"))
        ).Grid;

        Assert.Equal([new(0, 0), new(100, 1000)], grid.Generators[0].Curve);
        Assert.Contains("'gen 1' falls", Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void A_PGLib_unit_starts_no_higher_than_its_ramp_allows()
    {
        var file = Read(_folder.Write("case.json", Pglib));

        var unit = Assert.Single(file.Grid.Generators);
        Assert.Equal((50, 25, new UnitState(false, 5, 0)), (unit.StartLimitMw, unit.StopLimitMw, unit.Initial));
        Assert.Equal([5, 6], file.DayAhead[file.Grid.Renewables[0].Max.Series!.Value].Values);
    }

    [Theory]
    [InlineData("[50, 60]", "[50]", "demand: there are 1 values, but 'time_periods' is 2")]
    [InlineData("\"ramp_up_limit\": 30", "\"ramp_up_limit\": -1", "thermal_generators.g.ramp_up_limit: found '-1'")]
    [InlineData("\"must_run\": 0,", "", "thermal_generators.g: 'must_run' is missing")]
    [InlineData("\"cost\": 30", "\"cost\": 5", "start costs that do not rise")]
    [InlineData("\"unit_on_t0\": 0", "\"unit_on_t0\": 1", "begins at 0 MW, outside its range")]
    [InlineData("[0, 1]", "[0, 7]", "the minimum output is above the maximum")]
    [InlineData("[5, 6]}}}", "[5, 6", "the JSON is not valid")]
    public void A_bad_PGLib_case_is_refused_at_its_key(string right, string wrong, string message) =>
        AssertRefused(_folder.Write("case.json", Pglib.Replace(right, wrong)), message);

    [Fact]
    public void Heat_rates_become_costs_and_emissions_and_buses_share_their_areas_load()
    {
        var grid = Read(BundledWith("bus.csv", "", "")).Grid;

        // 920 MMBtu an hour at 80 MW, and 540 and 588 more for the next two steps of 60 MW.
        var coal = grid.Generators.Single(unit => unit.Name == "coal");
        TestGrid.AssertNear(
            [(920 * 2.1) + 160, (2048 * 2.1) + 400, 2048 * 210 * 0.45359237 / 1000],
            [coal.CostPerHourAt(80), coal.CostPerHourAt(200), coal.Curve[^1].Co2TonnesPerHour]
        );
        Assert.Equal((2500 * 2.1, 4000 * 2.1), (coal.StartAfter(23).Cost, coal.StartAfter(24).Cost));
        Assert.Equal(0.5, grid.Buses.Single(bus => bus.Name == "City").Load.Scale);
    }

    [Fact]
    public void A_missing_real_time_file_gives_way_to_the_day_ahead_one_with_a_warning()
    {
        var path = new InputPath(
            BundledWith("timeseries_pointers.csv", "solar,PMax MW,synthetic-actuals", "solar,PMax MW,absent"),
            default
        );

        var actuals = new InputFiles().Read<GridActuals>(path, _findings);

        Assert.Equal([900, 900, 3600], actuals.Series.Select(series => series.StepSeconds));
        Assert.Contains("day-ahead values", Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void A_header_is_known_however_its_words_are_split() =>
        Assert.Empty(
            Read(BundledWith("reserves.csv", "SubCategories", "Sub Categories"))
                .Grid.Renewables.SelectMany(plant => plant.Reserves)
        );

    [Fact]
    public void Start_heat_is_read_under_either_spelling_of_its_unit()
    {
        var folder = BundledWith("gen.csv", "Cold MBTU,Start Heat Hot MBTU", "Cold MMBTU,Start Heat Hot MMBtu");

        var coal = Read(folder).Grid.Generators.Single(unit => unit.Name == "coal");

        Assert.Equal((2500 * 2.1, 4000 * 2.1), (coal.StartAfter(23).Cost, coal.StartAfter(24).Cost));
        Assert.Empty(_findings.Warnings);
    }

    [Theory]
    [InlineData("gen.csv", "VOM", "Variable cost", "gen.csv: the column 'variable_cost' is not one of RTS-GMLC's")]
    [InlineData("gen.csv", "Min Up Time Hr", "Min Up Time Hrs", "Did you mean 'Min Up Time Hr'?")]
    [InlineData("gen.csv", "Output_pct_2", "Output_2", "the column 'output_2'")]
    [InlineData("branch.csv", "STE Rating", "Emergency", "branch.csv: the column 'emergency'")]
    [InlineData("branch.csv", "120,160", "120,100", "emergency ratings are below")]
    [InlineData("reserves.csv", "Device SubCategories", "Types", "the column 'eligible_types'")]
    public void A_cost_or_limit_that_is_not_used_is_warned_of(string file, string right, string wrong, string warning)
    {
        Read(BundledWith(file, right, wrong));

        Assert.Contains(warning, Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void A_misspelt_part_of_a_PGLib_case_is_warned_of()
    {
        Read(_folder.Write("case.json", Pglib.Replace("reserves", "reserve")));

        Assert.Contains("'reserve' is not a key", Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void A_blank_point_of_a_heat_rate_curve_does_not_hide_the_next()
    {
        var grid = Read(BundledWith("gen.csv", "0.4,0.7,1,11500", "0.4,NA,1,11500")).Grid;

        // 920 MMBtu an hour at 80 MW, and 9.8 for each of the other 120.
        var coal = grid.Generators.Single(unit => unit.Name == "coal");
        Assert.Equal((2096 * 2.1) + 400, coal.CostPerHourAt(200), 1e-6);
    }

    [Theory]
    [InlineData("0,160", double.PositiveInfinity, 160)]
    [InlineData("inf,160", double.PositiveInfinity, 160)]
    [InlineData("0,0", double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData("120,", 120, 120)]
    [InlineData("120,Inf", 120, double.PositiveInfinity)]
    public void Each_rating_of_a_branch_counts_without_the_other(string ratings, double normalMw, double emergencyMw)
    {
        var grid = Read(BundledWith("branch.csv", "0.08,120,160", $"0.08,{ratings}")).Grid;

        var branch = grid.Branches.Single(line => line.Name == "North-West");
        Assert.Equal((-normalMw, normalMw, emergencyMw), (branch.MinMw, branch.MaxMw, branch.EmergencyMw));
    }

    [Fact]
    public void Names_that_match_no_unit_or_reserve_are_warned_of()
    {
        var folder = BundledWith("reserves.csv", "Gas CC", "Gas-CC");
        _folder.Write("simulation_objects.csv", "Simulation_Parameters,REAL_TIME\nReserve_Products,(Spinning)");

        Read(folder);

        Assert.Collection(
            _findings.Warnings,
            first => Assert.Contains("category 'Gas-CC'", first),
            second => Assert.Contains("hold 'Spinning'", second)
        );
    }

    [Theory]
    [InlineData("gen.csv", "coal,West", "coal,Wset", "gen.csv, line 2, Bus ID: the grid has no bus 'Wset'")]
    [InlineData("gen.csv", "Coal,200", "Coal,big", "line 2, PMax MW: found 'big'")]
    [InlineData(
        "bus.csv",
        "City,PQ,300,1",
        "City,PQ,300,1\nIsle,PQ,1,1",
        "island: no line in service joins bus 'Isle'"
    )]
    [InlineData(
        "timeseries_pointers.csv",
        "DAY_AHEAD,Generator,wind",
        "DAY_AHEAD,Generator,coal",
        "line 3: nothing can follow a series for 'PMax MW' of Generator 'coal'"
    )]
    [InlineData(
        "timeseries_pointers.csv",
        "Load,synthetic-forecasts",
        "Load,absent",
        "line 2: the file 'absent.csv' does not exist"
    )]
    [InlineData("synthetic-forecasts.csv", "2025,4,8,3,", "2025,4,8,4,", "line 28: expected period 3 of 2025-04-08")]
    [InlineData("synthetic-forecasts.csv", ",wind,", ",gust,", "0 columns named 'wind'")]
    [InlineData("gen.csv", "Start Time Hot Hr", "Start Heat Hot MMBTU", "two columns give different values")]
    [InlineData("reserves.csv", ",Up", ",Sideways", "expected Up or Down")]
    public void A_bad_folder_is_refused_at_its_row(string file, string right, string wrong, string message) =>
        AssertRefused(BundledWith(file, right, wrong), message);

    [Fact]
    public void RTS_GMLC_units_have_the_costs_that_PGLib_derived_from_them()
    {
        var ours = Read(Checkout.RealData("rts-gmlc")).Grid;
        var theirs = Read(Checkout.RealData("unit-commitment/pglib-uc/rts_gmlc/2020-07-06.json")).Grid;

        Assert.Equal(
            (73, 120, 1, 7),
            (ours.Buses.Length, ours.Branches.Length, ours.DcLines.Length, ours.Reserves.Length)
        );
        Assert.DoesNotContain(_findings.Warnings, warning => warning.Contains("the column", StringComparison.Ordinal));
        Assert.All(ours.Generators.Zip(theirs.Generators).Where(pair => pair.First.Category != "Nuclear"), pair =>
        {
            Assert.Equal(
                pair.Second.CostPerHourAt(pair.Second.MaxMw()),
                pair.First.CostPerHourAt(pair.First.MaxMw()),
                0.5
            );
            Assert.All((double[])[4, 10, 12, 48, 100], hours =>
                Assert.Equal(pair.Second.StartAfter(hours).Cost, pair.First.StartAfter(hours).Cost, 0.01)
            );
        });
    }

    public void Dispose() => _folder.Dispose();

    private GridFile Read(string path) => new InputFiles().Read<GridFile>(new InputPath(path, default), _findings);

    private void AssertRefused(string path, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(path)).Message);

    private string BundledWith(string file, string right, string wrong)
    {
        foreach (var path in Directory.GetFiles(Path.Combine(Checkout.Root, "scenarios", "grid"), "*.csv"))
            _folder.Write(
                Path.GetFileName(path),
                Path.GetFileName(path) == file && right.Length > 0
                    ? File.ReadAllText(path).Replace(right, wrong)
                    : File.ReadAllText(path)
            );
        return _folder.Root;
    }
}
