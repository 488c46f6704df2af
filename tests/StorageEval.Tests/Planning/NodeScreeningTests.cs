using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Data;
using StorageEval.Studies.NodeScreening;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Planning;

public class NodeScreeningTests
{
    // Lossless and empty at midnight, so a day with one low and then one high price earns its range.
    private const string Scenario = """
        study: node-screening
        timezone: UTC
        prices: prices.csv
        asset: {name: b, power_mw: 2, energy_mwh: 2, charge_efficiency: 1, discharge_efficiency: 1, initial_soc: 0}

        """;

    [Theory]
    [InlineData("auto")]
    [InlineData("ortools")]
    public async Task Nodes_are_ranked_by_exact_profit_with_the_estimate_beside_it(string solver)
    {
        var run = await StudyRun.OfAsync(
            Scenario + $"reference_node: hub\nstatistic: range\nsolver: {solver}",
            ("prices.csv", Prices())
        );

        // The ranges of the hub's three days are 10, 20 and 30. The falling node has wider ones, which a store that starts empty cannot use.
        Assert.Equal(["steep", "hub", "falling"], run.Lines("nodes").Skip(1).Select(line => line.Split(',')[0]));
        Assert.Equal([240, 120, 0], run.Column("nodes", "profit"), Near);
        Assert.Equal([240, 120, 360], run.Column("nodes", "estimated_profit"), Near);
        Assert.Equal([2, 3, 1], run.Column("nodes", "estimated_rank"));
        Assert.Equal(-0.5, (double)run.Summary["estimate"]!["rank_correlation"]!, 1e-9);
        Assert.Equal(240.0 / 2000 * 365 / 3, run.Column("nodes", "profit_per_kw_year")[0], 1e-6);
    }

    [Fact]
    public async Task A_node_that_starts_late_is_refused_or_left_out_and_does_not_shorten_the_period()
    {
        var prices = ("prices.csv", Prices() + "2025-01-03T00:00Z,late,1\n");

        var refusal = await Assert.ThrowsAsync<InputException>(() => StudyRun.OfAsync(Scenario, prices));
        var run = await StudyRun.OfAsync(Scenario + "incomplete_nodes: skip", prices);

        Assert.Contains("'late' in prices.csv has no value for 2025-01-01T00:00", refusal.Message);
        Assert.Equal(["node", "late"], run.Lines("skipped"));
        Assert.Equal(240, run.Total("best_profit"), 1e-9);
    }

    [Fact]
    public async Task Flat_prices_give_zeros_and_no_correlation()
    {
        var run = await StudyRun.OfAsync(
            Scenario,
            ("prices.csv", "time,a,b\n2025-01-01T00:00Z,0.1,0.1\n2025-01-01T01:00Z,0.1,0.1\n")
        );

        Assert.Equal([1, 1], run.Column("nodes", "rank"));
        Assert.Equal([0, 0], run.Column("nodes", "estimated_profit"));
        Assert.Null(run.Summary["estimate"]!["rank_correlation"]);
    }

    [Fact]
    public void Days_are_clustered_by_shape_whatever_their_level_and_date()
    {
        var random = new Random(1);
        var dates = Enumerable.Range(0, 365).Select(day => new LocalDate(2025, 1, 1).PlusDays(day)).ToList();
        var kinds = dates.ConvertAll(date => date is { Day: 15, Month: 1 or 7 } ? date.Month / 7 : random.Next(2));

        var clusters = DayClusters.ByShape(
            dates,
            kinds.Select(kind =>
            {
                var (level, height) = (random.Next(-50, 200), random.Next(1, 90));
                return Enumerable
                    .Range(0, 24)
                    .Select(hour =>
                        level + (height * (Math.Cos(hour * (2 - kind) * Math.PI / 12) + random.NextDouble()))
                    )
                    .ToArray();
            })
        );

        Assert.Equal(kinds, clusters.OfDay);
        Assert.Equal([0, 1], clusters.BaseDays.Select(day => kinds[day]));
    }

    // The expected figures are from a separate program on HiGHS. Vejdan (2020) printed slopes of 0.92, 3.67, 2.96 and 1.21, 5.77, 4.53.
    [Fact]
    public async Task Five_years_of_PJM_give_the_known_lines()
    {
        var run = await StudyRun.OfAsync(
            """
            study: node-screening
            timezone: America/New_York
            prices: prices.csv
            asset: {name: b, power_mw: 1, energy_mwh: 1}
            summer: {from_day: 101, to_day: 282}
            """,
            (
                "prices.csv",
                "time,PJM-RTO\n"
                    + PjmRows("pjm_da_rto_price_and_demand_bid_2013-2016.csv.gz", "price")
                    + PjmRows("pjm_da_hrl_lmps_rto_2017.csv", null)
            )
        );

        Assert.Equal([1.2191, 5.7928, 4.6430, 0.9275, 3.6835, 3.0311], run.Column("fits", "slope"), ToFourPlaces);
        Assert.Equal([0.9484, 0.9255, 0.9485, 0.9875, 0.9436, 0.9636], run.Column("fits", "r_squared"), ToFourPlaces);
        Assert.Equal(8310.8434, run.Column("days", "profit_per_mw", "2017-").Sum(), 1e-3);

        static bool ToFourPlaces(double one, double other) => Math.Abs(one - other) <= 5e-5;
    }

    private static bool Near(double one, double other) => Math.Abs(one - other) < 1e-6;

    private static string Prices() =>
        "time,node,price\n"
        + string.Concat(
            from hour in Enumerable.Range(0, 72)
            from node in new[] { (Name: "hub", Scale: 1), (Name: "steep", Scale: 2), (Name: "falling", Scale: -3) }
            select $"2025-01-0{1 + (hour / 24)}T{hour % 24:00}:00Z,{node.Name},{100 + (hour % 24 < 12 ? 0 : node.Scale * 10 * (1 + (hour / 24)))}\n"
        );

    private static string PjmRows(string file, string? column)
    {
        var settings = new SeriesSettings
        {
            File = [new(Checkout.RealData($"prices/{file}"), default)],
            Column = column,
        };
        var series = new InputFiles().ReadSeries(settings, Quantity.PricePerMwh, DateTimeZone.Utc, new Findings());
        return string.Concat(
            series.Values.Select(
                (price, hour) => $"{Timeline.Stamp(series.Start + (series.Step * hour), DateTimeZone.Utc)},{price}\n"
            )
        );
    }
}
