using StorageEval.Core.Technologies;
using StorageEval.Studies.RenewableMix;

namespace StorageEval.Tests.Planning;

/// <summary>The results table of Budischak et al. (2013), in GW, GWh and cents per kWh. Mean load is 31.5 GW.</summary>
public class MixCostTests
{
    private static readonly MixCosts Costs = new(new MixCostSettings());

    // "Worked" is the cost that the row's sizes give with the paper's printed unit costs, which are rounded.
    [Theory]
    [InlineData("hydrogen", 2008, 0, 0, 50, 0, 0, 19.0, 1.18, 11, 10.58)]
    [InlineData("hydrogen", 2008, 0, 46, 101, 58, 1232, 30.7, 29.9, 22, 21.89)]
    [InlineData("hydrogen", 2008, 8.69, 91, 111, 87, 2971, 31.5, 54.0, 36, 35.94)]
    [InlineData("hydrogen", 2030, 0, 0, 50, 0, 0, 19.0, 1.18, 9, 9.25)]
    [InlineData("hydrogen", 2030, 0, 7, 124, 58, 2464, 31.0, 22.5, 10, 10.36)]
    [InlineData("hydrogen", 2030, 17.4, 68, 115, 58, 2899, 31.5, 47.0, 17, 17.14)]
    [InlineData("central-battery", 2008, 0, 0, 53, 0, 0, 19.8, 1.64, null, 10.36)] // Printed as 11, which its sizes do not give.
    [InlineData("central-battery", 2008, 0, 80, 76, 29, 145, 30.0, 35.0, 23, 23.16)]
    [InlineData("central-battery", 2008, 32.6, 128, 83, 58, 435, 31.4, 62.4, 45, 44.52)]
    [InlineData("central-battery", 2030, 0, 0, 50, 0, 0, 19.0, 1.18, 9, 9.25)]
    [InlineData("central-battery", 2030, 0, 90, 55, 29, 145, 29.1, 31.7, 15, 14.64)]
    [InlineData("central-battery", 2030, 50, 129, 61, 58, 362, 31.3, 56.9, 25, 25.42)]
    [InlineData("vehicle-to-grid", 2008, 0, 0, 50, 0, 0, 19.0, 1.18, 11, 10.58)]
    [InlineData("vehicle-to-grid", 2008, 0, 130, 101, 0, 0, 30.0, 66.8, 28, 28.20)]
    [InlineData("vehicle-to-grid", 2008, 0, 146, 120, 49, 382, 31.4, 79.7, 32, 32.20)]
    [InlineData("vehicle-to-grid", 2030, 0, 0, 40, 28, 90, 16.2, 0.09, 11, 10.51)]
    [InlineData("vehicle-to-grid", 2030, 0, 14, 126, 69, 891, 31.0, 26.3, 9, 8.71)]
    [InlineData("vehicle-to-grid", 2030, 16.2, 90, 124, 52, 891, 31.5, 59.9, 17, 16.80)]
    public void Published_sizes_give_the_published_cost_and_energy(
        string store,
        int year,
        double solar,
        double offshore,
        double inland,
        double power,
        double energy,
        double delivered,
        double excess,
        int? printed,
        double worked
    )
    {
        var cents =
            Costs
                .OfElectricity(
                    PresentCost(store, year, solar, offshore, inland, power, energy),
                    31_500,
                    31_500 - (1000 * delivered),
                    0
                )
                .Total / 10;

        Assert.Equal(worked, cents, 0.015);
        if (printed is not null)
            Assert.Equal(printed, (int)Math.Round(cents));

        // The mean capacity factors are inferred. The paper's excess includes storage losses.
        MixAxis[] sources = [.. new[] { solar, offshore, inland }.Select(size => new MixAxis("source", size, 2, 0))];
        var meanHour = MixDispatch
            .Steps(
                new(
                    new MixWeather(
                        1,
                        0,
                        [delivered],
                        [
                            [0.163],
                            [0.427],
                            [0.406],
                        ]
                    ),
                    sources,
                    MixStore.None
                ),
                [1, 1, 1, 0, 0]
            )
            .Single();
        Assert.Equal(excess, meanHour.SpillMw - meanHour.BackupMw, 0.4);
    }

    [Fact]
    public void The_last_published_mix_costs_346_billion() =>
        Assert.Equal(346_369e6, PresentCost("vehicle-to-grid", 2030, 16.2, 90, 124, 52, 891), 346_369e6 * 5e-4);

    /// <summary>Each car has 15 kW behind 1,500 of wiring. Its 9,890 pack lasts 5,000 cycles, and the grid pays 30% of ten a year.</summary>
    [Theory]
    [InlineData(2008, 24)]
    [InlineData(2030, 56)]
    public void A_cars_costs_follow_from_its_wiring_and_its_pack(int year, double packKwh)
    {
        var car = TechnologyCatalogue.BuiltIn.Find($"vehicle-to-grid-{year}")!;

        Assert.Equal(1500, 15 * car.PowerCostPerKw);
        Assert.Equal(9890 * 10 * 0.3 / (5000 * packKwh), car.FixedOmPerKwhYear!.Value, 5e-4);
    }

    private static double PresentCost(
        string store,
        int year,
        double solar,
        double offshore,
        double inland,
        double power,
        double energy
    )
    {
        return 1000
            * (
                (solar * PerMw("solar"))
                + (offshore * PerMw("offshore-wind"))
                + (inland * PerMw("inland-wind"))
                + (power * PerMw(store))
                + (energy * Costs.PerMwh(Entry(store)))
            );

        Technology Entry(string name) => TechnologyCatalogue.BuiltIn.Find($"{name}-{year}")!;
        double PerMw(string name) => Costs.PerMw(Entry(name));
    }
}
