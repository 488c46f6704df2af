using Google.OrTools.LinearSolver;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>
/// The least production and degradation cost of a case, as one program over its generators, lines and storage. All load
/// and reserve is met. Flows follow bus angles, and commitment has the textbook three binaries.
/// </summary>
internal sealed class LeastCostProgram
{
    /// <summary>Tangents are added until they miss no more than this of all quadratic costs together.</summary>
    private const double MissedCostTolerance = 0.005;

    private const int MaxTangentRounds = 40;

    /// <summary>Tangents to begin with, evenly spaced over each unit's range.</summary>
    private const int FirstTangents = 8;

    private readonly ReferenceSolver _solver;
    private readonly GridCase _grid;
    private readonly ReferenceStore[] _stores;
    private readonly List<QuadraticCost> _quadraticCosts = [];

    private LeastCostProgram(ReferenceSolver solver, GridCase grid)
    {
        _solver = solver;
        _grid = grid;
        _stores = [.. grid.Stores.Select(store => new ReferenceStore(solver, grid, store))];
        var outputsMw = Array.ConvertAll(grid.Units, AddUnit);
        for (var step = 0; step < grid.Steps; step++)
        {
            var unitMw = Array.ConvertAll(outputsMw, outputMw => outputMw[step]);
            AddBalances(step, unitMw);
            if (grid.Reserve is { } reserve)
                AddReserve(reserve, step, unitMw);
        }
    }

    /// <summary>Binaries against charging while discharging are added only if the answer without them does so.</summary>
    public static MoneyRange Solve(GridCase grid)
    {
        using var solver = new ReferenceSolver(hasIntegers: grid.Units.Any(unit => unit.Commitment is not null));
        var relaxed = new LeastCostProgram(solver, grid);
        var cost = relaxed.Minimise();
        if (!relaxed._stores.Any(store => store.RunsBothWays))
            return cost;

        using var integerSolver = new ReferenceSolver(hasIntegers: true);
        var exact = new LeastCostProgram(integerSolver, grid);
        foreach (var store in exact._stores)
            store.ForbidBothWays();
        return exact.Minimise();
    }

    private MoneyRange Minimise()
    {
        for (var round = 1; ; round++)
        {
            var cost = _solver.Minimise();
            var missedCost = _quadraticCosts.Sum(term => term.Missed());
            if (missedCost <= MissedCostTolerance || round == MaxTangentRounds)
                return cost with { Upper = cost.Upper + missedCost };

            // A solution cannot be read once the program has changed.
            var loose = _quadraticCosts.FindAll(term => term.Missed() > MissedCostTolerance / _quadraticCosts.Count);
            var pointsMw = loose.ConvertAll(term => term.OutputMw.SolutionValue());
            foreach (var (term, mw) in loose.Zip(pointsMw))
                _solver.Require(term.TangentAt(mw));
        }
    }

    private Variable[] AddUnit(CaseUnit unit)
    {
        var leastMw = unit.Commitment is null ? unit.MinMw : 0;
        var outputMw = new Variable[_grid.Steps];
        for (var step = 0; step < _grid.Steps; step++)
        {
            outputMw[step] = _solver.Continuous(leastMw, unit.MaxMw, unit.CostPerMwh * _grid.StepHours);
            if (unit.QuadraticCost > 0)
                AddQuadraticCost(unit, outputMw[step]);
        }

        if (unit.Commitment is { } terms)
            AddCommitment(unit, terms, outputMw);
        return outputMw;
    }

    private void AddQuadraticCost(CaseUnit unit, Variable outputMw)
    {
        var cost = _solver.Continuous(0, double.PositiveInfinity, cost: 1);
        var term = new QuadraticCost(outputMw, cost, unit.QuadraticCost * _grid.StepHours);
        for (var point = 1; point <= FirstTangents; point++)
            _solver.Require(term.TangentAt(unit.MaxMw * point / FirstTangents));
        _quadraticCosts.Add(term);
    }

    private void AddCommitment(CaseUnit unit, CaseCommitment terms, Variable[] outputMw)
    {
        var stepsPerHour = 60 / _grid.StepMinutes;
        var starts = new List<Variable>();
        var stops = new List<Variable>();
        var firstState = terms.BeginsOn ? 1 : 0;
        var wasOn = _solver.Continuous(firstState, firstState);
        foreach (var mw in outputMw)
        {
            var isOn = _solver.Binary(terms.NoLoadCostPerHour * _grid.StepHours);
            starts.Add(_solver.Binary(terms.StartCost));
            stops.Add(_solver.Binary());
            _solver.Require(isOn - wasOn == starts[^1] - stops[^1]);
            _solver.Require(starts.TakeLast(terms.MinUpHours * stepsPerHour).ToArray().Sum() <= isOn);
            _solver.Require(stops.TakeLast(terms.MinDownHours * stepsPerHour).ToArray().Sum() <= 1 - isOn);
            _solver.Require(mw >= unit.MinMw * isOn);
            _solver.Require(mw <= unit.MaxMw * isOn);
            wasOn = isOn;
        }
    }

    private void AddBalances(int step, Variable[] unitMw)
    {
        var supplyMw = Array.ConvertAll(_grid.LoadMw, _ => new LinearExpr());
        foreach (var (unit, mw) in _grid.Units.Zip(unitMw))
            supplyMw[unit.Bus] += mw;
        foreach (var plant in _grid.Renewables)
            supplyMw[plant.Bus] += _solver.Continuous(0, plant.AvailableMw[step]);
        foreach (var (store, model) in _grid.Stores.Zip(_stores))
            supplyMw[store.Bus] += model.NetMw(step);

        var angles = new List<Variable> { _solver.Continuous(0, 0) };
        while (angles.Count < _grid.Buses)
            angles.Add(_solver.Continuous(double.NegativeInfinity, double.PositiveInfinity));
        foreach (var line in _grid.Lines)
        {
            var flowMw = _solver.Continuous(-line.LimitMw, line.LimitMw);
            _solver.Require(flowMw * line.Reactance == angles[line.From] - angles[line.To]);
            supplyMw[line.From] -= flowMw;
            supplyMw[line.To] += flowMw;
        }

        for (var bus = 0; bus < _grid.Buses; bus++)
            _solver.Require(supplyMw[bus] == _grid.LoadMw[bus][step]);
    }

    /// <summary>For units that must run.</summary>
    private void AddReserve(CaseReserve reserve, int step, Variable[] unitMw)
    {
        var totalMw = new LinearExpr();
        foreach (var (unit, mw) in _grid.Units.Zip(unitMw))
        {
            var heldMw = _solver.Continuous(0, unit.RampMwPerHour * reserve.ResponseMinutes / 60 ?? unit.MaxMw);
            _solver.Require(reserve.IsUp ? mw + heldMw <= unit.MaxMw : mw - heldMw >= unit.MinMw);
            totalMw += heldMw;
        }

        foreach (var store in _stores)
            totalMw += store.AddReserve(reserve, step);
        _solver.Require(totalMw >= reserve.RequirementMw);
    }

    /// <summary>A cost of <c>Factor × OutputMw²</c>, held up by its tangents.</summary>
    private sealed record QuadraticCost(Variable OutputMw, Variable Cost, double Factor)
    {
        public LinearConstraint TangentAt(double mw) => Cost >= (2 * Factor * mw * OutputMw) - (Factor * mw * mw);

        public double Missed() => (Factor * Math.Pow(OutputMw.SolutionValue(), 2)) - Cost.SolutionValue();
    }
}
