using StorageEval.Markets.Grid;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GridAuditTests
{
    private static readonly Dictionary<string, Func<GridInterval, GridInterval>> Faults = new()
    {
        ["the power supplied"] = step => step with { UnitMw = [step.UnitMw[0] + 1, step.UnitMw[1]] },
        ["the flow that its angles give"] = step => step with { AngleRadians = [0, 0] },
        ["the flow is"] = step => step with { FlowMw = [51] },
        ["the output beside its reserves"] = step =>
            step with
            {
                Reserves = [step.Reserves[0] with { UnitMw = [51, 0] }],
            },
        ["the reserve held or counted short"] = step =>
            step with
            {
                Reserves = [step.Reserves[0] with { UnitMw = [0, 0] }],
            },
        ["the time on before a stop"] = step => step with { IsOn = [true, false] },
        ["the change in output"] = step => step with { UnitMw = [step.UnitMw[0], 90] },
        ["the price at its bus"] = step => step with { Prices = [11, 50] },
        ["what load pays for energy"] = step => step with { StorageMw = [0, 5] },
    };

    public static TheoryData<string> Rules => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_fault_in_a_cleared_day_is_found(string rule)
    {
        var local = Unit(100, 50, minMw: 10, bus: 1) with { MinUpHours = 2, RampUpMwPerHour = 20, Initial = LongOff };
        var setup = Of(
                [
                    [0, 0],
                    [80, 80],
                ],
                [Unit(100, 10), local],
                Line(0, 1, 50)
            )
            .WithReserve(10);
        var result = setup.Clear();

        var spoilt = result.Day with { Intervals = [result.Day.Intervals[0], Faults[rule](result.Day.Intervals[1])] };

        Assert.Contains(Violations(setup, new GridDayResult(spoilt, null, result.Gap)), violation =>
            violation.Contains(rule, StringComparison.Ordinal)
        );
    }
}
