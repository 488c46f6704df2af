using NodaTime;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Microgrid;
using StorageEval.Tests.Support;
using StorageEval.Tests.Tariffs;

namespace StorageEval.Tests.Microgrid;

/// <summary>Each test solves one day with a battery, a building and PV, and then changes a figure.</summary>
public class MicrogridAuditTests
{
    private const int Hours = 24;
    private const int Noon = 12;

    private static readonly Timeline Day = TariffCase.Days(new LocalDate(2023, 2, 1), 1);
    private static readonly FlexibleBuilding Office = new(
        "office",
        Flat(0.02),
        Flat(0.02),
        Flat(0.05),
        Flat(0.05),
        0.1
    );

    private readonly MicrogridDispatch _microgrid;
    private readonly Schedule _schedule;
    private readonly double[] _billedKw;

    public MicrogridAuditTests()
    {
        var site = SiteCase.Customer(TariffCase.Read("energy: 0.1").On(Day), Flat(500)) with { PvKw = Flat(100) };
        double[] prices = [.. Enumerable.Range(0, Hours).Select(hour => hour == Noon ? -200.0 : 10 * hour)];
        _microgrid = new MicrogridDispatch(site, [SiteCase.Battery(kw: 100, kwh: 200, efficiency: 0.9)], [Office])
        {
            Utility = new UtilityTerms(prices, Capacity: null, CapacityCredit: 1, Ancillary: null),
            OwnsPv = true,
            FrontPoints = 2,
        };
        var plans = _microgrid.Solve(new SiteHorizon(0, Hours), TestContext.Current.CancellationToken);
        _schedule = plans.Schedule;
        _billedKw = SiteHorizons.Settle(site, plans.Chosen.ExportMw, plans.Bills).NetKw;
    }

    public static TheoryData<string, double, string> Faults =>
        new()
        {
            { Quantities.Soc, 0.01, "b1: stored energy by the energy balance" },
            { BuildingService.ShedOf(Office), 0.1, "office: power shed" },
            { BuildingService.StoredIn(Office), 0.2, "office: stored cooling is" },
            { BuildingService.StoredIn(Office), -0.001, "office: stored cooling by its balance" },
            { CurtailmentService.Curtailed, 0.2, "the PV: curtailment in kW" },
        };

    [Fact]
    public void The_true_dispatch_passes() => Assert.Empty(Audit());

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_changed_quantity_is_caught(string quantity, double change, string words)
    {
        _schedule.Quantities.Single(series => series.Key.Name == quantity).Value[Noon] += change;

        Violations.AssertOneSays($"interval 13, {words}", Audit());
    }

    [Fact]
    public void A_changed_meter_reading_is_caught()
    {
        _billedKw[Noon] += 1;

        Violations.AssertOneSays("interval 13, the meter: net load in kW", Audit());
    }

    [Fact]
    public void A_changed_payment_is_caught()
    {
        _schedule.Earnings.First(account => account.Key.Name == EnergyService.Account).Value[Noon] += 1;

        Violations.AssertOneSays("the utility: the value of energy", Audit());
    }

    private static double[] Flat(double value) => [.. Enumerable.Repeat(value, Hours)];

    private List<string> Audit() => new MicrogridAudit(_microgrid, Day, _schedule).Run(_billedKw).Violations;
}
