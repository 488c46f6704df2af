using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

public class LeakyServiceTests
{
    [Theory]
    [InlineData("schedule", "15min", 4)]
    [InlineData("curve", "5min", 12)]
    [InlineData("operator", "30min", 2)]
    public async Task A_store_keeps_the_power_that_its_self_discharge_needs_on_finer_steps(
        string bids,
        string step,
        int stepsPerHour
    )
    {
        // At its floor of 50 MWh it loses a tenth an hour, and sells as a down reserve all the power that is left.
        var run = await OneAsync(
            $"day_ahead: {{prices: 30, step: 1h}}, real_time: {{prices: 30, step: {step}}}, "
                + "services: {reserves: [{name: down, direction: down, sustain_hours: 0, prices: 10}]}",
            $"bids: {bids}",
            $"charge_power_mw: 20, discharge_power_mw: 0.000001, energy_mwh: 100, min_soc: 0.5, self_discharge_per_hour: 0.1, {Lossless}",
            "period: {from: 2024-01-01, to: 2024-01-01}"
        );

        var topUpMw = 50 * (1 - Math.Pow(0.9, 1.0 / stepsPerHour)) * stepsPerHour;
        Assert.Equal(24 * 10 * (20 - topUpMw), run.Total("service_revenue"), 0.01);
        Assert.All(run.Column("dispatch", "soc_mwh"), socMwh => Assert.Equal(50, socMwh, 1e-4));
    }
}
