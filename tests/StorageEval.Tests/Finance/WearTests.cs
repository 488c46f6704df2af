using StorageEval.Core.Assets;
using StorageEval.Core.Technologies;
using StorageEval.Core.Wear;

namespace StorageEval.Tests.Finance;

public class WearTests
{
    [Fact]
    public void Rests_do_not_split_cycles()
    {
        double[] soc = [0.1, 0.9, 0.9, 0.1, 0.1, 0.9, 0.9, 0.1];

        Assert.Equal(2, Count(soc, exponent: 0).EquivalentFullCycles);
        Assert.Equal(2 * 0.8 * 0.8, Count(soc, exponent: 2).EquivalentFullCycles, 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3.5)]
    public void Counts_are_those_of_the_example_in_ASTM_E1049(double exponent)
    {
        (double Range, double Count)[] published = [(3, 0.5), (4, 1.5), (6, 0.5), (8, 1), (9, 0.5)];

        var counted = Count([-2, 1, -3, 5, -1, 3, -4, 4, -2], exponent);

        Assert.Equal(
            published.Sum(cycle => cycle.Count * Math.Pow(cycle.Range, exponent)),
            counted.EquivalentFullCycles,
            1e-9
        );
    }

    [Fact]
    public void Cycles_account_for_all_movement_and_ignore_the_step()
    {
        var random = new Random(22);
        double[] soc = [.. Enumerable.Range(0, 2000).Select(_ => random.Next(11) / 10.0)];
        var finer = soc.Zip(soc.Skip(1))
            .SelectMany(step => new[] { step.First, (step.First + step.Second) / 2 })
            .Append(soc[^1]);

        Assert.Equal(
            soc.Zip(soc.Skip(1), (from, to) => Math.Abs(to - from)).Sum() / 2,
            Count(soc, 1).EquivalentFullCycles,
            1e-9
        );
        Assert.Equal(Count(soc, 2).EquivalentFullCycles, Count(finer, 2).EquivalentFullCycles, 1e-9);
    }

    [Theory]
    [InlineData(1, 0.5 + 0.2)]
    [InlineData(2, 0.25 + (4 * 0.05 * 0.05))]
    public void Discharge_that_the_state_of_charge_does_not_show_wears_too(double exponent, double cycles)
    {
        var meter = new WearMeter(
            new StorageAsset
            {
                ChargeMw = 5,
                DischargeMw = 5,
                EnergyMwh = 10,
                MaxMwh = 10,
                InitialMwh = 5,
                DischargeEfficiency = 0.9,
            },
            exponent
        );

        meter.Add([10, 10, 5, 5], dischargedMwh: 0.9 * (5 + 2));

        Assert.Equal(cycles, meter.EquivalentFullCycles, 1e-12);
    }

    [Fact]
    public void Added_cells_are_new_and_the_old_ones_keep_ageing()
    {
        var bank = new CellBank(new Ageing(LifeUsedPerYear: 0.1, EndOfLifeCapacity: 0.8));
        bank.Add(year: 0, size: 10);
        Assert.Equal(7, bank.CapacityAt(15), 1e-12);

        bank.Add(year: 15, size: 1);

        Assert.Equal(8, bank.CapacityAt(15), 1e-12);
        Assert.Equal(6.8 + 0.98, bank.CapacityAt(16), 1e-12);
    }

    [Fact]
    public void Life_ends_at_the_nearer_limit_unless_the_two_are_added()
    {
        var rated = new CostsAndLife { CalendarLifeYears = 10, CycleLife = 2000 };

        Assert.Equal(0.8, rated.AgeingAt(0, AgeingRule.Sum).CapacityAt(10), 1e-12);
        Assert.Equal(0.8, rated.AgeingAt(400, AgeingRule.Greater).CapacityAt(5), 1e-12);
        Assert.Equal(0.8, rated.AgeingAt(300, AgeingRule.Sum).CapacityAt(4), 1e-12);
    }

    [Fact]
    public void Each_kind_of_upkeep_gives_the_capacity_worked_by_hand()
    {
        var ageing = new Ageing(LifeUsedPerYear: 0.4, EndOfLifeCapacity: 0.8);

        var (replaced, augmented, retired) = (
            LifePlan.Of(ageing, Upkeep.Replace, 5),
            LifePlan.Of(ageing, Upkeep.Augment, 3),
            LifePlan.Of(ageing, Upkeep.Retire, 4)
        );

        Assert.Equal([0, 0, 0, 1, 0, 0], replaced.Bought);
        Assert.Equal([0, 0.96, 0.88, 0.9, 0.92, 0.84], Rounded(replaced.MeanCapacity));
        Assert.Equal([0, 0.08, 0.0864, 0], Rounded(augmented.Bought));
        Assert.Equal([0, 0.96, 0.9568, 0.953344], Rounded(augmented.MeanCapacity));
        Assert.Equal([0, 0.96, 0.88, 0.41, 0], Rounded(retired.MeanCapacity));
        Assert.Equal([0, 1, 1, 0.5, 0], retired.InService);
    }

    [Fact]
    public void Cells_that_last_under_a_year_are_bought_several_times_a_year() =>
        Assert.Equal([0, 3, 2], LifePlan.Of(new Ageing(3, 0.8), Upkeep.Replace, 2).Bought);

    private static IEnumerable<double> Rounded(double[] values) => values.Select(value => Math.Round(value, 9));

    private static Rainflow Count(IEnumerable<double> soc, double exponent)
    {
        var rainflow = new Rainflow(exponent);
        foreach (var value in soc)
            rainflow.Add(value);
        return rainflow;
    }
}
