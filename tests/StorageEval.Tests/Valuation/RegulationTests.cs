using Google.OrTools.LinearSolver;
using StorageEval.Core;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Valuation.ValuationCases;

namespace StorageEval.Tests.Valuation;

public class RegulationTests
{
    private const int Hours = 4;
    private const int SamplesPerHour = 30;
    private const double Efficiency = 0.9;
    private const double Wear = 12;
    private const double EnergyMwh = 0.6;

    [Theory]
    [InlineData(1, 0.7, true)]
    [InlineData(2, 0.7, false)]
    [InlineData(3, 1, true)]
    [InlineData(4, 0, false)]
    public async Task The_collapsed_model_equals_the_one_with_a_variable_for_every_sample(
        int seed,
        double minScore,
        bool settles
    )
    {
        var market = Draw(seed);

        var run = await RunOnAsync(market, $"min_score: {minScore}, settle_energy: {settles}}}");

        Assert.Equal(SampleBySample(market, minScore, settles, upperMw: 2), run.Total("profit"), 1e-6);
        Assert.True(run.Revenue("regulation") > 0);
    }

    [Fact]
    public async Task A_local_limit_cuts_off_the_peaks_of_the_response()
    {
        var market = Draw(seed: 5);

        var run = await RunOnAsync(market, "min_score: 0.7}, local_limit: {upper_mw: 0.3, penalty_per_mw2_hour: 1e7}");

        // The chords under the curve of clipped means give up a little.
        var exact = SampleBySample(market, 0.7, settles: true, upperMw: 0.3);
        Assert.InRange(run.Total("profit"), 0.995 * exact, exact + 1e-3);
        Assert.True(exact < 0.98 * SampleBySample(market, 0.7, settles: true, upperMw: 2));
    }

    [Fact]
    public async Task The_replay_loses_the_score_that_an_empty_store_cannot_earn()
    {
        // The hour is neutral, but its first half asks for 0.5 MWh of the 0.25 held; the second then fills the store.
        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 0.5, {Lossless}",
            $"energy: {{prices: {Hourly(20)}}}, regulation: {{prices: 10, performance_prices: 4, mileage_ratio: 2, min_score: 1, signal: {{values: [1, -1], step: 30min, repeat: true}}}}"
        );

        Assert.Equal(10 + 8, run.Total("profit"), 1e-9);
        Assert.Equal(0.75, run.Member("replay", "score"), 1e-9);
        Assert.Equal(10 + (8 * 0.75) - (0.25 * 20), run.Member("replay", "profit"), 1e-9);
        Assert.Equal(0.5, run.Column("dispatch", "replayed_soc_mwh").Single(), 1e-9);
        Assert.Equal(0.75, run.Member("replay", "equivalent_full_cycles"), 1e-9);
        Assert.Contains("below min_score", run.Warnings());
    }

    [Fact]
    public async Task A_lossless_store_with_room_to_spare_achieves_its_plan()
    {
        var market = Draw(seed: 6);

        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 50, {Lossless}",
            Services(market, "settle_energy: false, price_impact: 3}")
        );

        Assert.Equal(run.Total("profit"), run.Member("replay", "profit"), 1e-7);
        Assert.Equal(run.Member("replay", "planned_score"), run.Member("replay", "score"), 1e-9);
        Assert.All(run.Column("dispatch", "soc_mwh").Zip(run.Column("dispatch", "replayed_soc_mwh")), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-7)
        );
    }

    private static Market Draw(int seed)
    {
        var random = new StableRandom(seed, "regulation market");
        double[] Values(int count, double low, double high) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.Round(random.Uniform(low, high), 3))];
        return new(
            Values(Hours, 10, 60),
            Values(Hours, 5, 30),
            Values(Hours, 0, 12),
            Values(Hours * SamplesPerHour, -1, 1)
        );
    }

    private static string Services(Market market, string rest) =>
        $"energy: {{prices: {Hourly(market.Energy)}}}, regulation: {{prices: {Hourly(market.Capability)}, "
        + $"performance_prices: {Hourly(market.Performance)}, signal: {StudyRun.Values("2025-01-01T00:00", "2min", market.Signal)}, {rest}";

    private static Task<StudyRun> RunOnAsync(Market market, string rest) =>
        RunAsync(
            $"power_mw: 1, energy_mwh: {EnergyMwh}, charge_efficiency: {Efficiency}, discharge_efficiency: {Efficiency}, degradation_cost_per_mwh: {Wear}",
            Services(market, rest)
        );

    /// <summary>The published form, written straight into OR-Tools, with a response that neither overshoots nor opposes the signal.</summary>
    private static double SampleBySample(Market market, double minScore, bool settles, double upperMw)
    {
        using var solver = Solver.CreateSolver("CLP");
        LinearExpr profit = new(),
            heldMwh = new LinearExpr() + (EnergyMwh / 2);
        for (var hour = 0; hour < Hours; hour++)
        {
            var (charge, discharge, award) = (
                solver.MakeNumVar(0, 1, ""),
                solver.MakeNumVar(0, 1, ""),
                solver.MakeNumVar(0, 1, "")
            );
            var (samples, up, down) = (
                market.Signal[(hour * SamplesPerHour)..((hour + 1) * SamplesPerHour)],
                new LinearExpr(),
                new LinearExpr()
            );
            foreach (var sample in samples)
            {
                var response = solver.MakeNumVar(0, 1, "");
                solver.Add(response <= Math.Abs(sample) * award);
                solver.Add(discharge - charge + (sample > 0 ? 1 : 0) * response <= upperMw);
                (up, down) =
                    sample > 0 ? (up + (response / SamplesPerHour), down) : (up, down + (response / SamplesPerHour));
            }

            var scored = (up + down) / samples.Average(Math.Abs);
            heldMwh += (Efficiency * (charge + down)) - ((discharge + up) / Efficiency);
            solver.Add(scored >= minScore * award);
            solver.Add(discharge - charge + award <= 1);
            solver.Add(charge - discharge + award <= 1);
            solver.Add(heldMwh >= 0);
            solver.Add(heldMwh <= EnergyMwh);
            profit +=
                (market.Energy[hour] * (discharge - charge + ((settles ? 1 : 0) * (up - down))))
                + (market.Capability[hour] * award)
                + (market.Performance[hour] * scored)
                - (Wear * (charge + discharge + up + down));
        }

        solver.Add(heldMwh == EnergyMwh / 2);
        solver.Maximize(profit);
        Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve());
        return solver.Objective().Value();
    }

    private sealed record Market(double[] Energy, double[] Capability, double[] Performance, double[] Signal);
}
