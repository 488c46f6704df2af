using NodaTime;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Auditing;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Valuation;

/// <summary>A lossless, half-full battery stands idle for two hours. Each test writes one fault into that.</summary>
public class ServiceAuditTests
{
    private static readonly Timeline TwoHours = new(
        DateTimeZone.Utc,
        Instant.FromUtc(2025, 1, 1, 0, 0),
        Duration.FromHours(1),
        2
    );

    private static readonly StorageAsset Battery = new()
    {
        Name = "b",
        ChargeMw = 1,
        DischargeMw = 1,
        EnergyMwh = 4,
        MaxMwh = 4,
        InitialMwh = 2,
    };

    private static readonly EnergyInput Energy = new([10, 10]);
    private static readonly ReserveInput Spin = new(new("spin", ReserveDirection.Up, 0, SustainHours: 4), [5, 5]);

    private static readonly RegulationInput Regulation = new(
        new RegulationTerms(MinScore: 0.8, SustainHours: 0, SettlesEnergy: true),
        [new SignalMeans(0.2, 0.2), new SignalMeans(0.2, 0.2)],
        Prices: [7, 7],
        PerformancePrices: [2, 2],
        MileageRatios: [3, 3]
    );

    private static readonly CapacityInput Capacity = new(
        new CapacityTerms(RequiredHours: 8),
        [new CapacityPeriod(0, 2, ShareOfMonth: 0.5)],
        Prices: [100],
        IsObligation: [false, false]
    );

    private static readonly DeferralService Deferral = new([1, 1], [true, false], 20, DeferralPayment.AllOrNothing);

    private Schedule _schedule = Schedule.Of(Battery, netMw: [0, 0], socMwh: [2, 2], stepHours: 1);

    [Fact]
    public void Standing_idle_breaks_no_rule() => Assert.Empty(Audit(Energy, Spin, Regulation, Capacity, Deferral));

    [Theory]
    [InlineData(0.25, "the revenue of spin is 0 but should be 1.25")]
    [InlineData(0.75, "opening energy behind its awards is 2 but should be from 3 to 4")]
    [InlineData(0.75, "closing energy behind its awards is 2 but should be from 3 to 4")]
    [InlineData(1.5, "net power with its awards called")]
    [InlineData(-0.5, "the award of spin is -0.5")]
    public void A_reserve_award_must_be_backed_and_paid(double awardMw, string words)
    {
        Set("spin", awardMw, 0);

        Violations.AssertOneSays(words, Audit(Spin));
    }

    [Theory]
    [InlineData(0.6, 0.5, "the upward response is 0.6")]
    [InlineData(0.5, 0.6, "the downward response is 0.6")]
    [InlineData(0.3, 0.3, "the regulation award times its score is 0.3")]
    [InlineData(0.5, 0.5, "the performance pay is 0 but should be 3")]
    [InlineData(0.5, 0.5, "the revenue of regulation is 0 but should be 3.5")]
    [InlineData(0.5, 0.5, "power out is 0 but should be 0.1")]
    public void Regulation_must_be_followed_and_paid(double upMw, double downMw, string words)
    {
        Set(RegulationService.Account, 0.5, 0);
        Set(RegulationService.FollowedUp, upMw, 0);
        Set(RegulationService.FollowedDown, downMw, 0);

        Violations.AssertOneSays(words, Audit(Regulation));
    }

    [Theory]
    [InlineData(0.75, 0.75, "the capacity offer is 0.75 but should be from 0 to 0.5")]
    [InlineData(0.5, 0.25, "the offer common to the month")]
    [InlineData(0.5, 0.5, "the month's capacity revenue is 0 but should be 25")]
    public void A_capacity_offer_must_last_and_be_paid(double firstMw, double secondMw, string words)
    {
        Set(CapacityService.Offered, firstMw, secondMw);

        Violations.AssertOneSays(words, Audit(Capacity));
    }

    [Fact]
    public void Deferral_must_be_delivered_in_full()
    {
        CycleOnce();
        _schedule.Quantities[new(DeferralService.Account, null)] = [1, 0.5];

        Violations.AssertOneSays("interval 2, the connection: the deferral delivered is 0.5", Audit(Deferral));
        Violations.AssertOneSays("all-or-nothing request is 0.5 but should be 1", Audit(Deferral));
    }

    [Fact]
    public void Every_limit_on_a_full_power_cycle_is_held()
    {
        CycleOnce();
        var ramp = new RampService(new() { ["b"] = 1.5 });
        var cycles = new CycleService(new() { ["b"] = 0.2 }, [new CycleSpan(0, 2, 1)]);
        var connection = new ConnectionService(ExportLimitMw: 0.5, ImportLimitMw: null);
        var localLimit = new LocalLimitService(UpperMw: [0.5, 0.5], LowerMw: null, PenaltyPerMw2Hour: 8);
        _schedule.Earnings[new(LocalLimitService.Account, null)] = [-1, 0];

        Assert.Empty(Audit());
        Violations.AssertOneSays("the ramp is -2", Audit(ramp));
        Violations.AssertOneSays("the cycles is 0.25", Audit(cycles));
        Violations.AssertOneSays("net power with the awards called is 1", Audit(connection));
        Violations.AssertOneSays("the local limit's penalty is 1 but should be 2", Audit(localLimit));
        Violations.AssertOneSays("the revenue of energy is 0 but should be 10", Audit(Energy));
    }

    [Fact]
    public void Services_that_exclude_each_other_are_not_sold_together()
    {
        CycleOnce();
        Set("spin", 0, 0.25);

        Violations.AssertOneSays("the second largest award", Audit(new ExclusionService(["spin", Energy.Name])));
    }

    [Fact]
    public void A_plant_makes_no_more_than_is_available()
    {
        _schedule.Quantities[new(PlantService.Output, null)] = [3, 0];

        Violations.AssertOneSays("the plant's output is 3", Audit(new PlantService([2, 2])));
    }

    [Fact]
    public void Charging_while_discharging_is_caught()
    {
        foreach (var quantity in (string[])[Quantities.Charge, Quantities.Discharge, Quantities.In, Quantities.Out])
            Set(quantity, 0.5, 0);

        Violations.AssertOneSays("the lesser of charge and discharge is 0.5", Audit());
    }

    [Fact]
    public void A_horizon_must_end_as_it_began()
    {
        _schedule = Schedule.Of(Battery, netMw: [1, 0], socMwh: [1, 1], stepHours: 1);

        Violations.AssertOneSays("stored energy at the horizon's end is 1", Audit());
    }

    private void CycleOnce() => _schedule = Schedule.Of(Battery, netMw: [1, -1], socMwh: [1, 2], stepHours: 1);

    private void Set(string quantity, params double[] byStep) => _schedule.Quantities[new(quantity, 0)] = byStep;

    private List<string> Audit(params IServiceInput[] services)
    {
        var problem = PlanningProblem.Certain(TwoHours, Horizon.All, [Battery], services);
        return new ScheduleAudit(problem, [_schedule], 0).Run().Violations;
    }
}
