using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.History;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Curves that clear on their store's energy balance, on a price history.</summary>
public class StateOfChargeTests
{
    [Theory]
    [InlineData(50, 1, 15)]
    [InlineData(30, 0, 0)]
    public async Task A_sale_clears_only_with_the_purchase_that_it_needs(
        double laterPrice,
        double cycledMwh,
        double profit
    )
    {
        // It bids 20 for a MWh in the first hour, and offers it at 20 in the second.
        var run = await OneAsync(
            $"day_ahead: {{state_of_charge: enforced, prices: {Hourly(35, laterPrice, 1)}}}",
            $"bids: curve, horizon_end: free, forecast: {{method: file, day_ahead: {Hourly(10, 20, 20)}}}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}"
        );

        Assert.Equal(cycledMwh, run.Total("discharged_mwh"), 1e-9);
        Assert.Equal(profit, run.Total("profit"), 1e-9);
        Assert.Equal(0, run.Total("shortfall_mwh"));
    }

    [Fact]
    public async Task With_price_impact_a_store_spreads_its_energy_over_a_spike()
    {
        // It offers all of its 60 MWh at 20 in each hour. Selling 40 and 20 brings both dear hours to 60.
        var run = await OneAsync(
            $"day_ahead: {{state_of_charge: enforced, price_impact: 1, prices: {Hourly(100, 80, 50, 10)}}}",
            $"bids: curve, conduct: price-taker, horizon_end: free, forecast: {{method: file, day_ahead: {Hourly(19, 19, 19, 20)}}}",
            $"charge_power_mw: 0.000001, discharge_power_mw: 60, energy_mwh: 60, initial_soc: 1, {Lossless}"
        );

        Assert.Equal([60, 60, 50, 10], run.Column("prices", "price"), (first, second) =>
            Math.Abs(first - second) < 1e-4
        );
        Assert.Equal(0, run.Total("shortfall_mwh"));
    }

    [Fact]
    public async Task Awards_that_can_be_delivered_are_those_of_the_auction_by_interval()
    {
        var random = new StableRandom(3, "prices");
        var prices = Hourly([.. Enumerable.Range(0, 48).Select(_ => random.Uniform(15, 100))]);
        Task<StudyRun> Run(string rule) =>
            OneAsync(
                $"day_ahead: {{state_of_charge: {rule}, prices: {prices}}}",
                "bids: curve",
                "power_mw: 5, energy_mwh: 12"
            );

        Assert.Equal((await Run("ignored")).Lines("dispatch"), (await Run("enforced")).Lines("dispatch"));
    }

    [Fact]
    public async Task A_fleet_that_forecasts_badly_has_no_shortfall()
    {
        var random = new StableRandom(4, "prices");
        var prices = Hourly([.. Enumerable.Range(0, 72).Select(_ => random.Uniform(-20, 150))]);
        Task<StudyRun> Run(string rule, int shardSize) =>
            OfAsync(
                $$"""
                timezone: UTC
                solve: {shard_size: {{shardSize}} }
                market: {day_ahead: {state_of_charge: {{rule}}, price_impact: 0.1, prices: {{prices}} } }
                aggregators:
                  - name: a
                    bids: curve
                    conduct: price-taker
                    forecast: backcast
                    assets: {generate: {count: 12, power_mw: {min: 5, max: 50}, duration_hours: {min: 1, max: 6} } }
                """
            );

        var enforced = await Run("enforced", 16);

        Assert.True((await Run("ignored", 16)).Total("shortfall_mwh") > 100);
        Assert.Equal(0, enforced.Total("shortfall_mwh"));
        Assert.Equal(enforced.Lines("dispatch"), (await Run("enforced", 2)).Lines("dispatch"));
    }

    [Fact]
    public void A_best_reply_earns_what_a_linear_program_does()
    {
        var random = new StableRandom(5, "curves");
        for (var trial = 0; trial < 200; trial++)
        {
            var asset = new StorageAsset
            {
                ChargeMw = 4,
                DischargeMw = 4,
                EnergyMwh = 10,
                InitialMwh = 3,
                MaxMwh = random.Uniform(5, 10),
                ChargeEfficiency = random.Uniform(0.9, 1),
                DischargeEfficiency = random.Uniform(0.9, 1),
                SelfDischargePerHour = trial % 2 * 0.05,
            };
            double[] prices = [.. Enumerable.Range(0, 12).Select(_ => random.Uniform(10, 90))];
            double[] values = [.. prices.Select(_ => random.Uniform(20, 60))];

            // Two purchases and two sales of 2 MW, far enough apart that wasting energy never pays.
            BidStep[] steps =
            [
                .. values.SelectMany(value =>
                    new BidStep[] { new(0.3 * value, 2), new(0.8 * value, 2), new(1.2 * value, 2), new(2 * value, 2) }
                ),
            ];
            var bid = new CurveBid(
                [.. prices.Select(_ => -4.0)],
                [],
                new StepCurves(steps, [.. prices.Select((_, hour) => 4 * (hour + 1))])
            );
            var frame = new PlanFrame(3, null, [.. prices.Select(_ => StepLimits.Of(asset))]);
            var offer = new QuantityOffer(asset, frame, new SolverOptions(), bid);

            var reply = new CurveStore(offer, 1, null).SalesAt([new WeightedPrices(prices, 1)]);

            Assert.True(CurveStore.CanDeliver(offer, reply.SoldMw, 1));
            Assert.Equal(SurplusByProgram(asset, steps, prices), reply.ProfitAt(prices, 1), 1e-6);
        }
    }

    private static double SurplusByProgram(StorageAsset asset, BidStep[] steps, double[] prices)
    {
        using var solver = Google.OrTools.LinearSolver.Solver.CreateSolver("GLOP");
        var before = solver.MakeNumVar(3, 3, "");
        foreach (var (hour, price) in prices.Index())
        {
            var after = solver.MakeNumVar(0, asset.MaxMwh, "");
            var balance = solver.MakeConstraint(0, 0);
            balance.SetCoefficient(after, -1);
            balance.SetCoefficient(before, 1 - asset.SelfDischargePerHour);
            foreach (var (index, step) in steps[(4 * hour)..(4 * (hour + 1))].Index())
            {
                var buys = index < 2;
                var mw = solver.MakeNumVar(0, step.Mw, "");
                balance.SetCoefficient(mw, buys ? asset.ChargeEfficiency : -1 / asset.DischargeEfficiency);
                solver.Objective().SetCoefficient(mw, buys ? step.Price - price : price - step.Price);
            }

            before = after;
        }

        solver.Objective().SetMaximization();
        solver.Solve();
        return solver.Objective().Value();
    }
}
