using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Whether each unit is on in each step, and what the shortages that the search expected would cost.</summary>
internal sealed record Commitment(bool[][] IsOn, CommitmentGap Gap, double Penalties);

/// <summary>
/// Finds a commitment within the gap. The relaxation's bound is tight, so the work lies in finding a good schedule: by
/// rounding, then by searching near that, and only then by searching everything. Only the time limit uses the clock.
/// </summary>
internal sealed class CommitmentSearch
{
    /// <summary>
    /// Branches this near their limits enter the model before a search, which cannot add rows itself.
    /// </summary>
    private const double NearLimitShare = 0.1;

    private const int NearbySearchNodes = 200;

    // A gap of zero could never be proved in floating point.
    private const double LeastGapShare = 1e-9;
    private const double LeastGapAmount = 1e-6;

    private static readonly Dive[] Dives =
    [
        new(RoundUpFrom: 0.5, DropShare: 0.0025),
        new(RoundUpFrom: 0.75, DropShare: 0.005),
    ];

    private readonly GridModel _model;
    private readonly ProgramPoint _relaxed;
    private readonly double _allowedGap;
    private ProgramPoint? _best;
    private double _lowerBound;

    private CommitmentSearch(GridModel model, ProgramPoint relaxed, double gapShare)
    {
        _model = model;
        _relaxed = relaxed;
        _lowerBound = relaxed.Cost;
        var offeredCost = Math.Abs(model.OfferedCostAt(relaxed));
        _allowedGap = Math.Max(LeastGapAmount, Math.Max(gapShare, LeastGapShare) * offeredCost);
    }

    private IncrementalProgram Program => _model.Program;

    private bool IsWithinGap => _best is not null && _best.Cost - _lowerBound <= _allowedGap;

    private bool IsDone => IsWithinGap || _model.HasTimedOut;

    /// <summary>Null if no commitment is feasible.</summary>
    public static Commitment? Find(Window window)
    {
        using var model = new GridModel(window, ModelPurpose.Commitment);
        var relaxed = model.SolveLinear();
        var found = relaxed is null ? null : new CommitmentSearch(model, relaxed, window.Rules.MipGap).Run();
        if (found is null && model.HasTimedOut)
            throw model.TimedOut();
        return found;
    }

    private Commitment? Run()
    {
        // A sliver of shortage, or a sliver cut from a schedule, can cost less than a start, yet it would set every
        // price. No operator plans for that. So what the relaxation does without is allowed only if there is no other
        // way, and then schedules give way first.
        var uncutSchedules = Pin(_model.Schedules.Where(mw => _relaxed[mw] == Program.UpperBound(mw)));
        var shortages = _model.Penalties.Terms.ToArray().Select(term => term.Variable);
        var avoidedShortages = Pin(shortages.Where(mw => _relaxed[mw] == 0));
        Improve();
        ReleaseIfStuck(uncutSchedules);
        ReleaseIfStuck(avoidedShortages);
        if (_best is null)
            return null;

        var gapAmount = Math.Max(0, _best.Cost - _lowerBound);
        var endedEarly = _model.HasTimedOut && gapAmount > _allowedGap;
        var gap = new CommitmentGap(gapAmount, _model.OfferedCostAt(_best), endedEarly);
        return new Commitment(_model.CommitmentAt(_best), gap, _best[_model.Penalties]);
    }

    /// <summary>Holds variables at their values in the relaxation.</summary>
    private List<PinnedVariable> Pin(IEnumerable<Variable> variables)
    {
        var pinned = variables.Select(variable => new PinnedVariable(variable, Program.UpperBound(variable))).ToList();
        foreach (var (variable, _) in pinned)
            Program.Fix(variable, _relaxed[variable]);
        return pinned;
    }

    /// <summary>If no commitment has been found, frees the variables and searches again.</summary>
    private void ReleaseIfStuck(List<PinnedVariable> pinned)
    {
        if (_best is not null || _model.HasTimedOut || pinned.Count == 0)
            return;
        foreach (var (variable, upperBound) in pinned)
            Program.SetBounds(variable, 0, upperBound);
        Improve();
    }

    private void Improve()
    {
        foreach (var dive in Dives)
        {
            if (IsDone)
                return;
            KeepIfBetter(dive.From(_relaxed, _model));
            if (IsDone)
                return;
            _model.AddBranchLimits(_relaxed, NearLimitShare);
            Search(UndisputedBinaries(), _allowedGap / 4);
        }

        // A result may break limits that were not yet in the model. The search is then repeated with them.
        var hasNewLimits = true;
        while (hasNewLimits && !IsDone)
            hasNewLimits = Search(fixedBinaries: [], _allowedGap);
    }

    /// <summary>The binaries on which the relaxation and the best schedule agree.</summary>
    private List<(Variable Binary, double Value)> UndisputedBinaries()
    {
        var schedule = _best ?? _relaxed;
        return
        [
            .. Program
                .Binaries.Select(binary => (Binary: binary, Value: Math.Round(schedule[binary])))
                .Where(choice => Math.Abs(_relaxed[choice.Binary] - choice.Value) < Dive.IntegerTolerance),
        ];
    }

    /// <summary>
    /// Branches on the binaries that are not fixed. True if checking the result added rows to the model.
    /// </summary>
    private bool Search(List<(Variable Binary, double Value)> fixedBinaries, double gap)
    {
        var searchesEverything = fixedBinaries.Count == 0;
        var search = new IntegerSearch(gap, Target: _lowerBound + _allowedGap)
        {
            Fixed = fixedBinaries,
            Start = _best,
            MaxNodes = searchesEverything ? int.MaxValue : NearbySearchNodes,
        };
        var result = _model.SolveInteger(search);
        if (searchesEverything)
            _lowerBound = Math.Max(_lowerBound, result.Bound);
        if (result.Best is not { } found)
            return false;

        foreach (var binary in Program.Binaries)
            Program.Fix(binary, Math.Round(found[binary]));
        KeepIfBetter(_model.SolveLinearEvenIfLate());
        Program.FreeBinaries();
        return Program.HasRowsNewerThan(found);
    }

    private void KeepIfBetter(ProgramPoint? point)
    {
        if (point is not null && (_best is null || point.Cost < _best.Cost))
            _best = point;
    }

    /// <summary>A variable that is held fixed, and the upper bound that it had before.</summary>
    private readonly record struct PinnedVariable(Variable Variable, double UpperBound);
}
