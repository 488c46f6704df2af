using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>Finds the schedule that earns one generator the most at given prices, within its own limits alone.</summary>
internal sealed class SelfScheduler : IDisposable
{
    /// <summary>The search proves its schedule to within this much money.</summary>
    private const double GapAmount = 1e-6;

    /// <summary>How far the solver's tolerances may have left a cleared output beyond the unit's limits.</summary>
    private const double HeldToleranceMw = 1e-6;

    private readonly IncrementalProgram _program = new();
    private readonly UnitWindow _window;
    private readonly UnitModel _model;

    public SelfScheduler(UnitWindow window)
    {
        _window = window;
        _model = new UnitModel(_program, window);
    }

    /// <summary>Leaves the unit no choice of its output in a step.</summary>
    public void HoldOutput(int step, double mw)
    {
        var outputMw = _model.OutputMw[step];
        if (!outputMw.Terms.IsEmpty)
            _program.AddRow(mw - HeldToleranceMw, outputMw, mw + HeldToleranceMw);
    }

    public UnitSchedule BestAt(StepPrices[] prices)
    {
        var loss = new Linear().Add(_model.OfferedCost);
        for (var step = 0; step < _window.Count; step++)
        {
            loss.Add(_model.OutputMw[step], -prices[step].Energy[_window.Unit.Bus] * _window.StepHours);
            loss.Add(_model.Reserves[step].RevenuePerHour(prices[step].Reserves), -_window.StepHours);
        }

        _program.ReplaceCost(loss);
        var hasChoice = _program.ColumnCount > 0;
        var best = hasChoice ? Solve() : new ProgramPoint([], [], loss.Constant);
        return UnitSchedule.At(best, _model, products: prices[0].Reserves.Length);
    }

    public void Dispose() => _program.Dispose();

    /// <summary>The formulation is so tight that its relaxation is mostly whole, and no search is needed.</summary>
    private ProgramPoint Solve()
    {
        var point = SolveLinear();
        while (!_model.IsWholeAt(point))
        {
            var search = new IntegerSearch(GapAmount, Target: double.NegativeInfinity);
            var found = Required(_program.SolveInteger(search, double.PositiveInfinity));
            foreach (var binary in _program.Binaries)
                _program.Fix(binary, Math.Round(found[binary]));
            var exact = SolveLinear();
            _program.FreeBinaries();

            // New tangents show that the search understated a quadratic term, so another commitment may be better.
            if (!_program.HasRowsNewerThan(found))
                return exact;
        }

        return point;
    }

    private ProgramPoint SolveLinear()
    {
        while (true)
        {
            var point = Required(_program.SolveLinear(double.PositiveInfinity));
            _model.RefineQuadraticTerms(point, allowedShare: 0);
            if (!_program.HasRowsNewerThan(point))
                return point;
        }
    }

    private ProgramPoint Required(ProgramResult result)
    {
        var name = Spelling.Quote(_window.Unit.Name);
        return result.Best
            ?? throw new RunFailedException(
                $"the solver found no schedule for unit {name} on its own; look for extreme numbers in the input."
            );
    }
}
