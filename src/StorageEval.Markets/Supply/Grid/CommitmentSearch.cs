using StorageEval.Markets.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid;

/// <summary>Whether each unit is on in each step, and what the shortages that the search expected would cost.</summary>
internal sealed record Commitment(bool[][] IsOn, CommitmentGap Gap, double Penalties);

/// <summary>
/// Finds a commitment within the gap. The relaxation's bound is tight, so the work lies in finding a good schedule:
/// by rounding, then by searching near that, and only then by searching everything. Only the time limit uses the clock.
/// </summary>
internal sealed class CommitmentSearch
{
    private const double NearLimitShare = 0.1;
    private const int NearbySearchNodes = 200;

    private static readonly Dive[] Dives =
    [
        new(RoundUpFrom: 0.5, DropShare: 0.0025),
        new(RoundUpFrom: 0.75, DropShare: 0.005),
    ];

    private readonly GridModel _model;
    private readonly ProgramPoint _relaxed;
    private readonly double _allowedGap;
    private ProgramPoint? _best;
    private double _bound;

    private CommitmentSearch(GridModel model, ProgramPoint relaxed, double gap)
    {
        (_model, _relaxed, _bound) = (model, relaxed, relaxed.Cost);
        _allowedGap = Math.Max(1e-6, Math.Max(gap, 1e-9) * Math.Abs(model.ProductionCostAt(relaxed)));
    }

    private IncrementalProgram Program => _model.Program;

    private bool IsDone => _best?.Cost - _bound <= _allowedGap || _model.HasTimedOut;

    /// <summary>Null if no commitment is feasible.</summary>
    public static Commitment? Find(Window window)
    {
        using var model = new GridModel(window, isForCommitment: true);
        var found = model.SolveLinear() is { } relaxed
            ? new CommitmentSearch(model, relaxed, window.Rules.MipGap).Run()
            : null;
        return found is null && model.HasTimedOut ? throw model.TimedOut() : found;
    }

    private Commitment? Run()
    {
        // A sliver of shortage, or of a schedule, can cost less than a start, yet it would set every price. No operator plans
        // for that, so what the relaxation does without is allowed only if there is no other way, and schedules give way first.
        var schedules = Pin(
            _model.Schedules.Where(acceptedMw => _relaxed[acceptedMw] == Program.UpperBound(acceptedMw))
        );
        var shortages = Pin(
            _model.Penalties.Terms.ToArray().Select(term => term.Variable).Where(shortage => _relaxed[shortage] == 0)
        );
        Improve();
        foreach (
            var pinned in new[] { schedules, shortages }
                .Where(pinned => pinned.Count > 0)
                .TakeWhile(_ => _best is null && !IsDone)
        )
        {
            pinned.ForEach(one => Program.SetBounds(one.Variable, 0, one.Limit));
            Improve();
        }

        if (_best is null)
            return null;
        var gap = Math.Max(0, _best.Cost - _bound);
        return new Commitment(
            _model.CommitmentAt(_best),
            new CommitmentGap(gap, _model.ProductionCostAt(_best), _model.HasTimedOut && gap > _allowedGap),
            _best[_model.Penalties]
        );
    }

    /// <summary>Holds variables at their values in the relaxation, and returns the upper limits that they had.</summary>
    private List<(Variable Variable, double Limit)> Pin(IEnumerable<Variable> variables)
    {
        List<(Variable Variable, double Limit)> pinned =
        [
            .. variables.Select(variable => (variable, Program.UpperBound(variable))),
        ];
        pinned.ForEach(one => Program.SetBounds(one.Variable, _relaxed[one.Variable], _relaxed[one.Variable]));
        return pinned;
    }

    private void Improve()
    {
        foreach (var dive in Dives.TakeWhile(_ => !IsDone))
        {
            Consider(dive.From(_relaxed, _model));
            if (IsDone)
                return;
            _model.AddBranchLimits(_relaxed, NearLimitShare);
            Search(Undisputed(), _allowedGap / 4);
        }

        while (!IsDone && Search([], _allowedGap))
        {
            // What it found broke limits that were not yet in the model.
        }
    }

    /// <summary>The binaries on which the relaxation and the best schedule agree.</summary>
    private List<(Variable, double)> Undisputed() =>
        [
            .. Program
                .Binaries.Select(binary => (Binary: binary, Value: Math.Round((_best ?? _relaxed)[binary])))
                .Where(one => Math.Abs(_relaxed[one.Binary] - one.Value) < Dive.Whole),
        ];

    /// <summary>True if checking its result added rows to the model.</summary>
    private bool Search(List<(Variable, double)> kept, double gap)
    {
        var isFull = kept.Count == 0;
        var result = _model.SolveInteger(
            new IntegerSearch(gap, _bound + _allowedGap)
            {
                Fixed = kept,
                Start = _best,
                MaxNodes = isFull ? int.MaxValue : NearbySearchNodes,
            }
        );
        if (isFull)
            _bound = Math.Max(_bound, result.Bound);
        if (result.Best is not { } found)
            return false;

        foreach (var binary in Program.Binaries)
            Program.SetBounds(binary, Math.Round(found[binary]), Math.Round(found[binary]));
        Consider(_model.SolveLinear(mayOverrun: true));
        Program.FreeBinaries();
        return Program.RowCount > found.Duals.Length;
    }

    private void Consider(ProgramPoint? point)
    {
        if (point is not null && (_best is null || point.Cost < _best.Cost))
            _best = point;
    }
}
