namespace StorageEval.Tests.Grids.Reference;

/// <summary>Draws cases from a seed. Every bus has a dear unit that can serve its load alone, so none need be lost.</summary>
internal sealed class CaseDraws(int seed)
{
    /// <summary>Crossing its range in a quarter of an hour, a unit is never held back by its ramp.</summary>
    private const double RangesPerHour = 4;

    private const double ResponseMinutes = 3;

    /// <summary>The share of its range that a unit can hold as reserve.</summary>
    private const double ReserveShare = RangesPerHour * ResponseMinutes / 60;

    private readonly Random _random = new(seed);

    /// <summary>A grid with no starts and no minimum outputs.</summary>
    public GridCase Convex()
    {
        var buses = Chance(0.5) ? 1 : _random.Next(2, 6);
        var stepMinutes = OneOf(60, 60, 60, 60, 30, 15);
        var hours = stepMinutes == 60 && Chance(0.25) ? 48 : 24;
        var loadMw = Several(buses, () => Load(Between(400, 900) / buses, hours, stepMinutes));
        var units = Several(_random.Next(3, 7), () => SteppedUnit() with { Bus = _random.Next(buses) });
        if (buses == 1 && Chance(0.5))
            units = Array.ConvertAll(units, unit => unit with { QuadraticCost = OneOf(0, 0.005, 0.02, 0.08) });
        if (buses == 1 && Chance(0.3))
            units[0] = units[0] with { MaxMw = Math.Round(loadMw[0].Min() * 1.15), CostPerMwh = -Between(1, 30) };

        var backstops = loadMw.Select(Backstop).ToArray();
        var grid = new GridCase([.. units, .. backstops], loadMw)
        {
            StepMinutes = stepMinutes,
            LookaheadHours = OneOf(0, 12),
            Lines = Lines(buses),
            Renewables = Several(_random.Next(3), () => Renewable(buses, hours, stepMinutes)),
            Stores = Several(_random.Next(1, 4), () => Store(buses)),
        };
        return Chance(0.25) ? WithReserve(grid, backstops) : grid;
    }

    /// <summary>A convex grid for one day of hours, with positive offers, no reserves and many small stores.</summary>
    public GridCase ConvexWithFleet(int stores)
    {
        GridCase grid;
        do
        {
            grid = Convex();
        } while (grid is not { Steps: 24, Reserve: null } || grid.Units.Any(unit => unit.CostPerMwh < 0));

        return grid with
        {
            Stores = Several(stores, () => Shrunk(Store(grid.Buses))),
        };

        CaseStore Shrunk(CaseStore store) =>
            store with
            {
                PowerMw = 2 * store.PowerMw / stores,
                EnergyMwh = 2 * store.EnergyMwh / stores,
            };
    }

    /// <summary>One zone and one day, with units that start and stop.</summary>
    public GridCase WithCommitment()
    {
        var loadMw = Load(Between(400, 800), 24, 60);
        return new GridCase([.. Several(_random.Next(2, 5), CommittedUnit), Backstop(loadMw, 0)], loadMw)
        {
            MipGap = OneOf(0, 0, 0.001, 0.01),
            LookaheadHours = 0,
            Renewables = Several(_random.Next(2), () => Renewable(1, 24, 60)),
            Stores = Several(_random.Next(1, 3), () => Store(1)),
        };
    }

    /// <summary>One zone and one day, with constant positive costs.</summary>
    public GridCase SteppedSupply()
    {
        var loadMw = Load(Between(400, 900), 24, 60);
        return new GridCase([.. Several(_random.Next(2, 7), SteppedUnit), Backstop(loadMw, 0)], loadMw)
        {
            Stores = Several(OneOf(1, 1, 2), () => Store(1)),
        };
    }

    private static T[] Several<T>(int count, Func<T> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];

    private CaseUnit SteppedUnit() => new(Between(60, 300), Between(8, 110));

    private CaseUnit Backstop(double[] loadMw, int bus) =>
        new(Math.Ceiling(loadMw.Max() * 1.3), Between(120, 250)) { Bus = bus };

    private CaseUnit CommittedUnit()
    {
        var unit = new CaseUnit(Between(120, 350), Between(10, 80));
        return unit with
        {
            MinMw = Math.Round(unit.MaxMw * Between(0.2, 0.6)),
            Commitment = new CaseCommitment(BeginsOn: Chance(0.5))
            {
                StartCost = Between(0, 4000),
                NoLoadCostPerHour = Between(0, 500),
                MinUpHours = _random.Next(1, 7),
                MinDownHours = _random.Next(1, 7),
            },
        };
    }

    /// <summary>The generators can hold the reserve alone, but only by leaving their cheapest dispatch.</summary>
    private GridCase WithReserve(GridCase grid, CaseUnit[] backstops)
    {
        var isUp = Chance(0.6);
        var backstopMw = backstops.Sum(unit => unit.MaxMw);
        var otherMw = grid.Units.Sum(unit => unit.MaxMw) - backstopMw;
        var leastLoadMw = grid.LoadMw.Sum(loadMw => loadMw.Min());
        var upMw = ReserveShare * (backstopMw + (otherMw * Between(0.3, 0.9)));
        var downMw = leastLoadMw * Between(0.1, 0.25);
        return grid with
        {
            Units = Array.ConvertAll(grid.Units, unit => unit with { RampMwPerHour = RangesPerHour * unit.MaxMw }),
            Reserve = new CaseReserve(isUp, Math.Round(isUp ? upMw : downMw), ResponseMinutes, OneOf(0.5, 1)),
        };
    }

    /// <summary>A ring, and from four buses a line across it.</summary>
    private CaseLine[] Lines(int buses)
    {
        var ends = Enumerable.Range(1, buses - 1).Select(bus => (From: bus - 1, To: bus)).ToList();
        if (buses > 2)
            ends.Add((buses - 1, 0));
        if (buses > 3)
            ends.Add((0, 2));
        return [.. ends.Select(line => new CaseLine(line.From, line.To, Between(30, 220), Between(0.05, 0.3)))];
    }

    private CaseStore Store(int buses)
    {
        var powerMw = Math.Round(Chance(0.3) ? Between(5, 40) : Between(40, 250));
        return new CaseStore(powerMw, powerMw * OneOf(1, 2, 4, 8), OneOf(0, 0.25, 0.5, 0.5, 1))
        {
            Bus = _random.Next(buses),
            ChargeEfficiency = Between(0.85, 0.98),
            DischargeEfficiency = Between(0.85, 1),
            DegradationCostPerMwh = OneOf(0, 0.5, 2, 5),
        };
    }

    private CaseRenewable Renewable(int buses, int hours, int stepMinutes)
    {
        var meanMw = Between(30, 200);
        return new CaseRenewable(_random.Next(buses), Wave(meanMw, 1.5 * meanMw, Between(0, 24), hours, stepMinutes));
    }

    private double[] Load(double meanMw, int hours, int stepMinutes) =>
        Wave(meanMw, meanMw * Between(0.15, 0.45), Between(11, 21), hours, stepMinutes);

    /// <summary>A daily wave with noise, cut off at zero.</summary>
    private double[] Wave(double meanMw, double swingMw, double peakHour, int hours, int stepMinutes)
    {
        var values = new double[hours * 60 / stepMinutes];
        for (var step = 0; step < values.Length; step++)
        {
            var hoursPastPeak = (step * stepMinutes / 60.0) - peakHour;
            var shape = Math.Cos(2 * Math.PI * hoursPastPeak / 24) + Between(-0.2, 0.2);
            values[step] = Math.Max(0, Math.Round(meanMw + (swingMw * shape), 1));
        }

        return values;
    }

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private double Between(double least, double most) => Math.Round(least + (_random.NextDouble() * (most - least)), 2);

    private T OneOf<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
