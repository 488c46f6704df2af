using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Network;
using StorageEval.Optimization;
using StorageEval.Optimization.Programs;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GridPropertyTests
{
    [Fact]
    public void Each_nodal_price_is_the_cost_of_one_more_megawatt_there()
    {
        const double ExtraMw = 1e-3;
        var congested = 0;
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new RandomGrids(seed);
            var setup = random.Meshed(5, steps: 3, bus =>
                Unit(random.Between(40, 150), random.Between(5, 60), bus: bus) with
                {
                    MustRun = true,
                    RampUpMwPerHour = 25,
                    RampDownMwPerHour = 25,
                }
            );
            setup = setup.WithReserve(random.Between(1, 40)) with
            {
                Rules = new GridRules { SurvivesOutages = seed % 3 == 0 },
            };
            var result = setup.Clear();
            congested += result.Day.Intervals.Count(interval => interval.Prices.Max() > interval.Prices.Min() + 1);
            foreach (var (bus, step) in Enumerable.Range(0, 15).Select(index => Math.DivRem(index, 3)))
            {
                var more = setup with
                {
                    Forecasts = [.. setup.Forecasts.Select(series => series with { Values = [.. series.Values] })],
                };
                more.Forecasts[bus].Values[step] += ExtraMw;
                var extraCost = more.Accounts(more.Clear()).ProductionCost() - setup.Accounts(result).ProductionCost();
                Assert.Equal(extraCost / ExtraMw, result.Day.Intervals[step].Prices[bus], 1e-3);
            }
        }

        Assert.True(congested > 40, $"Only {congested} of 75 steps were congested.");
    }

    [Fact]
    public void The_tight_formulation_costs_the_same_as_a_plain_one()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new RandomGrids(seed);
            Generator[] units = [random.Committed(), random.Committed(), random.Committed()];
            var loadMw = random.Series(7, 20, 190);
            var reserveMw = random.Below(2) * random.Between(5, 25);

            // A dear source and a dear sink keep every draw feasible without penalties.
            var sink = new Generator("sink", 0, [new(-500, 500 * 60), new(0, 0), new(900, 900 * 150)])
            {
                MustRun = true,
            };
            var setup = Of([loadMw], [.. units, sink]).WithReserve(reserveMw);
            setup = setup with { Rules = new GridRules { IsStrict = true } };
            if (PlainCost(units, loadMw, reserveMw) is { } expected)
                Assert.Equal(expected, setup.Accounts(setup.Clear()).ProductionCost(), 1e-6 * expected);
            else
                Assert.Throws<InputException>(() => setup.Clear());
        }
    }

    [Fact]
    public void Flows_after_an_outage_are_those_of_the_network_without_that_branch()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new RandomGrids(seed);
            var grid = random.Meshed(7, steps: 1, bus => Unit(10, 10, bus: bus)).Grid;
            var injectionMw = random.Series(7, -50, 50);
            var flow = new PowerFlow(grid);
            var before = flow.Flows(flow.Angles(injectionMw));
            for (var lost = 0; lost < grid.Branches.Length; lost++)
            {
                var without = new PowerFlow(
                    grid with
                    {
                        Branches = [.. grid.Branches.Where((_, branch) => branch != lost)],
                    }
                );
                var after = before.Zip(flow.OutageFactors(lost)!, (mw, share) => mw + (share * before[lost]));
                AssertNear(without.Flows(without.Angles(injectionMw)), [.. after.Where((_, branch) => branch != lost)]);
            }
        }
    }

    [Fact]
    public void Days_of_real_time_with_large_forecast_errors_pass_the_audit_and_start_quick_units()
    {
        var extraStarts = 0;
        for (var seed = 0; seed < 16; seed++)
        {
            var random = new RandomGrids(seed);
            var setup = random.Meshed(4, steps: 18, bus =>
            {
                var unit = random.Committed(bus);
                var rampsSlowly = seed % 2 == 0;
                return rampsSlowly ? unit : unit with { RampUpMwPerHour = 300, RampDownMwPerHour = 300 };
            });
            var perHour = seed < 6 ? 3 : 1;
            ReserveProduct[] reserves =
            [
                new("down", false, new Profile(8), [0]) { ResponseMinutes = 20, IsHeldInRealTime = false },
                new("up", true, new Profile(15), [0]) { ResponseMinutes = 10 },
            ];
            var realTime = new RealTimeSetup(
                [.. setup.Forecasts.Select(_ => new GridSeries(1200, random.Series(54, 0, 110)))],
                3600 / perHour,
                seed % 3,
                3
            );
            setup = setup with
            {
                Grid = setup.Grid with { Reserves = reserves },
                Rules = new GridRules { LookaheadSteps = seed % 4, MipGap = 0.01 },
                RealTime = realTime,
            };

            var days = setup.ClearDays(3, stepsPerDay: 6);

            extraStarts += days.Sum(day =>
                day.RealTime!.Intervals.Where(
                        (interval, step) => !interval.IsOn.SequenceEqual(day.DayAhead.Intervals[step / perHour].IsOn)
                    )
                    .Count()
            );
        }

        Assert.True(extraStarts > 0);
    }

    /// <summary>The textbook formulation with one binary for each unit and hour, on another solver.</summary>
    private static double? PlainCost(Generator[] units, double[] loadMw, double reserveMw)
    {
        const double Big = 1000;
        using var program = new MathProgram("plain", new SolverOptions());
        var supplied = Array.ConvertAll(loadMw, _ => new Linear());
        var held = Array.ConvertAll(loadMw, _ => new Linear());
        var cost = new Linear();
        foreach (var unit in units)
        {
            var initial = unit.Initial!;
            Variable[] on = [.. loadMw.Select(_ => program.AddBinary())];
            Linear earlierMw = initial.Mw;
            Linear earlierReserveMw = 0;
            for (var hour = 0; hour < loadMw.Length; hour++)
            {
                var mw = Positive();
                var reserve = Positive();
                var running = Positive();
                var start = Positive();
                var isOn = On(hour);
                var wasOn = On(hour - 1);
                program.AddAtLeast(mw, isOn * unit.MinMw());
                program.AddAtMost(mw + reserve, isOn * unit.MaxMw());
                program.AddAtMost(mw + reserve, unit.StartLimitMw + (Big * wasOn));
                program.AddAtMost(earlierMw + earlierReserveMw, unit.StopLimitMw + (Big * isOn));
                program.AddAtMost(mw + reserve - earlierMw, unit.RampUpMwPerHour + (Big * (1 - wasOn)));
                program.AddAtMost(earlierMw - mw, unit.RampDownMwPerHour + (Big * (1 - isOn)));
                for (var ago = 1; ago < unit.MinUpHours; ago++)
                    program.AddAtLeast(isOn, On(hour - ago) - On(hour - ago - 1));
                for (var ago = 1; ago < unit.MinDownHours; ago++)
                    program.AddAtLeast(1 - isOn, On(hour - ago - 1) - On(hour - ago));
                foreach (var (from, to) in unit.Curve.Zip(unit.Curve.Skip(1)))
                    program.AddAtLeast(
                        running,
                        (isOn * from.CostPerHour) + ((mw - (isOn * from.Mw)) * CostCurves.Slope(from, to))
                    );
                foreach (var kind in unit.Starts)
                    program.AddAtLeast(
                        start,
                        kind.Cost
                            * (isOn - Linear.Sum(Enumerable.Range(1, (int)kind.HoursOff).Select(ago => On(hour - ago))))
                    );
                program.AddAtLeast(start, unit.StopCost * (wasOn - isOn));
                cost.Add(running + start);
                supplied[hour].Add(mw);
                held[hour].Add(reserve);
                earlierMw = mw;
                earlierReserveMw = reserve;
            }

            Linear On(int hour)
            {
                if (hour >= 0)
                    return on[hour];
                var isSinceLastChange = -hour <= initial.Hours;
                var wasOn = isSinceLastChange ? initial.IsOn : !initial.IsOn;
                return wasOn ? 1 : 0;
            }
        }

        for (var hour = 0; hour < loadMw.Length; hour++)
        {
            var bought = Positive();
            var dumped = Positive();
            program.AddEqual(supplied[hour] + bought - dumped, loadMw[hour]);
            program.AddAtLeast(held[hour], reserveMw);
            cost.Add((bought * 150) + (dumped * 60));
        }

        program.Objective.Add(-cost);
        return program.Solve()?[cost];

        Variable Positive() => program.AddVariable(0, 1e5, 1);
    }
}
