using System.Collections.Concurrent;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Library;

public sealed class OwnStrategyTests : IDisposable
{
    private const string Lossless = "charge_efficiency: 1, discharge_efficiency: 1";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_limit_price_caps_what_the_day_ahead_auction_takes_and_an_overrun_is_a_shortfall()
    {
        var scenario = Scenario(
            "day_ahead: {prices: 50, price_impact: 0.5}",
            "day_ahead: mine",
            $"power_mw: 100, energy_mwh: 60, {Lossless}",
            "2025-01-01",
            "2025-01-01"
        );

        var results = await RunAsync(scenario, _ =>
            [Bid.Sell(0, 100, 40), Bid.Buy(1, 100, 55), Bid.Buy(2, 100, 45), Bid.Sell(3, 20), Bid.Sell(3, 500, 35)]
        );

        // Selling 20 MW brings 50 down to 40, buying 10 MW lifts it to 55, and selling 30 MW brings it to 35. The store then holds only 20 MWh.
        Assert.Equal([40, 55, 50, 35, 50], Column(results, "prices", "price")[..5], Near);
        Assert.Equal([20, -10, 0, 30, 0], Column(results, "dispatch", "day_ahead_mw")[..5], Near);
        Assert.Equal([20, -10, 0, 20, 0], Column(results, "dispatch", "mw")[..5], Near);
        Assert.Equal(10, results.Totals["shortfall_mwh"], 6);
        Assert.Equal((20 * 40) - (10 * 55) + (20 * 35), results.Totals["profit"], 6);
        Assert.Contains(results.Assumptions, note =>
            note.StartsWith("Own strategy (north): the code named 'mine' bids a day ahead", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task With_state_of_charge_enforced_the_best_offers_get_the_energy_and_a_cap_moves_their_limits()
    {
        var scenario = Scenario(
            "day_ahead: {prices: 500, price_cap: 100, state_of_charge: enforced}",
            "day_ahead: mine",
            $"power_mw: 100, energy_mwh: 60, {Lossless}",
            "2025-01-01",
            "2025-01-01"
        );

        var results = await RunAsync(scenario, _ =>
            [Bid.Sell(0, 100, 40), Bid.Sell(1, 20, 10), Bid.Buy(2, 5), Bid.Sell(3, 100, 5000)]
        );
        var alone = await Simulation
            .Parse(scenario, options: Options(_ => [Bid.Sell(3, 10, 5000)]))
            .RunAsync(_workspace.PathOf("alone"), cancellationToken: TestContext.Current.CancellationToken);

        // The store holds 30 MWh. An offer above the cap counts as one at the cap, and clears in scarcity.
        Assert.Equal([10, 20, -5], Column(results, "dispatch", "day_ahead_mw")[..3], Near);
        Assert.Equal(0, results.Totals["shortfall_mwh"]);
        Assert.Equal(10 * 100, alone.Totals["profit"], 6);
    }

    [Fact]
    public async Task Thresholds_in_real_time_move_the_store_as_a_plain_loop_does_across_a_clock_change()
    {
        double[] prices = new Random(3).GetItems<double>(
            [.. Enumerable.Range(0, 90).Select(price => price + 0.5)],
            2 * 71
        );
        var markets =
            $"day_ahead: {{prices: 44}}, real_time: {{prices: {StudyRun.Values("2025-03-08T00:00", "30min", prices)} }}";
        var scenario = Scenario(
            markets,
            "day_ahead: mine, real_time: mine",
            "power_mw: 10, energy_mwh: 12, charge_efficiency: 0.9, discharge_efficiency: 0.8",
            "2025-03-08",
            "2025-03-10"
        );
        ConcurrentBag<BiddingRequest> requests = [];

        var results = await RunAsync(
            scenario,
            request =>
            {
                requests.Add(request);
                return request.Market == "day_ahead"
                    ? [Bid.Sell(5, 2)]
                    : [Bid.Buy(0, 10, 30), Bid.Sell(0, 4, 60), Bid.Sell(0, 6, 75)];
            },
            "aggregators.0.rebid_interval=5h"
        );

        List<double> socMwh = [6],
            netMw = [];
        foreach (var price in prices)
        {
            netMw.Add(
                price < 30
                    ? -Math.Min(10, (12 - socMwh[^1]) / 0.9 / 0.5)
                    : Math.Min(
                        price > 75 ? 10
                            : price > 60 ? 4
                            : 0,
                        socMwh[^1] * 0.8 / 0.5
                    )
            );
            socMwh.Add(socMwh[^1] - (0.5 * (netMw[^1] > 0 ? netMw[^1] / 0.8 : netMw[^1] * 0.9)));
        }

        Assert.Equal(netMw, Column(results, "dispatch", "mw"), Near);
        int[] soldSteps = [10, 11, 58, 59, 104, 105];
        Assert.Equal(
            (3 * 2 * 44)
                + (
                    0.5 * (prices.Zip(netMw, (price, mw) => price * mw).Sum() - soldSteps.Sum(step => 2 * prices[step]))
                ),
            results.Totals["profit"],
            6
        );

        // The forecast is perfect, so the state expected at gate closure is the true one.
        var start = requests.Min(request => request.Intervals[0]);
        Assert.All(requests, request => Assert.Equal(socMwh[StepOf(request)], request.SocMwh, 9));
        Assert.Equal(
            [23, 24, 24],
            requests.Where(request => request.Market == "day_ahead").Select(request => request.Intervals.Count).Order()
        );
        Assert.All(requests.Where(request => request.Market == "real_time"), request =>
            Assert.Equal(
                (prices[StepOf(request)], soldSteps.Contains(StepOf(request)) ? 2 : 0, 0.5),
                (request.ExpectedPrices[0], request.DayAheadMw, request.StepHours)
            )
        );

        int StepOf(BiddingRequest request) => (int)(2 * (request.Intervals[0] - start).TotalHours);
    }

    [Theory]
    [InlineData("day_ahead: mine", "competitive")]
    [InlineData("real_time: mine", "strategic")]
    [InlineData("day_ahead: mine, real_time: mine", "price-taker")]
    public async Task Any_bids_pass_the_audit(string strategy, string conduct)
    {
        const string Prices = "{values: [20, 60, -5, 90], step: 6h, repeat: true}";
        var markets =
            $"day_ahead: {{prices: {Prices}, price_impact: 0.3, step: 1h}}, real_time: {{prices: {Prices}, price_impact: 0.6, step: 30min}}";
        var scenario = Scenario(
            markets,
            strategy,
            "power_mw: 10, energy_mwh: 15, min_soc: 0.2, self_discharge_per_hour: 0.05, count: 3",
            "2025-01-01",
            "2025-01-03"
        );

        var results = await RunAsync(
            scenario,
            AtRandom,
            $"aggregators.0.conduct={conduct}",
            "aggregators.0.forecast=backcast"
        );

        Assert.InRange(results.Totals["discharged_mwh"], 10, 3 * 72 * 10);
    }

    [Fact]
    public async Task Any_bids_pass_a_grids_audit()
    {
        const string Markets = """
            real_time: {}, grid: {load_mw: {values: [60, 150, 90, 170], step: 6h, repeat: true},
              generators: [{name: base, max_mw: 100, cost_per_mwh: 10}, {name: peak, max_mw: 100, cost_per_mwh: 70}]}
            """;

        var results = await RunAsync(
            Scenario(
                Markets.ReplaceLineEndings(" "),
                "day_ahead: mine, real_time: mine",
                "power_mw: 20, energy_mwh: 40",
                "2025-01-01",
                "2025-01-02"
            ),
            AtRandom
        );

        Assert.InRange(results.Totals["discharged_mwh"], 1, 48 * 20);
    }

    [Theory]
    [InlineData(24, 1, "it bid for interval 24; expected from 0 to 23")]
    [InlineData(0, double.NaN, "threw System.ArgumentOutOfRangeException")]
    public async Task A_faulty_strategy_fails_the_run(int interval, double mw, string cause)
    {
        var failure = await Assert.ThrowsAsync<SimulationFailedException>(() =>
            RunAsync(Small, _ => [Bid.Sell(interval, mw)])
        );

        Assert.StartsWith(
            "The strategy 'mine' of asset 'b1' in day_ahead from 2025-01-01T00:00:00-06:00",
            failure.Message
        );
        Assert.Contains(cause, failure.Message);
    }

    [Theory]
    [InlineData("aggregators.0.strategy.day_ahead=other", "no strategy named 'other'")]
    [InlineData("aggregators.0.strategy=null", "nothing uses the strategy 'mine'")]
    [InlineData("aggregators.0.strategy.real_time=mine", "no market 'real_time'")]
    [InlineData("aggregators.0.bids=operator", "makes its own bids")]
    [InlineData("aggregators.0.assets.0.min_charge_mw=0.5", "minimum power")]
    [InlineData("market.services.reserves={name: spin, direction: up, prices: 5}", "energy only")]
    [InlineData("sweep.seeds=[1, 2]", "a sweep cannot")]
    public void A_strategy_that_is_missing_or_cannot_be_followed_is_refused(string change, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InvalidInputException>(() => Simulation.Parse(Small, options: Options(_ => [], change)))
                .Message
        );

    private static string Small =>
        Scenario(
            "day_ahead: {prices: 50}",
            "day_ahead: mine",
            "power_mw: 1, energy_mwh: 1",
            "2025-01-01",
            "2025-01-01"
        );

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) < 1e-6;

    private static double[] Column(RunResults results, string table, string column) =>
        [.. results.ReadTable(table).Select(row => row.Number(column)!.Value)];

    private static IEnumerable<Bid> AtRandom(BiddingRequest request)
    {
        var random = new Random((int)request.Intervals[0].ToUnixTimeSeconds() + request.Asset.Name[^1]);
        for (var bid = 0; bid < 3 * request.Intervals.Count; bid++)
        {
            var (mw, limit) = (
                1.2 * request.Asset.DischargePowerMw * random.NextDouble(),
                random.Next(4) == 0 ? null : (double?)random.Next(-20, 100)
            );
            yield return random.Next(2) == 0 ? Bid.Sell(bid / 3, mw, limit) : Bid.Buy(bid / 3, mw, limit);
        }
    }

    private static string Scenario(string markets, string strategy, string asset, string from, string to) =>
        $$"""
            study: market
            timezone: America/Chicago
            period: {from: {{from}}, to: {{to}} }
            market: { {{markets}} }
            aggregators: [{name: north, strategy: { {{strategy}} }, assets: [{name: b1, {{asset}} }]}]
            """;

    private static SimulationOptions Options(Func<BiddingRequest, IEnumerable<Bid>> bid, params string[] overrides)
    {
        var options = new SimulationOptions { Strategies = { ["mine"] = new Strategy(bid) } };
        Array.ForEach(overrides, options.Overrides.Add);
        return options;
    }

    private Task<RunResults> RunAsync(
        string scenario,
        Func<BiddingRequest, IEnumerable<Bid>> bid,
        params string[] overrides
    ) =>
        Simulation
            .Parse(scenario, options: Options(bid, overrides))
            .RunAsync(_workspace.PathOf("out"), cancellationToken: TestContext.Current.CancellationToken);

    private sealed class Strategy(Func<BiddingRequest, IEnumerable<Bid>> bid) : IBiddingStrategy
    {
        public IEnumerable<Bid> MakeBids(BiddingRequest request) => bid(request);
    }
}
