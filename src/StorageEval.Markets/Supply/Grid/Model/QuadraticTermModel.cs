using StorageEval.Markets.Participants.Generators;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// The term a P² of a unit's offer in one step, held up by tangents that are added where the solution lies.
/// </summary>
internal sealed class QuadraticTermModel
{
    private const int FirstTangents = 5;

    /// <summary>Tangents closer than this would be the same row to the solver.</summary>
    private const double SameMw = 1e-5;

    /// <summary>Below this commitment, the output divided by it is mostly the solver's noise.</summary>
    private const double LeastCommitment = 1e-3;

    /// <summary>
    /// Twice the solver's feasibility tolerance: a tangent that is broken by less would move nothing.
    /// </summary>
    private const double NegligibleAmountPerHour = 2e-7;

    private readonly IncrementalProgram _program;
    private readonly GeneratorOffer _offer;
    private readonly Linear _on;
    private readonly Linear _outputMw;
    private readonly List<double> _tangentsAtMw = [];

    public QuadraticTermModel(IncrementalProgram program, UnitWindow window, Linear on, Linear outputMw)
    {
        _program = program;
        _offer = window.Offer;
        _on = on;
        _outputMw = outputMw;
        var leastAmount = _offer.HasStraightenedQuadratic ? double.NegativeInfinity : 0;
        AmountPerHour = program.AddColumn(leastAmount, double.PositiveInfinity);
        for (var tangent = 0; tangent < FirstTangents; tangent++)
            AddTangent(double.Lerp(window.Unit.MinMw(), window.Unit.MaxMw(), tangent / (FirstTangents - 1.0)));
    }

    public Variable AmountPerHour { get; }

    /// <summary>Adds a tangent if the point understates the term by more than a share of it.</summary>
    public void Refine(ProgramPoint point, double allowedShare)
    {
        var on = point[_on];
        if (on < LeastCommitment)
            return;
        var mwWhileOn = point[_outputMw] / on;
        var exact = _offer.QuadraticAt(mwWhileOn) * on;
        var understated = exact - point[AmountPerHour];
        if (understated > Math.Max(NegligibleAmountPerHour, allowedShare * exact))
            AddTangent(mwWhileOn);
    }

    /// <summary>The tangent at x, which vanishes while the unit is off: 2 a x P − a x² u ≤ amount.</summary>
    private void AddTangent(double mw)
    {
        if (_tangentsAtMw.Exists(other => Math.Abs(other - mw) < SameMw))
            return;
        _tangentsAtMw.Add(mw);
        var (slope, deduction) = _offer.QuadraticTangentAt(mw);
        _program.AddAtMost((_outputMw * slope) - (_on * deduction), AmountPerHour);
    }
}
