using StorageEval.Core.Input;
using StorageEval.Reports;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Reports;

public sealed class MarketChartsTests : IDisposable
{
    private const string AssetHeader = "asset,aggregator,day_ahead_revenue,real_time_revenue,degradation_cost,profit\n";

    private readonly Workspace _workspace = new();

    public MarketChartsTests()
    {
        _workspace.Write("assets.csv", AssetHeader + "'=a,north,5,2,1,6\nb,north,1,0,0,1\n");
        _workspace.Write(
            "prices.csv",
            """
            interval_start,market,node,price,baseline_price,storage_mw
            2025-01-01T00:00:00-06:00,day_ahead,system,12,10,-3
            2025-01-01T01:00:00-06:00,day_ahead,system,48,50,3
            """
        );
        _workspace.Write(
            "dispatch.csv",
            """
            interval_start,asset,day_ahead_mw,mw,soc_mwh
            2025-01-01T00:00:00-06:00,'=a,-1,-1,1
            2025-01-01T00:00:00-06:00,b,-2,-4,4
            2025-01-01T01:00:00-06:00,'=a,1,1,0
            2025-01-01T01:00:00-06:00,b,2,3,1
            """
        );
    }

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Charts_show_the_tables_with_the_fleet_summed()
    {
        Assert.Equal(["=a", "b"], Chart("Revenue by asset").X);
        Assert.Equal([10, 50, 12, 48], Chart("Day-ahead prices").Traces.SelectMany(trace => trace.Y));
        Assert.Equal([-3, 3, -5, 4], Chart("Fleet dispatch").Traces.SelectMany(trace => trace.Y));
        Assert.Equal([5, 1], Chart("State of charge").Traces[0].Y);
        Assert.Equal(["2025-01-01 01:00", "2025-01-01 02:00"], Chart("State of charge").X);
    }

    [Fact]
    public void Services_held_have_a_chart_without_the_awards_that_a_grid_lists_beside_them()
    {
        _workspace.Write(
            "dispatch.csv",
            """
            interval_start,asset,day_ahead_mw,mw,soc_mwh,spin_mw,spin_day_ahead_mw
            2025-01-01T00:00:00-06:00,a,0,0,1,2,9
            2025-01-01T00:00:00-06:00,b,0,0,1,3,9
            """
        );

        var trace = Assert.Single(Chart("Services held").Traces);

        Assert.Equal("spin", trace.Name);
        Assert.Equal([5], trace.Y);
    }

    [Fact]
    public void Prices_that_the_fleet_did_not_move_are_drawn_once()
    {
        _workspace.Write("prices.csv", _workspace.Read("prices.csv").Replace("12,10", "10,10").Replace("48,", "50,"));

        Assert.Equal("Price", Assert.Single(Chart("Day-ahead prices").Traces).Name);
    }

    [Fact]
    public void A_large_fleet_has_few_bars_that_still_add_up()
    {
        _workspace.Write(
            "assets.csv",
            AssetHeader
                + string.Concat(Enumerable.Range(0, 500).Select(number => $"a{number},g{number % 50},2,0,0,2\n"))
        );
        var chart = Chart("Revenue by aggregator");

        Assert.Equal("39 others", chart.X[^1]);
        Assert.Equal(1000, chart.Traces[^1].Y.Sum());
    }

    [Fact]
    public void Revenue_from_services_has_its_bar_so_that_the_bars_make_up_the_profit()
    {
        _workspace.Write("assets.csv", AssetHeader.Replace("\n", ",service_revenue\n") + "a,north,5,2,1,9,3\n");

        Assert.Equal([5, 2, 3, -1, 9], Chart("Revenue by asset").Traces.Select(trace => trace.Y.Single()));
    }

    [Fact]
    public async Task The_report_of_a_five_minute_year_of_ten_thousand_assets_is_under_ten_megabytes()
    {
        // A day's run gives the summary and the assets; the tables over time are then made a leap year long.
        using var workspace = Workspace.WithScenario(
            Workspace.Scenario.Replace("name: b1,", "name: b1, count: 10000,")
        );
        await Simulation
            .Load(workspace.PathOf("small.yaml"))
            .RunAsync(workspace.PathOf("out"), cancellationToken: TestContext.Current.CancellationToken);
        var random = new Random(1);
        Extend("prices", step => step % 12 == 0 ? ["day_ahead,system", "real_time,system"] : ["real_time,system"]);
        Extend("dispatch", _ => ["north"]);
        Report.Write(workspace.PathOf("out"));

        Assert.InRange(new FileInfo(workspace.PathOf("out/report.html")).Length, 5_000_000, 10_000_000);

        void Extend(string table, Func<int, string[]> names) =>
            File.WriteAllLines(
                workspace.PathOf($"out/{table}.csv"),
                [
                    workspace.Read($"out/{table}.csv").Split('\n')[0],
                    .. Enumerable
                        .Range(0, 366 * 288)
                        .SelectMany(names, (step, name) =>
                            $"{DateTimeOffset.UnixEpoch.AddMinutes(5 * step):yyyy-MM-dd'T'HH:mm:sszzz},{name},{1e4 * random.NextDouble()},{1e4 * random.NextDouble()},{1e4 * random.NextDouble()}"
                        ),
                ]
            );
    }

    [Fact]
    public void A_damaged_table_is_refused()
    {
        _workspace.Write("assets.csv", AssetHeader + "a,north,five,2,1,6\n");

        Assert.Contains(
            "line 2, day_ahead_revenue",
            Assert.Throws<InputException>(() => Chart("Revenue by asset")).Message
        );
    }

    [Fact]
    public void A_long_run_is_averaged_into_a_bounded_number_of_points()
    {
        var bins = new TimeBins(1);
        for (var step = 0; step < 2 * 8760 * 12; step++)
            bins.Add(DateTimeOffset.UnixEpoch.AddMinutes(5 * step), step);

        Assert.Equal(Enumerable.Range(0, 2 * 8760 / 3).Select(bin => (36 * bin) + 17.5), bins.Means(0));
        Assert.Contains("3 hours", bins.Averaging);
    }

    private Chart Chart(string title) =>
        MarketCharts.Read(_workspace.Root, "USD").Single(chart => chart.Title == title);
}
