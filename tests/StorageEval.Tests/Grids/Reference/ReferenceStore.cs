using Google.OrTools.LinearSolver;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>A store in a reference program. It pays for degradation, and ends each day as it began.</summary>
internal sealed class ReferenceStore
{
    /// <summary>Less than this is the solver's rounding.</summary>
    private const double NoPowerMw = 1e-6;

    private readonly ReferenceSolver _solver;
    private readonly CaseStore _store;
    private readonly List<Variable> _chargeMw = [];
    private readonly List<Variable> _dischargeMw = [];

    /// <summary>At the start of each step, and at the end of the last.</summary>
    private readonly List<Variable> _storedMwh = [];

    public ReferenceStore(ReferenceSolver solver, GridCase grid, CaseStore store)
    {
        _solver = solver;
        _store = store;
        var initialMwh = store.InitialSoc * store.EnergyMwh;
        for (var step = 0; step <= grid.Steps; step++)
        {
            var isMidnight = step % grid.StepsPerDay == 0;
            _storedMwh.Add(
                isMidnight ? solver.Continuous(initialMwh, initialMwh) : solver.Continuous(0, store.EnergyMwh)
            );
        }

        for (var step = 0; step < grid.Steps; step++)
        {
            var chargeMw = solver.Continuous(0, store.PowerMw, store.DegradationCostPerMwh * grid.StepHours);
            var dischargeMw = solver.Continuous(0, store.PowerMw, store.DegradationCostPerMwh * grid.StepHours);
            var gainMw = (chargeMw * store.ChargeEfficiency) - (dischargeMw * (1 / store.DischargeEfficiency));
            solver.Require(_storedMwh[step + 1] == _storedMwh[step] + (gainMw * grid.StepHours));
            _chargeMw.Add(chargeMw);
            _dischargeMw.Add(dischargeMw);
        }
    }

    /// <summary>Whether the solution wastes energy by charging while discharging.</summary>
    public bool RunsBothWays =>
        _chargeMw
            .Zip(_dischargeMw, (charge, discharge) => Math.Min(charge.SolutionValue(), discharge.SolutionValue()))
            .Any(bothMw => bothMw > NoPowerMw);

    public LinearExpr NetMw(int step) => _dischargeMw[step] - _chargeMw[step];

    public void ForbidBothWays()
    {
        foreach (var (chargeMw, dischargeMw) in _chargeMw.Zip(_dischargeMw))
        {
            var isCharging = _solver.Binary();
            _solver.Require(chargeMw <= _store.PowerMw * isCharging);
            _solver.Require(dischargeMw <= _store.PowerMw * (1 - isCharging));
        }
    }

    /// <summary>Reserve needs spare power, and energy or room at both ends of the step.</summary>
    public Variable AddReserve(CaseReserve reserve, int step)
    {
        var heldMw = _solver.Continuous(0, 2 * _store.PowerMw);
        _solver.Require(heldMw + (reserve.IsUp ? NetMw(step) : -NetMw(step)) <= _store.PowerMw);
        foreach (var storedMwh in _storedMwh.GetRange(step, 2))
        {
            if (reserve.IsUp)
                _solver.Require(heldMw * (reserve.SustainHours / _store.DischargeEfficiency) <= storedMwh);
            else
                _solver.Require(
                    heldMw * (reserve.SustainHours * _store.ChargeEfficiency) <= _store.EnergyMwh - storedMwh
                );
        }

        return heldMw;
    }
}
