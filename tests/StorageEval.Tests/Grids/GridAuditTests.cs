using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Audit;
using StorageEval.Markets.Supply.Grid.Network;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

/// <summary>
/// Each test spoils one thing in a day that passes its audit, and expects the rule that guards it to say so.
/// </summary>
public class GridAuditTests
{
    private static readonly Dictionary<string, Func<GridInterval, GridInterval>> IntervalFaults = new()
    {
        ["the power supplied"] = step => step with { UnitMw = [51, 20, 0] },
        ["the load lost"] = step => step with { LostLoadMw = [1, 0] },
        ["the flow that its angles give"] = step => step with { AngleRadians = [0, 0] },
        ["A to B: the flow is"] = step => step with { FlowMw = [46] },
        ["link: the flow is"] = step => step with { DcFlowMw = [6] },
        ["wind: the output"] = step => step with { RenewableMw = [11] },
        ["wind: the reserve that it may not supply"] = step =>
            step with
            {
                Reserves = [step.Reserves[0] with { RenewableMw = [1] }],
            },
        ["the output beside its reserves"] = step => WithReserves(step, [51, 0, 0]),
        ["the reserve held or counted short"] = step => WithReserves(step, [0, 0, 0]),
        ["the reserve that must answer in time"] = step => WithReserves(step, [6, 4, 0]),
        ["unit idle: the reserve that it may not supply"] = step => WithReserves(step, [10, 0, 1]),
        ["being on"] = step => step with { IsOn = [false, true, false] },
        ["the time on before a stop"] = step => step with { IsOn = [true, false, false] },
        ["the output before a stop"] = step => step with { IsOn = [true, false, false] },
        ["the time off before a start"] = step => step with { IsOn = [true, true, true] },
        ["the change in output"] = step => step with { UnitMw = [50, 41, 0] },
        ["the price at its bus"] = step => step with { Prices = [11, 50] },
    };

    private static readonly Dictionary<string, Func<PlantAccount, PlantAccount>> PlantFaults = new()
    {
        ["local: the energy made"] = plant => plant with { Mwh = plant.Mwh + 1 },
        ["local: the number of starts"] = plant => plant with { Starts = plant.Starts + 1 },
        ["local: the CO2 emitted"] = plant => plant with { Co2Tonnes = plant.Co2Tonnes + 1 },
        ["local: the production cost"] = plant => plant with { Cost = plant.Cost + 1 },
        ["local: the revenue from energy"] = plant => plant with { EnergyRevenue = plant.EnergyRevenue + 1 },
        ["local: the revenue from reserves"] = plant => plant with { ReserveRevenue = plant.ReserveRevenue + 1 },
        ["local: the uplift"] = plant => plant with { Uplift = 0 },
        ["wind: the energy curtailed"] = plant => plant with { CurtailedMwh = plant.CurtailedMwh + 1 },
        ["wind: the revenue from energy"] = plant => plant with { EnergyRevenue = plant.EnergyRevenue + 1 },
    };

    private static readonly Dictionary<string, Func<GridAccounts, GridAccounts>> SystemFaults = new()
    {
        // Both of these move money between two accounts, which the grid's total cannot show.
        ["what its load pays"] = accounts =>
            accounts with
            {
                Buses =
                [
                    accounts.Buses[0] with
                    {
                        LoadPayments = 1,
                    },
                    accounts.Buses[1] with
                    {
                        LoadPayments = accounts.Buses[1].LoadPayments - 1,
                    },
                ],
            },
        ["the congestion rent"] = accounts => accounts with { Lines = [accounts.Lines[1], accounts.Lines[0]] },
        ["the day's lost load"] = accounts =>
            accounts with
            {
                Buses = [accounts.Buses[0], accounts.Buses[1] with { LostLoadMwh = 1 }],
            },
        ["what load pays for energy"] = accounts => accounts with { Lines = [accounts.Lines[0], default] },
        ["the shortage of reserve"] = accounts => accounts with { ReserveShortageMwh = 1 },
    };

    /// <summary>
    /// The claims about the loss of the first of three equal, parallel lines. The truth is −1, 0.5 and 0.5.
    /// </summary>
    private static readonly Dictionary<string, double[]?> FalseOutageFactors = new()
    {
        ["the imbalance at the buses"] = [-1, 0.4, 0.4],
        ["the largest sum of angles round a loop"] = [-1, 0.4, 0.6],
        ["the share of its flow that it keeps"] = [0, 0, 0],
        ["being left out though it splits nothing off"] = null,
    };

    public static TheoryData<string> IntervalRules => [.. IntervalFaults.Keys];

    public static TheoryData<string> PlantRules => [.. PlantFaults.Keys];

    public static TheoryData<string> SystemRules => [.. SystemFaults.Keys];

    public static TheoryData<string> OutageRules => [.. FalseOutageFactors.Keys];

    [Theory]
    [MemberData(nameof(IntervalRules))]
    public void A_fault_in_either_market_is_found(string rule)
    {
        var setup = TwoBuses();
        var day = setup.ClearDays(1, stepsPerDay: 2)[0];

        AssertFound(rule, Violations(setup, day with { DayAhead = Spoil(day.DayAhead) }));
        AssertFound(rule, Violations(setup, day with { RealTime = Spoil(day.RealTime!) }));

        ClearedGrid Spoil(ClearedGrid market) =>
            market with
            {
                Intervals = [.. market.Intervals[..^1], IntervalFaults[rule](market.Intervals[^1])],
            };
    }

    [Theory]
    [MemberData(nameof(PlantRules))]
    public void A_fault_in_a_plants_account_is_found(string rule) =>
        AssertFound(
            rule,
            ViolationsOfAccounts(accounts => accounts with { Plants = [.. accounts.Plants.Select(PlantFaults[rule])] })
        );

    [Theory]
    [MemberData(nameof(SystemRules))]
    public void A_fault_in_the_other_accounts_is_found(string rule) =>
        AssertFound(rule, ViolationsOfAccounts(SystemFaults[rule]));

    [Fact]
    public void A_dispatch_that_would_not_survive_an_outage_is_found()
    {
        // Each line carries 40 MW, and 60 MW after the loss of another.
        var setup = ThreeParallelLines();
        var day = GridDayResult.Of(setup.Clear(), null);

        var violations = Violations(setup with { Rules = new GridRules { SurvivesOutages = true } }, day);

        Assert.Equal(3, violations.Count);
        AssertFound("the flow after the worst outage is 60 but should be from 0 to 50", violations);
    }

    [Theory]
    [MemberData(nameof(OutageRules))]
    public void A_wrong_outage_factor_is_found(string rule)
    {
        var grid = ThreeParallelLines().Grid;
        var flow = new PowerFlow(grid);
        var log = new AuditLog("test");

        new ContingencyAudit(grid, log).Check([], lost =>
            lost == 0 ? FalseOutageFactors[rule] : flow.OutageFactors(lost)
        );

        AssertFound(rule, [Assert.Single(log.Violations)]);
    }

    private static void AssertFound(string rule, List<string> violations) =>
        Assert.Contains(violations, violation => violation.Contains(rule, StringComparison.Ordinal));

    private static GridInterval WithReserves(GridInterval step, double[] unitMw) =>
        step with
        {
            Reserves = [step.Reserves[0] with { UnitMw = unitMw }],
        };

    private static List<string> ViolationsOfAccounts(Func<GridAccounts, GridAccounts> spoil)
    {
        var setup = TwoBuses();
        var day = setup.ClearDays(1, stepsPerDay: 2)[0];
        var log = new AuditLog("test");
        new AccountsAudit(setup.Grid, day, log).Check(spoil(GridAccounts.Of(setup.Grid, day)));
        return log.Violations;
    }

    /// <summary>
    /// Bus B takes 80 MW: 50 from bus A over full lines, 10 from wind, and 20 from a local unit that starts.
    /// </summary>
    private static GridSetup TwoBuses()
    {
        var remote = Unit(100, 10) with { MustRun = true };
        var local = Unit(100, 50, minMw: 10, bus: 1) with
        {
            Name = "local",
            Starts = [new(0, 300)],
            MinUpHours = 2,
            RampUpMwPerHour = 20,
            StopLimitMw = 10,
            Initial = LongOff,
        };
        var idle = Unit(100, 90, bus: 1) with
        {
            Name = "idle",
            MinDownHours = 8,
            Initial = new(false, 1, 0),
            Reserves = [],
        };
        var setup = Of(
                [
                    [0, 0],
                    [80, 80],
                ],
                [remote, local, idle],
                Line(0, 1, 45) with
                {
                    Name = "A to B",
                }
            )
            .WithReserve(10, responseMinutes: 10);
        var grid = setup.Grid with
        {
            DcLines = [new("link", 0, 1, -5, 5)],
            Renewables = [new("wind", 1, "Wind", new Profile(0), new Profile(10))],
        };
        GridSeries[] actuals = [new(1800, [0, 0, 0, 0]), new(1800, [78, 83, 80, 80])];
        return setup with { Grid = grid, RealTime = new RealTimeSetup(actuals, 1800, 0, 0) };
    }

    private static GridSetup ThreeParallelLines() =>
        Of(
            [
                [0],
                [120],
            ],
            [Unit(200, 10)],
            Line(0, 1, 50),
            Line(0, 1, 50),
            Line(0, 1, 50)
        );
}
