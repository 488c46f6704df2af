using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// Where demand ends exactly at the end of an offer, any price up to the next offer clears the market. This picks the
/// lowest, that of the last offer accepted, by taking the duals with a trace less demand. Where demand cannot fall it
/// takes the cost of a trace more, and where it can do neither, zero.
/// </summary>
internal sealed class TieBreaker
{
    /// <summary>
    /// Twenty times the solver's feasibility tolerance: enough to be seen, and too little to pass an offer.
    /// </summary>
    private const double TraceMw = 2e-6;

    /// <summary>
    /// Short of the penalties and of the prices at which schedules give way, so that a trace sets off neither.
    /// </summary>
    private const double ShareOfPenalty = StorageBlockModel.ScheduleShareOfPenalty - 0.01;

    private readonly IncrementalProgram _program;
    private readonly Window _window;

    /// <summary>For each step, a supply at every bus. Like the next, it is zero until prices are wanted.</summary>
    private readonly Variable[] _energyTracesMw;

    /// <summary>A supply of every reserve in every step.</summary>
    private readonly Variable _reserveTraceMw;

    public TieBreaker(IncrementalProgram program, Window window, Balances balances)
    {
        _program = program;
        _window = window;
        _energyTracesMw = window.Each(_ => program.AddColumn(0, 0));
        _reserveTraceMw = program.AddColumn(0, 0);
        for (var step = 0; step < window.Count; step++)
        {
            foreach (var supplyMw in balances.EnergyMw[step])
                supplyMw.Add(_energyTracesMw[step]);
            foreach (var (heldMw, neededMw) in balances.ReserveMw[step].Zip(window.Steps[step].ReserveMw))
            {
                if (neededMw > 2 * TraceMw)
                    heldMw.Add(_reserveTraceMw);
            }
        }
    }

    /// <summary>Solves with the traces in play, and returns the duals that are the prices.</summary>
    public double[] FindDuals(Func<ProgramPoint> solve)
    {
        // A reward makes the solver take the trace of reserve even where reserve is free.
        _program.SetBounds(_reserveTraceMw, 0, TraceMw);
        _program.SetCost(_reserveTraceMw, -1);

        Attempt[] attempts =
        [
            new(MinMw: 0, MaxMw: TraceMw, Price: -_window.Rules.SurplusCost), // Less demand.
            new(MinMw: -TraceMw, MaxMw: 0, Price: _window.Rules.ValueOfLostLoad), // More demand.
            new(MinMw: -TraceMw, MaxMw: TraceMw, Price: 0), // Neither is possible.
        ];
        var unsettled = _energyTracesMw;
        double[] duals = [];
        foreach (var attempt in attempts)
        {
            var costPerMw = ShareOfPenalty * attempt.Price * _window.StepHours * _window.Grid.Buses.Length;
            foreach (var trace in unsettled)
            {
                _program.SetBounds(trace, attempt.MinMw, attempt.MaxMw);
                _program.SetCost(trace, costPerMw);
            }

            var point = solve();
            duals = point.Duals;
            unsettled = Array.FindAll(unsettled, trace => Math.Abs(point[trace]) < TraceMw);
            if (unsettled.Length == 0)
                break;
        }

        return duals;
    }

    /// <summary>The range of a trace of supply, and the price at which it is offered.</summary>
    private readonly record struct Attempt(double MinMw, double MaxMw, double Price);
}
