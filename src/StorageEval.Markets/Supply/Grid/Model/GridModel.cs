using System.Diagnostics;
using StorageEval.Core;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>The least-cost schedule of a window, as one program: either to choose the commitment, or to dispatch and price a given one.</summary>
internal sealed class GridModel : IDisposable
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Window _window;
    private readonly UnitModel[] _units;
    private readonly RenewableModel[][] _renewables;
    private readonly Balances _storage;
    private readonly BlockModel _blocks;
    private readonly (StorePool Pool, PooledStoreModel Model)[] _stores;
    private readonly NetworkModel[] _network;
    private readonly (Constraint? Row, Linear ShortageMw)[][] _requirements;
    private readonly TieBreaker? _tieBreaker;

    /// <summary>The share by which a quadratic cost may be understated.</summary>
    private readonly double _costShare;

    public GridModel(Window window, bool isForCommitment)
    {
        (_window, _storage, _costShare) = (
            window,
            new Balances(window),
            isForCommitment ? window.Rules.MipGap / 10 : 0
        );
        var balances = new Balances(window);
        _units = [.. window.Grid.Generators.Select((_, unit) => new UnitModel(Program, window, balances, unit))];
        _renewables = window.Each(step =>
            window
                .Grid.Renewables.Select((_, plant) => new RenewableModel(Program, window, balances, plant, step))
                .ToArray()
        );
        _blocks = new BlockModel(Program, window, _storage, isRough: isForCommitment);
        var pools = isForCommitment
            ? StorePools.ForCommitment(window.Storage.Stores)
            : StorePools.Exact(window.Storage.Stores);
        _stores = Array.ConvertAll(pools, pool => (pool, new PooledStoreModel(Program, window, _storage, pool.Sum)));
        balances.Add(_storage);
        _tieBreaker = isForCommitment ? null : new TieBreaker(Program, window, balances);
        _network = window.Each(step => new NetworkModel(Program, window, step, balances.EnergyMw[step]));
        Penalties = Linear.Sum(_network.Select(step => step.Penalty));
        _requirements = window.Each(step =>
            balances
                .ReserveMw[step]
                .Select((heldMw, product) => Require(step, product, heldMw, mayExceed: isForCommitment))
                .ToArray()
        );
    }

    public IncrementalProgram Program { get; } = new();

    /// <summary>The cost of lost load, surplus and missing reserve.</summary>
    public Linear Penalties { get; }

    /// <inheritdoc cref="BlockModel.Schedules"/>
    public List<Variable> Schedules => _blocks.Schedules;

    public bool HasTimedOut { get; private set; }

    private double SecondsLeft => _window.Rules.TimeLimitSeconds - Stopwatch.GetElapsedTime(_started).TotalSeconds;

    public double ProductionCostAt(ProgramPoint point) => _units.Sum(unit => point[unit.Cost]);

    /// <summary>By unit, then step.</summary>
    public bool[][] CommitmentAt(ProgramPoint point) =>
        Array.ConvertAll(_units, unit => Array.ConvertAll(unit.On, on => point[on] > 0.5));

    /// <summary>Solves with fractional commitment, adding branch limits and tangents until none is broken. Null if there is no solution or no time.</summary>
    /// <param name="mayOverrun">Whether to ignore time already spent, so that a result in hand is not lost.</param>
    public ProgramPoint? SolveLinear(bool mayOverrun = false)
    {
        while (true)
        {
            var result = Program.SolveLinear(mayOverrun ? _window.Rules.TimeLimitSeconds : SecondsLeft);
            HasTimedOut |= result.TimedOut;
            if (result.Best is not { } point)
                return null;
            AddBranchLimits(point, 0);
            foreach (var square in _units.SelectMany(unit => unit.Squares))
                square.Refine(point, _costShare);
            if (Program.RowCount == point.Duals.Length)
                return point;
        }
    }

    public ProgramResult SolveInteger(IntegerSearch search)
    {
        var result = Program.SolveInteger(search, SecondsLeft);
        HasTimedOut |= result.TimedOut;
        return result;
    }

    public void AddBranchLimits(ProgramPoint point, double margin) =>
        Array.ForEach(_network, step => step.AddLimits(point, margin));

    /// <summary>The dispatch and prices of a window whose commitment is given; null if there is none.</summary>
    public Dispatched? Dispatch()
    {
        var point = SolveLinear();
        while (point is not null && _stores.Sum(store => store.Model.ForbidBothWays(point)) > 0)
            point = SolveLinear();
        if (point is null)
            return HasTimedOut ? throw TimedOut() : null;
        var priced = _tieBreaker!.PointForPrices(() =>
            Program.SolveLinear(_window.Rules.TimeLimitSeconds).Best ?? point
        );
        return new Dispatched(
            _window.Each(step => IntervalAt(point, priced.Duals, step)),
            AwardsAt(point),
            point[Penalties]
        );
    }

    public RunFailedException TimedOut() =>
        new(
            $"{_window.Name}: the solver timed out after {_window.Rules.TimeLimitSeconds} s, before it found a schedule for the grid; `solve.time_limit_seconds` raises the limit."
        );

    public void Dispose() => Program.Dispose();

    private (Constraint?, Linear) Require(int step, int product, Linear heldMw, bool mayExceed)
    {
        var neededMw = _window.Steps[step].ReserveMw[product];
        if (neededMw <= 0)
            return (null, 0);
        var shortageMw = Program.AddVariable(0, _window.Rules.IsStrict ? 0 : double.PositiveInfinity);
        var penalty = shortageMw * (_window.Grid.Reserves[product].ShortagePrice * _window.StepHours);
        Program.AddCost(penalty);
        Penalties.Add(penalty);
        return (
            Program.AddRow(neededMw, heldMw + shortageMw, mayExceed ? double.PositiveInfinity : neededMw),
            shortageMw
        );
    }

    private StorageAwards AwardsAt(ProgramPoint point)
    {
        var awards = new StoreAward[_window.Storage.Stores.Length];
        foreach (var (pool, model) in _stores)
        {
            foreach (var member in pool.Members)
                awards[member] = model.AwardAt(
                    point,
                    StorePools.SizeMw(_window.Storage.Stores[member]) / StorePools.SizeMw(pool.Sum)
                );
        }

        return new StorageAwards(_blocks.AwardsAt(point), awards);
    }

    private GridInterval IntervalAt(ProgramPoint point, double[] duals, int step)
    {
        var (network, angles) = (_network[step], _network[step].AnglesAt(point));
        return new GridInterval
        {
            Conditions = _window.Steps[step],
            Prices = Array.ConvertAll(network.Balances, PriceOf),
            IsOn = Array.ConvertAll(_units, unit => point[unit.On[step]] > 0.5),
            UnitMw = Array.ConvertAll(_units, unit => point[unit.OutputMw[step]]),
            RenewableMw = Array.ConvertAll(_renewables[step], plant => point[plant.OutputMw]),
            StorageMw = Values(_storage.EnergyMw[step]),
            LostLoadMw = Values(network.LostLoadMw),
            SurplusMw = Values(network.SurplusMw),
            AngleRadians = angles,
            FlowMw = _window.Flow.Flows(angles),
            DcFlowMw = Values(network.DcFlowMw),
            Reserves =
            [
                .. _requirements[step]
                    .Select(
                        (requirement, product) =>
                            new ClearedReserve(
                                requirement.Row is { } row ? Math.Max(0, PriceOf(row)) : 0,
                                Array.ConvertAll(_units, unit => unit.Reserves[step].MwAt(point, product)),
                                Array.ConvertAll(_renewables[step], plant => plant.Reserves.MwAt(point, product)),
                                point[_storage.ReserveMw[step][product]],
                                point[requirement.ShortageMw]
                            )
                    ),
            ],
        };

        double[] Values(Linear[] expressions) => Array.ConvertAll(expressions, expression => point[expression]);

        // Rounding drops the solver's noise, and adding zero the sign of a zero.
        double PriceOf(Constraint row) => Math.Round(duals[row.Index] / _window.StepHours, 9) + 0.0;
    }
}

/// <summary>A window as dispatched and priced, with what its lost load, surplus and missing reserve cost.</summary>
internal sealed record Dispatched(GridInterval[] Intervals, StorageAwards Awards, double Penalties);
