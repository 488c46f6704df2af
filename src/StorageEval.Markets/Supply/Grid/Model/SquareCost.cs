using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>A unit's quadratic cost in one step, held up by tangents that are added where the solution lies.</summary>
internal sealed class SquareCost
{
    private const int FirstTangents = 5;
    private const double SameMw = 1e-5;

    private readonly IncrementalProgram _program;
    private readonly double _coefficient;
    private readonly Linear _on;
    private readonly Linear _outputMw;
    private readonly List<double> _touchedMw = [];

    public SquareCost(IncrementalProgram program, Generator unit, Linear on, Linear outputMw)
    {
        (_program, _coefficient, _on, _outputMw) = (program, unit.QuadraticCost, on, outputMw);
        PerHour = program.AddColumn(0, double.PositiveInfinity);
        for (var tangent = 0; tangent < FirstTangents; tangent++)
            Touch(double.Lerp(unit.MinMw(), unit.MaxMw(), tangent / (FirstTangents - 1.0)));
    }

    public Variable PerHour { get; }

    /// <summary>Adds a tangent if the point understates the cost by more than a share of it.</summary>
    public void Refine(ProgramPoint point, double share)
    {
        var on = point[_on];
        if (on < 1e-3)
            return;
        var mw = point[_outputMw] / on;
        var cost = _coefficient * mw * mw * on;
        if (cost - point[PerHour] > Math.Max(2e-7, share * cost))
            Touch(mw);
    }

    private void Touch(double mw)
    {
        if (_touchedMw.Exists(touched => Math.Abs(touched - mw) < SameMw))
            return;
        _touchedMw.Add(mw);
        _program.AddAtMost((_outputMw * (2 * _coefficient * mw)) - (_on * (_coefficient * mw * mw)), PerHour);
    }
}
