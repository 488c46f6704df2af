using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// Puts a weighted mean of whole commitments in the place of one unit's relaxation in a solved model. Each commitment
/// brings its own outputs and reserves as variables, scaled by its weight, so it stands for every schedule that has it.
/// </summary>
internal sealed class ScheduleMix : IDisposable
{
    private readonly GridModel _master;
    private readonly Window _window;
    private readonly int _unit;
    private readonly UnitWindow _unitWindow;
    private readonly SelfScheduler _scheduler;
    private readonly Constraint _weightsAddUpToOne;
    private readonly List<(bool[] IsOn, UnitModel Model)> _parts = [];

    public ScheduleMix(GridModel master, Window window, int unit, ProgramPoint point)
    {
        _master = master;
        _window = window;
        _unit = unit;
        _unitWindow = window.ForUnit(unit);
        _scheduler = new SelfScheduler(_unitWindow);
        master.TakeOutUnit(unit, point);
        _weightsAddUpToOne = master.Program.AddRow(1, new Linear(), 1);
    }

    /// <summary>Takes a commitment, by step, that keeps the unit's minimum times.</summary>
    public void Add(bool[] isOn)
    {
        if (Has(isOn))
            return;
        var weight = _master.Program.AddColumn(0, 1);
        _master.Program.AddToRow(_weightsAddUpToOne, weight);
        var model = new UnitModel(_master.Program, _unitWindow with { StatusAt = StatusAt, Weight = weight });
        _master.AddUnitPart(_unit, model);
        _parts.Add((isOn, model));

        UnitStatus StatusAt(int step) => step < isOn.Length ? UnitStatuses.Decided(isOn[step]) : UnitStatus.Undecided;
    }

    /// <summary>
    /// The commitment of the unit's best schedule, and how much more that earns than the mix. A commitment that the
    /// mix already has gains nothing, as the master was free to choose it.
    /// </summary>
    public (bool[] IsOn, double Gain) BestAt(StepPrices[] prices, UnitSchedule mean)
    {
        var best = _scheduler.BestAt(prices);
        var isOn = Array.ConvertAll(best.On, on => on > 0.5);
        return (isOn, Has(isOn) ? 0 : Math.Max(0, ProfitOf(best) - ProfitOf(mean)));

        double ProfitOf(UnitSchedule schedule) => schedule.ProfitAt(prices, _unitWindow.Unit.Bus, _window.StepHours);
    }

    public UnitSchedule MeanAt(ProgramPoint point) =>
        UnitSchedule.Sum([.. _parts.Select(part => UnitSchedule.At(point, part.Model, _window.Grid.Reserves.Length))]);

    public void Dispose() => _scheduler.Dispose();

    private bool Has(bool[] isOn) => _parts.Exists(part => part.IsOn.SequenceEqual(isOn));
}
