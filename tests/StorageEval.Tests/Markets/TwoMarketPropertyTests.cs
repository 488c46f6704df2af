namespace StorageEval.Tests.Markets;

/// <summary>
/// What must hold of any store in both energy markets with any services. <c>STORAGEEVAL_SEEDS</c> and
/// <c>STORAGEEVAL_FIRST_SEED</c> choose those that are drawn.
/// </summary>
public class TwoMarketPropertyTests
{
    private const string Joint = "planning: joint";
    private const string Sequential = "planning: sequential";

    /// <summary>Of a profit.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>Quantities in an equilibrium, and so profits, are known to about the square root of its gap.</summary>
    private const double EquilibriumTolerance = 1e-4;

    private static readonly string[] BidForms = ["schedule", "curve", "operator"];

    private static readonly string[] Forecasts =
    [
        "forecast: backcast",
        "forecast: stochastic",
        "forecast: {method: noise, error_percent: 60}",
        "real_time_forecast: backcast",
        "real_time_forecast: {method: noise, error_percent: 60}",
    ];

    /// <summary>These once found faults, and are always drawn.</summary>
    private static readonly int[] KeptSeeds = [107, 127, 144, 184, 187];

    public static TheoryData<int> Seeds => [.. SeedRange.OrFirst(6)];

    public static TheoryData<int> SeedsAndKeptSeeds => [.. Seeds.Select(row => row.Data).Union(KeptSeeds)];

    [Theory]
    [MemberData(nameof(SeedsAndKeptSeeds))]
    public async Task Joint_planning_with_foresight_reaches_the_optimum(int seed)
    {
        var market = DrawnMarket.Of(seed);

        AssertNear(TwoMarketOptimum.Of(market), await market.ProfitAsync($"{Joint}, {BidsOf(seed)}"), Tolerance);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task With_foresight_a_further_service_never_lowers_profit(int seed)
    {
        var market = DrawnMarket.Of(seed);
        foreach (var bidding in new[] { $"{Joint}, {BidsOf(seed)}", $"{Sequential}, {BidsOf(seed)}" })
        {
            var profit = await market.ProfitAsync(bidding);
            foreach (var fewer in market.WithOneServiceFewer())
                AssertAtMost(profit, await fewer.ProfitAsync(bidding));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task No_other_planning_or_forecast_beats_the_optimum(int seed)
    {
        var market = DrawnMarket.Of(seed);
        var optimum = TwoMarketOptimum.Of(market);
        var noise = "forecast: {method: noise, error_percent: 60}";

        // Curves can win positions that no store could carry out, which the program does not allow.
        var bids = seed % 2 == 0 ? "bids: schedule" : "bids: operator";
        foreach (
            var bidding in new[]
            {
                Sequential,
                $"{Sequential}, {noise}",
                $"{Joint}, {noise}",
                $"{Joint}, forecast: backcast",
            }
        )
            AssertAtMost(optimum, await market.ProfitAsync($"{bidding}, {bids}"));
    }

    [Theory]
    [MemberData(nameof(SeedsAndKeptSeeds))]
    public async Task Splitting_an_asset_changes_nothing(int seed)
    {
        var market = DrawnMarket.Of(seed);
        var bidding = $"{PlanningOf(seed)}, {BidsOf(seed)}";

        var split = await market.ProfitOfOwnersAsync(market.Owner("a", bidding, 0.3, 0.7));

        AssertNear(await market.ProfitAsync(bidding), split, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Splitting_a_competitive_owner_changes_nothing(int seed)
    {
        var market = DrawnMarket.Of(seed) with { PriceImpact = 0.5 };
        var bidding = PlanningOf(seed);

        var split = await market.ProfitOfOwnersAsync(market.Owner("a", bidding, 0.3), market.Owner("b", bidding, 0.7));

        AssertNear(await market.ProfitAsync(bidding), split, EquilibriumTolerance);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Profit_is_continuous_as_the_price_impact_goes_to_zero(int seed)
    {
        var market = DrawnMarket.Of(seed);
        var conduct = seed % 4 < 2 ? "competitive" : "strategic";
        var bidding = $"{PlanningOf(seed)}, conduct: {conduct}";

        var slight = await (market with { PriceImpact = 1e-7 }).ProfitAsync(bidding);

        AssertNear(await market.ProfitAsync(bidding), slight, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Profit_is_continuous_as_the_price_of_a_service_goes_to_zero(int seed)
    {
        var market = DrawnMarket.Of(seed) with { CapacityPrice = null };
        var bidding = $"{PlanningOf(seed)}, {BidsOf(seed)}";
        var without = market with { Services = [.. market.Services.Take(2)] };

        // Deployed energy can be worth something at any price, so this reserve has none.
        var cheap = new DrawnService("cheap", true, false, 0, 1, [.. Enumerable.Repeat(1e-6, DrawnMarket.Hours)]);
        var profit = await (without with { Services = [.. without.Services, cheap] }).ProfitAsync(bidding);

        AssertNear(await without.ProfitAsync(bidding), profit, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    [InlineData(10)] // A flat forecast leaves a tie, which a service that is not sold must not settle.
    public async Task Without_foresight_too_profit_is_continuous_as_the_price_of_a_service_goes_to_zero(int seed)
    {
        var drawn = DrawnMarket.Of(seed);
        var market = drawn with { CapacityPrice = null, Services = [.. drawn.Services.Take(seed % 3)] };
        var bidding = $"{PlanningOf(seed)}, {BidsOf(seed / 2)}, {Forecasts[seed % Forecasts.Length]}";
        var isUp = seed % 4 < 2;
        var cheap = new DrawnService("cheap", isUp, !isUp, 0, 1, [.. Enumerable.Repeat(1e-6, DrawnMarket.Hours)]);

        var profit = await (market with { Services = [.. market.Services, cheap] }).ProfitAsync(bidding);

        AssertNear(await market.ProfitAsync(bidding), profit, Tolerance);
    }

    private static string BidsOf(int seed) => $"bids: {BidForms[seed % BidForms.Length]}";

    private static string PlanningOf(int seed) => seed % 2 == 0 ? Joint : Sequential;

    private static void AssertNear(double expected, double profit, double share) =>
        Assert.Equal(expected, profit, share * (1 + Math.Abs(expected)));

    private static void AssertAtMost(double most, double profit) =>
        Assert.True(profit <= most + (Tolerance * (1 + Math.Abs(most))), $"{profit} is more than {most}.");
}
