using System.Diagnostics;
using StorageEval.Core;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// The schedule of a window that costs least by its offers and penalties, as one program. The order in which columns
/// and rows are added decides which of several equally good schedules the solver finds.
/// </summary>
internal sealed class GridModel : IDisposable
{
    /// <summary>Prices are rounded to this many decimals, which drops the solver's noise.</summary>
    private const int PriceDecimals = 9;

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Window _window;
    private readonly UnitModel[] _units;

    // By step.
    private readonly RenewableModel[][] _renewables;
    private readonly NetworkModel[] _network;
    private readonly ReserveRequirement[][] _requirements;

    /// <summary>What stands in for the generators that were taken out.</summary>
    private readonly List<UnitModel> _unitParts = [];

    /// <summary>Only a dispatch has prices, and so ties to break.</summary>
    private readonly TieBreaker? _tieBreaker;

    /// <summary>The share by which the quadratic term of an offer may be understated.</summary>
    private readonly double _quadraticErrorShare;

    public GridModel(Window window, ModelPurpose purpose)
    {
        _window = window;
        var grid = window.Grid;
        var isDispatch = purpose == ModelPurpose.Dispatch;
        _quadraticErrorShare = isDispatch ? 0 : window.Rules.MipGap / 10;

        var balances = new Balances(window);
        _units = [.. grid.Generators.Select((_, unit) => AddUnit(unit, balances))];
        _renewables = window.Each(step =>
            grid.Renewables.Select((_, plant) => new RenewableModel(Program, window, balances, plant, step)).ToArray()
        );

        var stores = window.Storage.Stores;
        var pools = isDispatch ? StorePools.Exact(stores) : StorePools.ForCommitment(stores, window.Storage.MostPools);
        Storage = new StorageModel(Program, window, pools, purpose);
        balances.Add(Storage.Balances);

        if (isDispatch)
            _tieBreaker = new TieBreaker(Program, window, balances);
        _network = window.Each(step => new NetworkModel(Program, window, step, balances.EnergyMw[step]));
        Storage.Connect(BusBalances);
        _requirements = window.Each(step =>
            grid.Reserves.Select(
                    (_, product) => new ReserveRequirement(Program, window, balances, step, product, purpose)
                )
                .ToArray()
        );

        Penalties = Linear.Sum(_network.Select(step => step.Penalty));
        foreach (var requirement in _requirements.SelectMany(step => step))
            Penalties.Add(requirement.Penalty);
    }

    public IncrementalProgram Program { get; } = new();

    /// <summary>The cost of lost load, surplus and missing reserve.</summary>
    public Linear Penalties { get; }

    public StorageModel Storage { get; }

    /// <summary>By generator.</summary>
    public IReadOnlyList<UnitModel> Units => _units;

    public bool HasTimedOut { get; private set; }

    /// <summary>Whether half of the time is used, so that a search of many solves should come to an end.</summary>
    public bool IsShortOfTime => SecondsLeft < _window.Rules.TimeLimitSeconds / 2;

    /// <summary>By step, then bus.</summary>
    private Constraint[][] BusBalances => Array.ConvertAll(_network, step => step.BusBalances);

    private double SecondsLeft => _window.Rules.TimeLimitSeconds - Stopwatch.GetElapsedTime(_started).TotalSeconds;

    /// <summary>What the generators' offers ask for a schedule, without penalties and storage.</summary>
    public double OfferedCostAt(ProgramPoint point) => _units.Sum(unit => point[unit.OfferedCost]);

    /// <summary>By unit, then step.</summary>
    public bool[][] CommitmentAt(ProgramPoint point) =>
        Array.ConvertAll(_units, unit => _window.Each(step => IsOn(unit, step, point)));

    /// <summary>The value of each unit's binaries in a commitment, which is by unit and then step.</summary>
    public List<(Variable Binary, double Value)> BinariesOf(bool[][] isOn)
    {
        List<(Variable Binary, double Value)> values = [];
        foreach (var (unit, steps) in _units.Zip(isOn))
        {
            foreach (var (on, runs) in unit.On.Zip(steps).Take(_window.CommittedSteps))
            {
                if (on.Terms is [var term])
                    values.Add((term.Variable, runs ? 1 : 0));
            }
        }

        return values;
    }

    /// <summary>
    /// Solves with fractional commitment, adding branch limits and tangents until none is broken.
    /// Null if there is no solution or no time.
    /// </summary>
    public ProgramPoint? SolveLinear() => SolveLinear(() => SecondsLeft);

    /// <summary>The same, but ignores the time already spent, so that a commitment in hand is not lost.</summary>
    public ProgramPoint? SolveLinearEvenIfLate() => SolveLinear(() => _window.Rules.TimeLimitSeconds);

    public ProgramResult SolveInteger(IntegerSearch search)
    {
        var result = Program.SolveInteger(search, SecondsLeft);
        HasTimedOut |= result.TimedOut;
        return result;
    }

    /// <inheritdoc cref="NetworkModel.AddLimits"/>
    public void AddBranchLimits(ProgramPoint point, double marginShare)
    {
        foreach (var step in _network)
            step.AddLimits(point, marginShare);
    }

    /// <summary>The dispatch and prices of a window whose commitment is given; null if none is feasible.</summary>
    public Dispatched? Dispatch()
    {
        if (SolveWithDuals() is not (ProgramPoint point, double[] duals))
            return null;
        var intervals = _window.Each(step => IntervalAt(point, duals, step));
        return new Dispatched(intervals, Storage.AwardsAt(point, duals), point[Penalties])
        {
            Cost = point.Cost,
            RanBothWays = Storage.RanBothWays,
        };
    }

    /// <summary>The best point, and the duals that are its prices; null if none is feasible.</summary>
    public (ProgramPoint Point, double[] Duals)? SolveWithDuals()
    {
        var tieBreaker = _tieBreaker ?? throw new InvalidOperationException("A model for commitment has no prices.");
        if (!Storage.Decomposed.IsEmpty)
            return SolveDecomposed(tieBreaker);

        var point = SolveLinear();
        while (point is not null && Storage.ForbidBothWays(point))
            point = SolveLinear();
        if (point is null && HasTimedOut)
            throw TimedOut();
        if (point is null)
            return null;

        var duals = tieBreaker.FindDuals(SolveForPrices, BusBalances);
        return (point, duals);

        // A line that is exactly full need not be in the model yet, and the price that owners expect may rest on it.
        ProgramPoint SolveForPrices()
        {
            var priced =
                _window.Storage.ExpectedPrices.Length > 0
                    ? SolveLinearEvenIfLate()
                    : Program.SolveLinear(_window.Rules.TimeLimitSeconds).Best;
            return priced ?? point;
        }
    }

    /// <summary>The duals of a step's bus balances.</summary>
    public double[] EnergyPricesAt(double[] duals, int step) =>
        Array.ConvertAll(_network[step].BusBalances, row => PriceOf(row, duals));

    /// <summary>The duals of a step as they are, before any floor or cap.</summary>
    public StepPrices PricesAt(double[] duals, int step) =>
        new(
            EnergyPricesAt(duals, step),
            Array.ConvertAll(_requirements[step], requirement => requirement.Row is { } row ? PriceOf(row, duals) : 0)
        )
        {
            Limits = _network[step].BindingLimits(row => PriceOf(row, duals)),
        };

    /// <summary>
    /// Takes a generator out of a solved model. Its variables are held where they are and their supply is taken back,
    /// so that the solver keeps its basis.
    /// </summary>
    public void TakeOutUnit(int index, ProgramPoint point)
    {
        var unit = _units[index];
        foreach (var variable in unit.Variables)
            Program.Fix(variable, point[variable]);
        var takeBack = Program.AddColumn(1, 1, -point[unit.OfferedCost]);
        AddSupply(index, unit, supplyMw => takeBack * -point[supplyMw]);
    }

    /// <summary>Adds a weighted model of a generator that was taken out.</summary>
    public void AddUnitPart(int index, UnitModel part)
    {
        _unitParts.Add(part);
        Program.AddCost(part.OfferedCost);
        AddSupply(index, part, supplyMw => supplyMw);
    }

    public RunFailedException TimedOut() =>
        new(
            $"{_window.Name}: the solver timed out after {_window.Rules.TimeLimitSeconds} s, before it found a "
                + "schedule for the grid; `solve.time_limit_seconds` raises the limit."
        );

    public void Dispose() => Program.Dispose();

    private static bool IsOn(UnitModel unit, int step, ProgramPoint point) => point[unit.On[step]] > 0.5;

    private UnitModel AddUnit(int index, Balances balances)
    {
        var unit = new UnitModel(Program, _window.ForUnit(index));
        Program.AddCost(unit.OfferedCost);
        for (var step = 0; step < _window.Count; step++)
            balances.Add(step, _window.Grid.Generators[index].Bus, unit.OutputMw[step], unit.Reserves[step]);
        return unit;
    }

    /// <summary>Adds an amount for each of a unit's outputs and reserves to the row that this counts in.</summary>
    private void AddSupply(int index, UnitModel unit, Func<Linear, Linear> amountFor)
    {
        var bus = _window.Grid.Generators[index].Bus;
        for (var step = 0; step < _window.Count; step++)
        {
            Program.AddToRow(_network[step].BusBalances[bus], amountFor(unit.OutputMw[step]));
            var heldMw = Array.ConvertAll(_requirements[step], _ => new Linear());
            unit.Reserves[step].AddTo(heldMw);
            foreach (var (requirement, mw) in _requirements[step].Zip(heldMw))
            {
                if (requirement.Row is { } row)
                    Program.AddToRow(row, amountFor(mw));
            }
        }
    }

    /// <summary>
    /// Here the prices come first. Proposals are then made at the prices that owners expect, if those clear, and not at
    /// every other price that would.
    /// </summary>
    private (ProgramPoint Point, double[] Duals)? SolveDecomposed(TieBreaker tieBreaker)
    {
        var point = SolveLinear(() => SecondsLeft, takesProposals: false);
        while (point is not null)
        {
            var feasible = point;
            var duals = tieBreaker.FindDuals(() => SolveLinear() ?? feasible, BusBalances);
            tieBreaker.Withdraw();
            point = SolveLinear(() => SecondsLeft, takesProposals: false);
            if (point is null || Storage.Decomposed.IsInfeasibleAt(point))
                break;
            if (!Storage.ForbidBothWays(point))
                return (point, duals);
        }

        return HasTimedOut ? throw TimedOut() : null;
    }

    private ProgramPoint? SolveLinear(Func<double> secondsAllowed, bool takesProposals = true)
    {
        while (true)
        {
            var result = Program.SolveLinear(secondsAllowed());
            HasTimedOut |= result.TimedOut;
            if (result.Best is not { } point)
                return null;

            AddBranchLimits(point, marginShare: 0);
            foreach (var unit in _units.Concat(_unitParts))
                unit.RefineQuadraticTerms(point, _quadraticErrorShare);
            if (Program.HasRowsNewerThan(point))
                continue;
            var hasProposals = takesProposals && Storage.Decomposed.Propose(point.Duals);
            if (!hasProposals)
                return point;
        }
    }

    private GridInterval IntervalAt(ProgramPoint point, double[] duals, int step)
    {
        var network = _network[step];
        var angles = network.AnglesAt(point);
        return new GridInterval
        {
            Conditions = _window.Steps[step],
            Prices = Array.ConvertAll(network.BusBalances, row => _window.Rules.PriceLimits.Clamp(PriceOf(row, duals))),
            Limits = network.BindingLimits(row => PriceOf(row, duals)),
            IsOn = Array.ConvertAll(_units, unit => IsOn(unit, step, point)),
            UnitMw = Array.ConvertAll(_units, unit => point[unit.OutputMw[step]]),
            RenewableMw = Array.ConvertAll(_renewables[step], plant => point[plant.OutputMw]),
            StorageMw = Values(Storage.Balances.EnergyMw[step]),
            LostLoadMw = Values(network.LostLoadMw),
            SurplusMw = Values(network.SurplusMw),
            AngleRadians = angles,
            FlowMw = _window.Flow.Flows(angles),
            DcFlowMw = Values(network.DcFlowMw),
            Reserves = [.. _window.Grid.Reserves.Select((_, product) => ReserveAt(point, duals, step, product))],
        };

        double[] Values(Linear[] expressions) => Array.ConvertAll(expressions, expression => point[expression]);
    }

    private ClearedReserve ReserveAt(ProgramPoint point, double[] duals, int step, int product)
    {
        var requirement = _requirements[step][product];
        return new ClearedReserve(
            Price: requirement.Row is { } row ? Math.Max(0, PriceOf(row, duals)) : 0,
            UnitMw: Array.ConvertAll(_units, unit => unit.Reserves[step].MwAt(point, product)),
            RenewableMw: Array.ConvertAll(_renewables[step], plant => plant.Reserves.MwAt(point, product)),
            StorageMw: point[Storage.Balances.ReserveMw[step][product]],
            ShortageMw: point[requirement.ShortageMw]
        );
    }

    // Adding zero turns a negative zero into a plain one.
    private double PriceOf(Constraint row, double[] duals) =>
        Math.Round(duals[row.Index] / _window.StepHours, PriceDecimals) + 0.0;
}

/// <summary>A window as dispatched and priced, with what its lost load, surplus and missing reserve cost.</summary>
internal sealed record Dispatched(GridInterval[] Intervals, StorageAwards Awards, double Penalties)
{
    /// <summary>By all its offers and penalties.</summary>
    public double Cost { get; init; }

    /// <inheritdoc cref="StorageModel.RanBothWays"/>
    public int[] RanBothWays { get; init; } = [];
}
