using System.Runtime.CompilerServices;
using StorageEval.Core.Assets;
using StorageEval.Grains;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Tests.Grains;

/// <summary>A silo or a user's program outlives its runs, so a run must leave no solver's model behind.</summary>
public sealed class NativeModelTests
{
    private static readonly StorageAsset Battery = new()
    {
        Name = "b",
        ChargeMw = 1,
        DischargeMw = 1,
        EnergyMwh = 4,
        MaxMwh = 4,
        InitialMwh = 2,
    };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Models_of_services_are_freed_when_their_run_closes()
    {
        await using var cluster = await EmbeddedCluster.StartAsync(Cancellation);
        var (run, solvers) = await RunWithReserveAsync(cluster);
        Assert.Equal(1, solvers.KeptModels);

        await run.CloseAsync();

        await EventuallyAsync(() => solvers.KeptModels == 0);
    }

    [Fact]
    public async Task Models_of_services_are_freed_when_the_embedded_silo_stops()
    {
        PlanSolvers solvers;
        await using (var cluster = await EmbeddedCluster.StartAsync(Cancellation))
        {
            (_, solvers) = await RunWithReserveAsync(cluster);
            Assert.Equal(1, solvers.KeptModels);
        }

        await EventuallyAsync(() => solvers.KeptModels == 0);
    }

    [Fact]
    public async Task Models_of_arbitrage_are_freed_when_a_run_ends()
    {
        await using var cluster = await EmbeddedCluster.StartAsync(Cancellation);
        var solvedAsset = SolveWithOrTools();

        await cluster.Silo.ReleaseEverywhereAsync(cluster.Scope);

        // A model refers to its asset, and nothing else refers to this one.
        await EventuallyAsync(() =>
        {
            GC.Collect();
            return !solvedAsset.IsAlive;
        });
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference SolveWithOrTools()
    {
        var asset = Battery with { Name = "solved once" };
        var problem = new PlanFrame(2, 2, []).At(asset, 1, [10, 50]);
        var solver = ArbitrageSolvers.For(asset, new SolverOptions(SolverChoice.Ortools));
        Assert.Equal(40, solver.Solve(problem, new double[2], new double[2]), 1e-6);
        return new WeakReference(asset);
    }

    private static async Task<(MarketRun Run, PlanSolvers Solvers)> RunWithReserveAsync(EmbeddedCluster cluster)
    {
        var bidder = new SolverWatcher();
        var forecast = new Forecast(ForecastMethod.Perfect);
        var solvers = new PlanSolvers(new SolverOptions());
        var strategy = new Strategy(Conduct.PriceTaker, forecast, bidder, 0, HorizonEnd.InitialSoc, null, solvers);
        var market = new PriceHistory("UTC", 0, 3600, [AllDay(30)], PriceImpact.Of(0));
        var reserve = new ServiceTerms("spinning", AllDay(1), AllDay(0), AllDay(0), AllDay(0), SustainHours: 1);
        var setup = new MarketSetup(market, null, [new Portfolio("a", strategy, [Battery])], new(1e-6, 10))
        {
            Services = [new ServiceMarket(reserve, [AllDay(5)], PriceImpact.Of(0))],
        };

        var run = await MarketRun.OpenAsync(setup, cluster, null, Cancellation);
        await run.DaysAsync(new RunChecks()).CountAsync(Cancellation);
        return (run, bidder.Solvers!);
    }

    private static double[] AllDay(double value) => [.. Enumerable.Repeat(value, 24)];

    /// <summary>Grains end in their own time.</summary>
    private static async Task EventuallyAsync(Func<bool> isFreed)
    {
        for (var attempt = 0; attempt < 200 && !isFreed(); attempt++)
            await Task.Delay(100, Cancellation);
        Assert.True(isFreed());
    }

    /// <summary>Bids a schedule, and notes the solvers that its aggregator gave it.</summary>
    private sealed class SolverWatcher : IStorageBidder
    {
        public PlanSolvers? Solvers { get; private set; }

        public IStorageBidder NewInstance() => this;

        public DayAheadBid BidDayAhead(BidRequest request)
        {
            Solvers = request.Strategy.Solvers;
            return new SelfScheduleBidder().BidDayAhead(request);
        }
    }
}
