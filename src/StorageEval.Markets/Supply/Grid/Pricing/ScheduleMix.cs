using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// Puts a weighted mean of whole schedules in the place of one unit's relaxation in a solved model. The relaxation is
/// frozen where it stands, and each schedule's column holds its difference from that, so the solver keeps its basis.
/// </summary>
internal sealed class ScheduleMix : IDisposable
{
    private readonly GridModel _model;
    private readonly Window _window;
    private readonly int _bus;
    private readonly SelfScheduler _scheduler;
    private readonly UnitSchedule _frozen;
    private readonly Constraint _weightsAddUpToOne;
    private readonly List<(UnitSchedule Schedule, Variable Weight)> _columns = [];

    public ScheduleMix(GridModel model, Window window, int unit, ProgramPoint point)
    {
        _model = model;
        _window = window;
        _bus = window.Grid.Generators[unit].Bus;
        _scheduler = new SelfScheduler(window.ForUnit(unit));
        _frozen = UnitSchedule.At(point, model.Units[unit], window.Grid.Reserves.Length);
        foreach (var variable in model.Units[unit].Variables)
            model.Program.Fix(variable, point[variable]);
        _weightsAddUpToOne = model.Program.AddRow(1, new Linear(), 1);
    }

    public void Add(UnitSchedule schedule)
    {
        List<(Constraint Row, double Coefficient)> entries = [(_weightsAddUpToOne, 1)];
        for (var step = 0; step < _window.Count; step++)
        {
            entries.Add((_model.BusBalance(step, _bus), schedule.Mw[step] - _frozen.Mw[step]));
            foreach (var (product, mw) in schedule.ReserveMw[step].Index())
            {
                if (_model.ReserveRow(step, product) is { } row)
                    entries.Add((row, mw - _frozen.ReserveMw[step][product]));
            }
        }

        var cost = schedule.OfferedCost - _frozen.OfferedCost;
        _columns.Add((schedule, _model.Program.AddColumnToSolved(0, double.PositiveInfinity, cost, entries)));
    }

    public UnitSchedule BestAt(StepPrices[] prices) => _scheduler.BestAt(prices);

    /// <summary>The most that any schedule already in the mix earns, which is what the mix earns at its own duals.</summary>
    public double KnownProfitAt(StepPrices[] prices) => _columns.Max(column => ProfitOf(column.Schedule, prices));

    public double ProfitOf(UnitSchedule schedule, StepPrices[] prices) =>
        schedule.ProfitAt(prices, _bus, _window.StepHours);

    public UnitSchedule MeanAt(ProgramPoint point)
    {
        var solved = _columns.Where(column => column.Weight.Index < point.Values.Length);
        var used = solved.Where(column => point[column.Weight] > 0);
        return UnitSchedule.Mean([.. used.Select(column => (column.Schedule, point[column.Weight]))]);
    }

    public void Dispose() => _scheduler.Dispose();
}
