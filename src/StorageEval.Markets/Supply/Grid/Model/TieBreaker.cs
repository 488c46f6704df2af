using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>
/// Where demand ends exactly at the end of an offer, any price up to the next offer clears the market. This picks the
/// lowest, that of the last offer accepted, by taking the duals with a trace less demand. Where demand cannot fall it
/// takes the cost of a trace more, and where it can do neither, zero.
/// </summary>
internal sealed class TieBreaker
{
    private const double TraceMw = 2e-6;

    // Short of the penalties and of the prices at which schedules give way, so that a trace sets off neither.
    private const double ShareOfPenalty = BlockModel.ScheduleShareOfPenalty - 0.01;

    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly Variable[] _energy;
    private readonly Variable _reserve;

    public TieBreaker(IncrementalProgram program, Window window, Balances balances)
    {
        (_program, _window) = (program, window);
        (_energy, _reserve) = (window.Each(_ => program.AddColumn(0, 0)), program.AddColumn(0, 0));
        for (var step = 0; step < window.Count; step++)
        {
            foreach (var supplyMw in balances.EnergyMw[step])
                supplyMw.Add(_energy[step]);
            foreach (
                var (heldMw, _) in balances
                    .ReserveMw[step]
                    .Zip(window.Steps[step].ReserveMw)
                    .Where(product => product.Second > 2 * TraceMw)
            )
                heldMw.Add(_reserve);
        }
    }

    public ProgramPoint PointForPrices(Func<ProgramPoint> solve)
    {
        _program.SetBounds(_reserve, 0, TraceMw);
        _program.SetCost(_reserve, -1);
        var (rules, open) = (_window.Rules, _energy);
        ProgramPoint point = null!;
        foreach (
            var (lower, upper, price) in (ReadOnlySpan<(double, double, double)>)
                [(0, TraceMw, -rules.SurplusCost), (-TraceMw, 0, rules.ValueOfLostLoad), (-TraceMw, TraceMw, 0)]
        )
        {
            foreach (var trace in open)
            {
                _program.SetBounds(trace, lower, upper);
                _program.SetCost(trace, ShareOfPenalty * price * _window.StepHours * _window.Grid.Buses.Length);
            }

            point = solve();
            open = Array.FindAll(open, trace => Math.Abs(point[trace]) < TraceMw);
            if (open.Length == 0)
                break;
        }

        return point;
    }
}
