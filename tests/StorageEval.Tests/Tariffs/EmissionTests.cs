using StorageEval.Core.Emissions;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;

namespace StorageEval.Tests.Tariffs;

public class EmissionTests
{
    [Theory]
    [InlineData(0.83, 102.41)]
    [InlineData(0.91, 49.45)]
    public void A_constant_factor_leaves_only_losses(double roundTrip, double expectedKgPerMwh)
    {
        var net = Net([500, 500], [-1, roundTrip]);

        Assert.Equal(expectedKgPerMwh, net.KgPerMwh!.Value, 0.005);
        Assert.Equal(0, net.TimingKg, 1e-9);
    }

    [Fact]
    public void Timing_is_the_difference_of_mean_factors_on_the_energy_delivered()
    {
        var net = Net([300, 600, 900], [-2, -1, 2.4]);

        Assert.Equal((400 - 900) * 2.4, net.TimingKg, 1e-9);
        Assert.Equal(400 * 0.6, net.LossesKg, 1e-9);
    }

    [Fact]
    public void There_is_no_rate_where_nothing_is_delivered() => Assert.Null(Net([500, 500], [-1, 1e-5]).KgPerMwh);

    /// <summary>The carbon example of energy-py-linear.</summary>
    [Theory]
    [InlineData(0, 1037.78, -1657.8)]
    [InlineData(1e6, 134.44, -2273.3)]
    public void A_carbon_price_trades_profit_for_emissions(double pricePerTonne, double profit, double netKg)
    {
        double[] kgPerMwh = [100, 200, 100, 150, 10, 700, 500, 10];
        var battery = SiteCase.Battery(2000, 4000, initialSoc: 0) with { ChargeEfficiency = 0.9 };
        IService[] services =
        [
            new EnergyService([100, 50, 200, -100, 0, 200, 100, -100]),
            new CarbonPriceService([.. kgPerMwh.Select(kg => kg / 1000 * pricePerTonne)]),
        ];
        using var model = new DispatchModel([battery], 8, 1, services, new SolverOptions());

        var plan = model.Solve();

        Assert.Equal(netKg, Net(kgPerMwh, plan.NetMw(0)).NetKg, 0.05);
        Assert.Equal(profit, plan.Profit, 0.005);
    }

    private static NetEmission Net(double[] kgPerMwh, double[] netMwh)
    {
        var account = new EmissionAccount(new EmissionFactors([new Pollutant("co2", "CO2", kgPerMwh)], null));
        for (var step = 0; step < netMwh.Length; step++)
            account.Add(step, Math.Max(0, -netMwh[step]), Math.Max(0, netMwh[step]));
        return account.Net()[0];
    }
}
