using StorageEval.Core.Assets;
using StorageEval.Core.Records;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Rules;
using StorageEval.Optimization;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Design;

/// <summary>A new bidder and a new settlement rule each take one class, as ARCHITECTURE.md says.</summary>
public sealed class ExtensionTests
{
    private const int Days = 3;

    private static readonly StorageAsset Battery = new()
    {
        Name = "b",
        ChargeMw = 4,
        DischargeMw = 4,
        EnergyMwh = 4,
        MaxMwh = 4,
        InitialMwh = 0,
    };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_new_bidder_trades_learns_and_is_restored_on_another_run()
    {
        var setup = SetupWith(new GrowingBidder());
        await using var silos = await TwoSilos.StartAsync();

        var firstDay = await RunAsync(setup, silos.Cluster, null, days: 1);
        var stored = StoredNode.From(SavedMarket.Of(firstDay)).To<SavedMarket>();
        var resumed = await RunAsync(setup, silos.Cluster, stored.ToState(), Days);

        // It cycles 1, 2 and 3 MWh, buying at 10 and selling at 50.
        Assert.Equal(40, firstDay.Assets[0].Earned.Profit(), 1e-9);
        Assert.Equal(40 * (1 + 2 + 3), resumed.Assets[0].Earned.Profit(), 1e-9);
    }

    [Fact]
    public async Task A_new_settlement_rule_enters_the_profit_that_a_bidder_hears()
    {
        var setup = SetupWith(new GrowingBidder()) with { FurtherSettlementRules = [new NetworkCharge(perMwh: 45)] };
        await using var silos = await TwoSilos.StartAsync();

        var earned = (await RunAsync(setup, silos.Cluster, null, Days)).Assets[0].Earned;

        // The charge turns each day into a loss of 5, so the bidder never grows beyond 1 MWh.
        Assert.Equal(-45 * Days, earned.OtherRevenue, 1e-9);
        Assert.Equal(-5 * Days, earned.Profit(), 1e-9);
    }

    private static MarketSetup SetupWith(IStorageBidder bidder)
    {
        double[] prices = [.. Enumerable.Range(0, 24 * Days).Select(hour => hour % 24 < 12 ? 10.0 : 50)];
        var market = new PriceHistory("UTC", 0, 3600, [prices], PriceImpact.Of(0));
        var solvers = new PlanSolvers(new SolverOptions(SolverChoice.Auto, 60));
        var strategy = new Strategy(
            Conduct.PriceTaker,
            new Forecast(ForecastMethod.Perfect),
            bidder,
            0,
            HorizonEnd.InitialSoc,
            null,
            solvers
        );
        return new MarketSetup(
            market,
            market,
            [new Portfolio("a", strategy, [Battery])],
            new EquilibriumOptions(1e-6, 10)
        );
    }

    private static async Task<MarketState> RunAsync(MarketSetup setup, ICluster cluster, MarketState? saved, int days)
    {
        var checks = new RunChecks();
        var run = await MarketRun.OpenAsync(setup, cluster, saved, Cancellation);
        await run.DaysAsync(checks).Take(days).CountAsync(Cancellation);
        Assert.Empty(checks.Violations);
        return await run.StateAsync();
    }

    /// <summary>Buys in the first hour and sells in the last, a MW more after each day that paid.</summary>
    private sealed class GrowingBidder : IStorageBidder
    {
        private double _mw = 1;

        public IStorageBidder NewInstance() => new GrowingBidder();

        public DayAheadBid BidDayAhead(BidRequest request)
        {
            var netMw = new double[request.View.Steps];
            netMw[0] = -_mw;
            netMw[^1] = _mw;
            return new SelfSchedule(netMw, []);
        }

        public void Hear(AssetStatement statement, ClearedDay day) => _mw += statement.Earned.Profit() > 0 ? 1 : 0;

        public SavedValues Save() => new(new() { ["mw"] = [_mw] });

        public void Restore(SavedValues saved) => _mw = saved["mw"][0];
    }

    private sealed class NetworkCharge(double perMwh) : ISettlementRule
    {
        public double Payment(Dispatch dispatch, ClearedDay day) =>
            -perMwh * day.Delivery().StepHours * dispatch.NetMw.Sum(mw => Math.Max(-mw, 0));
    }
}
