using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Markets;

public class ConductTests
{
    private const string Ample =
        "power_mw: 400, energy_mwh: 400, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1";
    private static readonly string TwoHours =
        $"{{price_impact: 0.1, prices: {StudyRun.Values("2024-01-01T00:00", "1h", [20, 60])}}}";

    // With a spread S and a slope a, competitors shift S / 2a, and N strategic owners N / (N + 1) of that.
    [Theory]
    [InlineData("day_ahead", "competitive", 1, 200)]
    [InlineData("day_ahead", "strategic", 1, 100)]
    [InlineData("day_ahead", "strategic", 3, 150)]
    [InlineData("real_time", "competitive", 2, 200)]
    [InlineData("real_time", "strategic", 4, 160)]
    public async Task Ample_storage_shifts_the_closed_form(string market, string conduct, int owners, double shiftedMwh)
    {
        var run = await MarketRun.OfAsync(
            $"timezone: UTC\nmarket: {{{market}: {TwoHours}}}\n{Owners(conduct, owners, Ample)}"
        );

        Assert.Equal(shiftedMwh, run.Total("discharged_mwh"), 1e-4);
        Assert.Equal(shiftedMwh * (40 - (0.2 * shiftedMwh)), run.Total("profit"), 1e-2);
    }

    [Fact]
    public async Task A_strategic_owner_adds_half_of_what_its_position_left()
    {
        var run = await MarketRun.OfAsync(
            $"timezone: UTC\nmarket: {{day_ahead: {TwoHours}, real_time: {TwoHours}}}\n{Owners("strategic", 1, Ample)}"
        );

        // Having sold 100 ahead, it maximises (40 - 0.2 q)(q - 100).
        Assert.Equal(150, run.Total("discharged_mwh"), 1e-4);
        Assert.Equal(500, run.Total("real_time_revenue"), 1e-2);
    }

    [Fact]
    public async Task A_strategic_owner_allows_for_price_takers()
    {
        var run = await MarketRun.OfAsync(
            $"timezone: UTC\nmarket: {{day_ahead: {TwoHours}}}\n{Owners("strategic", 1, Ample)}\n"
                + "- {name: herd, conduct: price-taker, assets: [{name: h, power_mw: 100, energy_mwh: 100, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1}]}"
        );

        Assert.Equal(50, run.Column("assets", "discharged_mwh", "owner0")[0], 1e-4);
    }

    // Computed by a separate program on CVXOPT, to one part in a thousand.
    [Theory]
    [InlineData("price-taker", 1, 7_735_594, 10.6654)]
    [InlineData("competitive", 1, 14_664_361, 10.5268)]
    [InlineData("strategic", 4, 15_113_419, 10.5419)]
    [InlineData("strategic", 1, 15_769_848, 10.6703)]
    public async Task Ten_gigawatts_in_July_2017(string conduct, int owners, double profit, double priceDeviation)
    {
        var run = await MarketRun.OfAsync(
            $$"""
            timezone: America/New_York
            period: {from: 2017-07-01, to: 2017-07-31}
            market: {day_ahead: {price_impact: 0.00066, prices: {{RealPriceTests.Prices(
                "pjm_da_hrl_lmps_rto_2017.csv"
            )}} } }
            {{Owners(conduct, owners, $"power_mw: {10_000 / owners}, energy_mwh: {40_000 / owners}")}}
            """
        );

        var prices = run.Column("prices", "price");
        Assert.Equal(profit, run.Total("profit"), 1e-3 * profit);
        Assert.Equal(
            priceDeviation,
            Math.Sqrt(prices.Average(price => price * price) - Math.Pow(prices.Average(), 2)),
            1e-3 * priceDeviation
        );
    }

    [Theory]
    [InlineData(5, 1e-6)]
    [InlineData(-80, 1)]
    public async Task What_competitors_could_gain_by_deviating_is_within_the_reported_gap(
        double lowestPrice,
        double largestGap
    )
    {
        var random = new StableRandom(4, "conduct");
        double[] baseline = [.. Enumerable.Range(0, 24).Select(_ => random.Uniform(lowestPrice, 100))];
        var sizes = Enumerable
            .Range(0, 6)
            .Select(_ => (Mw: random.Uniform(10, 100), Mwh: random.Uniform(20, 400)))
            .ToArray();
        var run = await MarketRun.OfAsync(
            $$"""
            timezone: UTC
            market: {day_ahead: {price_impact: 0.1, prices: {{StudyRun.Values("2024-01-01T00:00", "1h", baseline)}} } }
            aggregators: [{name: a, assets: [{{string.Join(
                ", ",
                sizes.Select((size, index) => $"{{name: b{index}, power_mw: {size.Mw}, energy_mwh: {size.Mwh}}}")
            )}}]}]
            """
        );

        var bestProfit = sizes.Sum(size =>
            new OrToolsArbitrage(new()).Solve(
                new ArbitrageProblem
                {
                    Asset = new StorageAsset
                    {
                        ChargeMw = size.Mw,
                        DischargeMw = size.Mw,
                        EnergyMwh = size.Mwh,
                        MaxMwh = size.Mwh,
                        InitialMwh = size.Mwh / 2,
                        ChargeEfficiency = 0.95,
                        DischargeEfficiency = 0.95,
                    },
                    StepHours = 1,
                    Prices = run.Column("prices", "price"),
                    StartMwh = size.Mwh / 2,
                    EndMwh = size.Mwh / 2,
                },
                new double[24],
                new double[24]
            )
        );

        var gap = (double)run.Summary["solve"]!["gap"]!;
        var worth = baseline.Zip(run.Column("prices", "storage_mw"), (price, mw) => price * mw).Sum();
        Assert.InRange(gap, 0, largestGap);
        Assert.Equal(gap, (bestProfit - run.Total("profit")) / worth, 1e-7);
    }

    [Fact]
    public async Task No_strategic_owner_gains_by_deviating_alone()
    {
        var random = new StableRandom(9, "conduct");
        double[] baseline = [.. Enumerable.Range(0, 24).Select(_ => random.Uniform(30, 100))];
        string[] assets =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(index =>
                    $"{{name: store{index}, power_mw: {random.Uniform(20, 100)}, energy_mwh: {random.Uniform(50, 400)}}}"
                ),
        ];
        var run = await MarketRun.OfAsync(
            $$"""
            timezone: UTC
            solve: {gap: 1e-9}
            market: {day_ahead: {price_impact: 0.1, prices: {{MarketRun.Hourly(baseline)}} } }
            aggregators: [{{string.Join(
                ", ",
                assets.Select((asset, index) => $"{{name: owner{index}, conduct: strategic, assets: [{asset}]}}")
            )}}]
            """
        );

        // A valuation solves each owner's best reply to what the others leave as one quadratic program.
        foreach (var (index, asset) in assets.Index())
        {
            double[] residual =
            [
                .. run.Column("prices", "price")
                    .Zip(run.Column("dispatch", "mw", $"store{index}"), (price, ownMw) => price + (0.1 * ownMw)),
            ];
            var alone = await StudyRun.OfAsync(
                $"study: valuation\ntimezone: UTC\nassets: [{asset}]\nservices: {{energy: {{price_impact: 0.1, prices: {MarketRun.Hourly(residual)}}}}}"
            );

            Assert.Equal(
                alone.Total("profit"),
                run.Column("assets", "profit", $"store{index}")[0],
                1e-6 * alone.Total("profit")
            );
        }
    }

    [Fact]
    public async Task A_search_cut_short_says_so()
    {
        var run = await MarketRun.OfAsync(
            $"timezone: UTC\nsolve: {{max_iterations: 1}}\nmarket: {{day_ahead: {TwoHours}}}\n{Owners("competitive", 1, Ample)}"
        );

        Assert.Contains("not an equilibrium", run.Summary["warnings"]!.ToJsonString(), StringComparison.Ordinal);
    }

    private static string Owners(string conduct, int owners, string asset) =>
        "aggregators:"
        + string.Concat(
            Enumerable
                .Range(0, owners)
                .Select(index =>
                    $"\n- {{name: owner{index}, conduct: {conduct}, assets: [{{name: b{index}, {asset}}}]}}"
                )
        );
}
