using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Planning;

public class MixStudyTests
{
    // Four of the six hours are covered only by the largest mix, which costs 35 + 10 + 20 thousand.
    private const string SixHours = """
        study: renewable-mix
        timezone: UTC
        load_mw: 20
        coverage: 0.66
        coverage_curve: [0.1, 1]
        technologies:
          - {name: wind, kind: generation, power_cost_per_kw: 1}
          - {name: store, power_cost_per_kw: 1, energy_cost_per_kwh: 1, round_trip_efficiency: 0.8}
        sources:
          - {technology: wind, max_mw: 35, rated_mw: 35, output: {start: 2025-01-01, step: 1h, values: [35, 35, 25, 8, 16, 12]}}
        storage: {technology: store, max_mw: 10, max_mwh: 20}
        costs:
          discount_rate: 0
          years: 1
          backup_price_per_mwh: 60
          external_cost_per_mwh: 30
          gas: {price_per_mwh: 10, monthly_use_mwh: [1488, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]}
        solve: {levels: 2}

        """;

    [Fact]
    public async Task Six_hours_balance_and_cost_what_can_be_worked_out_on_paper()
    {
        var run = await StudyRun.OfAsync(SixHours);

        // January's gas use is 2 MW, so 12 of the 15 MWh spilled are sold.
        (string Name, double Value)[] expected =
        [
            ("generated_mwh", 131),
            ("delivered_mwh", 112),
            ("spill_mwh", 15),
            ("storage_loss_mwh", 4),
            ("backup_capacity_mw", 6),
            ("coverage", 4.0 / 6),
            ("net_present_cost", 65_000),
            ("cost_per_mwh", (65_000.0 / 8760 / 20) + (90.0 * 8 / 120)),
            ("external_cost_per_mwh", 2),
            ("heat_mwh", 12),
            ("gas_credit_per_mwh", 1),
        ];
        Assert.All(expected, total => Assert.Equal(total.Value, run.Total(total.Name), 1e-9));
        Assert.Equal([35_000, 65_000], run.Column("mixes", "net_present_cost"));
        Assert.Contains("rests on 1 day", run.Summary["warnings"]!.ToString());
        Assert.Contains("covers 100%", run.Summary["warnings"]!.ToString());
    }

    [Fact]
    public async Task Shorter_steps_and_half_of_a_doubled_store_deliver_the_same_energy()
    {
        var run = await StudyRun.OfAsync(
            SixHours.Replace("max_mw: 10, max_mwh: 20", "max_mw: 20, max_mwh: 40, availability: 0.5") + "step: 15min"
        );

        Assert.Equal((112, 95_000), (Math.Round(run.Total("delivered_mwh"), 9), run.Total("net_present_cost")));
    }

    [Theory]
    [InlineData("", 0.5, 960)]
    [InlineData("warm_up_days: 1", 1, 480)]
    [InlineData("warm_up_days: 1\nwarm_up_wraps: true", 34.0 / 48, 960)]
    public async Task A_warm_up_is_not_scored(string keys, double coverage, double loadMwh)
    {
        // A calm day, then a windy one that fills the store with ten hours of load.
        var yaml = SixHours
            .Replace("step: 1h, values: [35, 35, 25, 8, 16, 12]", "step: 1d, values: [0, 35]")
            .Replace("max_mw: 10, max_mwh: 20", "max_mw: 20, max_mwh: 250");

        var run = await StudyRun.OfAsync(yaml.Replace("coverage: 0.66", $"coverage: {coverage - 0.01}") + keys);

        Assert.Equal((coverage, loadMwh), (run.Total("coverage"), run.Total("load_mwh")));
    }

    [Theory]
    [InlineData("coverage: 0.66", "coverage: 0.7", "the most is 4 of 6 steps")]
    [InlineData("rated_mw: 35, ", "", "set 'rated_mw'")]
    [InlineData("rated_mw: 35", "rated_mw: 0", "must be above 0")]
    [InlineData("load_mw: 20", "load_mw: -1", "must not be negative")]
    [InlineData("load_mw: 20", "load_mw: 0", "nothing to cover")]
    [InlineData("load_mw: 20", "load_mw: 20\nwarm_up_days: 1", "does not fit")]
    [InlineData("kind: generation, ", "", "kind: generation")]
    [InlineData(", round_trip_efficiency: 0.8", "", "has no round_trip_efficiency")]
    [InlineData("{technology: store,", "{name: wind, technology: store,", "used twice")]
    public async Task Bad_input_is_refused_with_its_cause(string good, string bad, string cause) =>
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InputException>(() => StudyRun.OfAsync(SixHours.Replace(good, bad)))).Message
        );

    // The expected mix is from a separate program that simulates all 8^4 mixes.
    [Fact]
    public async Task A_year_of_PJM_load_wind_and_solar_gives_the_enumerated_optimum()
    {
        var folder = Checkout.RealData("renewables/pjm-2025");

        var run = await StudyRun.OfAsync(
            $$"""
            study: renewable-mix
            timezone: America/New_York
            load_mw: {{folder}}/hrl_load_metered.csv
            coverage: 0.99
            coverage_curve: []
            sources:
              - {name: wind, technology: inland-wind-2030, max_mw: 700000, rated_mw: 11000, output: {{folder}}/wind_gen.csv}
              - {name: solar, technology: solar-2030, max_mw: 350000, rated_mw: 14000, output: {{folder}}/solar_gen.csv}
            storage: {technology: hydrogen-2030, max_mw: 175000, max_mwh: 21e6}
            solve: {levels: 8}
            """
        );

        Assert.Equal([150000, 600000, 100000], run.Column("sizes", "mw"));
        Assert.Equal((9000000, 8703), (run.Total("storage_mwh"), Math.Round(8760 * run.Total("coverage"))));
        Assert.Equal(2606992.3, run.Total("backup_mwh"), 0.1);
    }
}
