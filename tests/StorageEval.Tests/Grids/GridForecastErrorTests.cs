using System.Text.Json.Nodes;
using StorageEval.Tests.Grids.Reference;

namespace StorageEval.Tests.Grids;

/// <summary>Draws fleets of every kind on grids whose load is not as forecast. Each run must also pass its audit.</summary>
public sealed class GridForecastErrorTests(SharedSilo silo) : IClassFixture<SharedSilo>
{
    /// <summary>In MW or MWh.</summary>
    private const double QuantityTolerance = 0.001;

    /// <summary>Above any offer and the losses on it, and below every penalty.</summary>
    private const double OrdinaryPrice = 900;

    [Theory]
    [MemberData(nameof(GridEconomicsTests.Seeds), 8, MemberType = typeof(GridEconomicsTests))]
    public async Task No_price_reaches_a_penalty_unless_load_is_lost_or_energy_dumped(int seed)
    {
        var random = new Random(seed);
        var scenario = Draw(seed, random);

        var run = await RunAsync(scenario);

        var unservedMwh = run.Total("lost_load_mwh") + run.Total("surplus_mwh");
        var extremePrice = run.Column("prices", "price", "real_time").Max(Math.Abs);
        Assert.True(unservedMwh > QuantityTolerance || extremePrice < OrdinaryPrice, $"{extremePrice} in {scenario}");

        var deliveredMw = run.Column("dispatch", "mw").Sum();
        Assert.Equal(deliveredMw, run.Column("system", "storage_mw", "real_time").Sum(), QuantityTolerance);
    }

    private static string Draw(int seed, Random random)
    {
        var grid = new CaseDraws(seed).WithCommitment();
        double[] loadMw = [.. grid.LoadMw[0], .. grid.LoadMw[0].Select(mw => Erring(mw, 0.1))];
        grid = new GridCase(grid.Units, loadMw)
        {
            Stores = grid.Stores,
            MipGap = 0.01,
            ActualLoadMw = Array.ConvertAll(loadMw, mw => Erring(mw, 0.15)),
        };
        var conduct = OneOf("competitive", "competitive", "price-taker", "strategic");
        var bids = conduct == "strategic" ? OneOf("schedule", "curve") : OneOf("schedule", "curve", "operator");
        var scenario = JsonNode.Parse(CaseScenario.Text(grid, new Trading(bids, OneOf(60, 60, 30), conduct)))!;

        scenario["market"]!["day_ahead"]!["state_of_charge"] = OneOf("enforced", "enforced", "ignored");
        var owner = scenario["aggregators"]![0]!;
        var noise = new JsonObject { ["method"] = "noise", ["error_percent"] = 30 };
        owner["forecast"] = OneOf<JsonNode>("perfect", "backcast", "stochastic", noise);
        owner["lookahead_days"] = OneOf(0, 0, 1);
        owner["horizon_end"] = OneOf("initial-soc", "initial-soc", "free");
        if (OneOf(true, false, false))
            owner["rebid_interval"] = "6h";
        if (OneOf(true, false, false))
            owner["assets"]![0]!["self_discharge_per_hour"] = 0.002;
        return scenario.ToJsonString();

        double Erring(double mw, double share) => Math.Round(mw * (1 + (share * ((2 * random.NextDouble()) - 1))), 1);

        T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];
    }

    private async Task<MemoryRun> RunAsync(string scenario)
    {
        try
        {
            return await silo.RunAsync(scenario);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            throw new InvalidOperationException($"{failure.Message} in {scenario}", failure);
        }
    }
}
