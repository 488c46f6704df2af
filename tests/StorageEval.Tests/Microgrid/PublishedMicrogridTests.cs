using NodaTime;
using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Microgrid;

namespace StorageEval.Tests.Microgrid;

/// <summary>Wu et al. 2022, Avista's Shared Energy Economy Model Pilot, and cases built from its formulas.</summary>
public class PublishedMicrogridTests
{
    internal static StorageAsset[] Batteries(double soc) =>
        [Battery("one", 0.5, 1.506, soc), Battery("two", 0.168, 0.3348, soc)];

    /// <summary>The yearly arbitrage is published; the two savings and the demand-response income are back-calculated.</summary>
    [Theory]
    [InlineData(
        0.05,
        1,
        0.15,
        4.74,
        1,
        new[] { 137_033.0, 196_175, 29_743, 163_906, 283_462, 93_082 },
        new[] { 1_670_000.0, 0, 875_467, 28_181, 342_000, 0 },
        903_402,
        2_915_648,
        0.3098
    )]
    [InlineData(
        0.03,
        0.7,
        0.65,
        47,
        4,
        new[] { 652_433.0, 222_100, 333_895, 185_566, 320_922, 421_530 },
        new[] { 1_169_000.0, 0, 573_154, 31_905, 342_000, 0 },
        2_136_448,
        2_116_059,
        1.0096
    )]
    public void Every_published_present_value_is_reproduced(
        double rate,
        double costShare,
        double credit,
        double ancillary,
        double seasons,
        double[] benefits,
        double[] costs,
        double allBenefits,
        double allCosts,
        double ratio
    )
    {
        var utility = new UtilitySettings
        {
            Prices = new(),
            CapacityPerKwYear = 140,
            BatteryCapacityCredit = credit,
            AncillaryPerKwYear = ancillary,
        };
        var adders = utility.AddersPerYear(668);
        ServiceValue[] yearly =
        [
            new("capacity", Party.Utility, utility.PvCapacityPerYear(200), adders.Capacity),
            new("arbitrage", Party.Utility, 5017, 15_867),
            new("ancillary", Party.Utility, 0, adders.Ancillary),
            new("energy_charge", Party.Customer, 17_448.70, 0),
            new("demand_charge", Party.Customer, 0, 30_176.15),
            new("demand_response", Party.Customer, 0, 9909.10 * seasons),
        ];
        Equipment[] equipment =
        [
            Item("battery", 1_670_000 * costShare, 0, 13),
            Item("pv", 1_075_000 * costShare, 3000, 20),
            Item("building", 342_000, 0, 13),
        ];

        var present = new PresentValues(
            new() { DiscountRate = rate },
            yearly,
            equipment,
            Party.Utility,
            utilityPaysCustomer: false
        );

        Assert.Equal(13, present.Years);
        Assert.Equal(benefits, present.Services.Select(line => line.Total), WithinTwo);
        Assert.Equal(costs, present.Costs.Select(line => -line.Total), WithinTwo);
        var total = present.BalanceOf(line => line.Total);
        Assert.Equal([allBenefits, allCosts], [total.Benefits, total.Costs], WithinTwo);
        Assert.Equal(ratio, total.Ratio!.Value, 5e-5);

        static bool WithinTwo(double published, double ours) => Math.Abs(published - ours) <= 2;
        static Equipment Item(string kind, double capital, double om, double life) =>
            new(
                kind,
                new CostSettings
                {
                    Capital = capital,
                    OmPerYear = om,
                    LifeYears = life,
                }.ToProject()
            );
    }

    [Fact]
    public void A_building_leaks_and_then_sheds()
    {
        using var program = new MathProgram("a building", new());
        var model = new BuildingModel(
            program,
            new("a", [0.3], [0.38], [1], [1], LeakPerHour: 0.1),
            steps: 1,
            stepHours: 1
        );
        model.Place(0, startMwh: 0.1);
        program.Fix(model.ShedMw[0], 0.02);

        Assert.Equal(0.07, program.Solve()![model.StoredMwh[0]], 1e-9);
    }

    /// <summary>Full, both deliver 1,610.52 kWh over four hours. Empty, the first has only what two hours' notice puts in.</summary>
    [Theory]
    [InlineData(0.95, 2, 402.63)]
    [InlineData(0.05, 1, 236.25)]
    public void Idle_batteries_offer_what_they_can_keep_up_through_an_event(double soc, int batteries, double kw)
    {
        var buildings = new BuildingService([], 0);
        var events = new EventService(
            new([new(14, PaymentPerMw: 1000)], EventSteps: 4, NoticeSteps: 2),
            0,
            buildings,
            null
        );
        using var model = new DispatchModel(Batteries(soc)[..batteries], 24, 1, [buildings, events], new());
        foreach (var power in model.Stores.SelectMany(store => store.ChargeMw.Concat(store.DischargeMw)))
            model.Program.Fix(power, 0);

        Assert.Equal(kw, model.Solve().Profit, 0.005);
    }

    [Theory]
    [InlineData(2021, 60)]
    [InlineData(2024, 15)]
    public void The_season_pays_for_nine_weeks(int year, int stepMinutes)
    {
        var timeline = new Timeline(
            DateTimeZone.Utc,
            Instant.FromUtc(year, 1, 1, 0, 0),
            Duration.FromMinutes(stepMinutes),
            365 * 1440 / stepMinutes
        );

        var programme = new EventSettings { PaymentPerKwWeek = 3.25 }.On(timeline, new Findings());

        var offeredMw = Batteries(0.95)
            .Sum(battery => (battery.MaxMwh - battery.MinMwh) * battery.DischargeEfficiency / 4);
        Assert.Equal(11_776.90, offeredMw * programme.Starts.Sum(start => start.PaymentPerMw), 0.01);
        Assert.Equal([14, 15, 16], programme.Starts.Select(start => timeline.LocalStartOf(start.Step).Hour).Distinct());
    }

    private static StorageAsset Battery(string name, double mw, double mwh, double soc) =>
        new()
        {
            Name = name,
            ChargeMw = mw,
            DischargeMw = mw,
            EnergyMwh = mwh,
            MinMwh = 0.05 * mwh,
            MaxMwh = 0.95 * mwh,
            InitialMwh = soc * mwh,
            ChargeEfficiency = Math.Sqrt(0.945),
            DischargeEfficiency = Math.Sqrt(0.945),
        };
}
