using StorageEval.Core;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

/// <summary>Seeded grids for property tests.</summary>
internal sealed class RandomGrids(int seed)
{
    private readonly StableRandom _random = new(seed, "grid");

    public double Between(double min, double max) => _random.Uniform(min, max);

    public int Below(int count) => (int)Between(0, count);

    public double[] Series(int steps, double min, double max) =>
        [.. Enumerable.Range(0, steps).Select(_ => Between(min, max))];

    /// <summary>A unit with every rule, of which each binds in some draws.</summary>
    public Generator Committed(int bus = 0)
    {
        var minMw = Between(5, 40);
        var rangeMw = Between(20, 80);
        var slope = Between(10, 50);
        var isOn = Below(2) == 0;
        var least = new CostPoint(minMw, Between(200, 1500));
        var downHours = 1 + Below(3);
        var middle = new CostPoint(minMw + (rangeMw / 2), least.CostPerHour + (slope * rangeMw / 2));
        return new Generator(
            $"unit {slope}",
            bus,
            [least, middle, new(minMw + rangeMw, middle.CostPerHour + ((slope + Between(0, 20)) * rangeMw / 2))]
        )
        {
            Starts = [new(downHours, Between(0, 300)), new(downHours + 1 + Below(3), Between(300, 1500))],
            StopCost = Below(2) * 50,
            MinUpHours = 1 + Below(5),
            MinDownHours = downHours,
            RampUpMwPerHour = Between(8, 90),
            RampDownMwPerHour = Between(8, 90),
            StartLimitMw = minMw + (Below(2) * Between(0, 90)),
            StopLimitMw = minMw + (Below(2) * Between(0, 90)),
            Reserves = ["up", "down"],
            Initial = new UnitState(isOn, 1 + Below(4), isOn ? minMw + Between(0, rangeMw) : 0),
        };
    }

    /// <summary>
    /// A ring with chords, tight lines and a phase shifter, and a dear unit at every bus so that it can always be
    /// served.
    /// </summary>
    public GridSetup Meshed(int buses, int steps, Func<int, Generator> unitAt)
    {
        var pairs = Enumerable
            .Range(0, buses)
            .Select(bus => (From: bus, To: (bus + 1) % buses))
            .Append((From: 0, To: buses / 2))
            .Append((From: 1, To: buses - 1));
        Branch[] branches =
        [
            .. pairs.Select(pair =>
                Line(pair.From, pair.To, Between(15, 70)) with
                {
                    MwPerRadian = Between(300, 2000),
                }
            ),
        ];
        branches[0] = branches[0] with { ShiftRadians = Between(-0.005, 0.005) };
        Generator[] units =
        [
            .. Enumerable
                .Range(0, buses)
                .SelectMany(bus =>
                    new[] { unitAt(Below(buses)), Unit(300, Between(100, 200), bus: bus) with { MustRun = true } }
                ),
        ];
        var setup = Of([.. Enumerable.Range(0, buses).Select(_ => Series(steps, 10, 70))], units, branches);
        return setup with
        {
            Grid = setup.Grid with { ReferenceBus = Below(buses), DcLines = [new("link", 0, 2, -10, 10)] },
        };
    }
}
