using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// A flexible building in a program. Its variables are fixed at zero until <see cref="Place"/> gives them limits.
/// </summary>
internal sealed class BuildingModel
{
    private readonly MathProgram _program;
    private readonly double _unitMw;
    private readonly Variable _startMwh;
    private readonly List<(int Step, Variable Mw)> _powers;
    private readonly List<(int Step, Variable Mwh)> _states;

    public BuildingModel(MathProgram program, FlexibleBuilding building, int steps, double stepHours)
    {
        _program = program;
        Building = building;
        _unitMw = Math.Max(building.ShedMw.Max(), building.AddMw.Max());
        _startMwh = program.AddVariable(0, 0, _unitMw * stepHours);
        ShedMw = [.. Enumerable.Range(0, steps).Select(_ => program.AddVariable(0, 0, _unitMw))];
        StoredMwh = [.. ShedMw.Select(_ => program.AddVariable(0, 0, _unitMw * stepHours))];
        _powers = [.. ShedMw.Index()];
        _states = [.. StoredMwh.Index()];
        for (var step = 0; step < steps; step++)
        {
            var closingMwh = (OpeningMwh(step) * building.KeptOver(stepHours)) - (ShedMw[step] * stepHours);
            program.AddEqual(StoredMwh[step], closingMwh);
        }
    }

    public FlexibleBuilding Building { get; }

    /// <summary>Baseline power less actual power.</summary>
    public Variable[] ShedMw { get; }

    /// <summary>Cooling ahead of the baseline at each step's end.</summary>
    public Variable[] StoredMwh { get; }

    public Variable OpeningMwh(int step) => step == 0 ? _startMwh : StoredMwh[step - 1];

    /// <summary>Power by which it could shed more (direction 1) or less (-1) for some hours.</summary>
    public Variable AddReserve(int step, int direction, double hours)
    {
        var reserveMw = _program.AddVariable(0, double.PositiveInfinity, _unitMw);
        // Power and stored cooling must stay within their limits if the reserve is called in full.
        var calledMw = _program.Define(ShedMw[step] + (reserveMw * direction));
        var calledMwh = _program.Define(StoredMwh[step] - (reserveMw * (direction * hours)));
        _powers.Add((step, calledMw));
        _states.Add((step, calledMwh));
        return reserveMw;
    }

    /// <summary>Takes the limits from this step of the period on, wrapping round at the period's end.</summary>
    public void Place(int first, double startMwh)
    {
        _program.Fix(_startMwh, startMwh);
        foreach (var (step, powerMw) in _powers)
            _program.SetBounds(powerMw, -Building.AddMw[At(step)], Building.ShedMw[At(step)]);
        foreach (var (step, stateMwh) in _states)
            _program.SetBounds(stateMwh, -Building.MostOwedMwh[At(step)], Building.MostStoredMwh[At(step)]);

        int At(int step) => (first + step) % Building.ShedMw.Length;
    }
}
