using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Which units run.</summary>
/// <param name="IsOn">By unit, then step.</param>
/// <param name="Gap">How far it may be from the best.</param>
/// <param name="Penalties">What the shortages that the search expected would cost.</param>
internal sealed record Commitment(bool[][] IsOn, CommitmentGap Gap, double Penalties)
{
    /// <summary>No schedule of the window costs less, by its offers and penalties.</summary>
    public required double LowerBound { get; init; }

    /// <summary>The schedules that the search expected of the window's stores.</summary>
    public required StoreAward[] Stores { get; init; }
}

/// <summary>
/// Finds a commitment within the gap. The relaxation's bound is tight, so the work lies in finding a good schedule: by
/// rounding, then by searching near that, and only then by searching everything. Only the time limit uses the clock.
/// </summary>
internal sealed class CommitmentSearch
{
    /// <summary>Branches this near their limits enter the model before a search, which cannot add rows itself.</summary>
    private const double NearLimitShare = 0.1;

    private const int NearbySearchNodes = 200;

    /// <summary>
    /// Stores that gain by wasting energy have very many schedules of nearly equal cost. A good one is soon found, but
    /// proving it the best can take hours, so such a search ends here and reports its gap.
    /// </summary>
    private const int DirectionSearchNodes = 1000;

    // A gap of zero could never be proved in floating point.
    private const double LeastGapShare = 1e-9;
    private const double LeastGapAmount = 1e-6;

    /// <summary>Penalties that differ by less than this amount differ by rounding.</summary>
    private const double SamePenalties = 1e-3;

    private static readonly Dive[] Dives =
    [
        new(RoundUpFrom: 0.5, DropShare: 0.0025),
        new(RoundUpFrom: 0.75, DropShare: 0.005),
    ];

    private readonly Window _window;
    private readonly GridModel _model;
    private readonly ProgramPoint _relaxed;
    private readonly double _allowedGap;
    private ProgramPoint? _best;
    private double _lowerBound;

    private CommitmentSearch(Window window, GridModel model, ProgramPoint relaxed)
    {
        _window = window;
        _model = model;
        _relaxed = relaxed;
        _lowerBound = relaxed.Cost;
        _allowedGap = AllowedGap(window.Rules, model.OfferedCostAt(relaxed));
    }

    private IncrementalProgram Program => _model.Program;

    private bool IsDone => IsWithinGap(_best) || _model.HasTimedOut;

    /// <summary>The amount by which a schedule of about this cost may exceed the best.</summary>
    public static double AllowedGap(GridRules rules, double offeredCost) =>
        Math.Max(LeastGapAmount, Math.Max(rules.MipGap, LeastGapShare) * Math.Abs(offeredCost));

    /// <summary>Null if no commitment is feasible.</summary>
    public static Commitment? Find(Window window)
    {
        using var model = new GridModel(window, ModelPurpose.Commitment);
        var relaxed = model.SolveLinear();
        var found = relaxed is null ? null : new CommitmentSearch(window, model, relaxed).Run();
        if (found is null && model.HasTimedOut)
            throw model.TimedOut();
        return found;
    }

    private bool IsWithinGap(ProgramPoint? point) => point is not null && point.Cost - _lowerBound <= _allowedGap;

    private Commitment? Run()
    {
        // Cutting a sliver from a self-schedule can cost less than a start, yet it would set every price. So one that
        // the relaxation takes in full is cut only where keeping it whole leads to a shortage.
        var wholeSchedules = Pin(_model.Storage.Schedules.Where(mw => _relaxed[mw] == Program.UpperBound(mw)));
        SearchToGap();
        var addsShortage = _best is null || _best[_model.Penalties] > _relaxed[_model.Penalties] + SamePenalties;
        if (wholeSchedules.Count > 0 && addsShortage && !_model.HasTimedOut)
            CutSchedulesIfNeeded(wholeSchedules);

        if (_best is null)
            return null;
        var gapAmount = Math.Max(0, _best.Cost - _lowerBound);
        var endedEarly = _model.HasTimedOut && gapAmount > _allowedGap;
        var gap = new CommitmentGap(gapAmount, _model.OfferedCostAt(_best), endedEarly);
        var relaxedPrices = _window.Each(step => _model.EnergyPricesAt(_relaxed.Duals, step));
        return new Commitment(_model.CommitmentAt(_best), gap, _best[_model.Penalties])
        {
            LowerBound = _lowerBound - _model.Storage.ProfitLostByPooling(relaxedPrices),
            Stores = _model.Storage.AwardsAt(_best, _best.Duals).Stores,
        };
    }

    /// <summary>Lets schedules be cut, and then looks for a commitment that keeps them whole with no more shortage.</summary>
    private void CutSchedulesIfNeeded(List<PinnedVariable> schedules)
    {
        Release(schedules);
        _lowerBound = _relaxed.Cost;
        SearchToGap();
        if (_best is not { } withCuts || schedules.TrueForAll(one => withCuts[one.Variable] == one.UpperBound))
            return;

        var boundWithCuts = _lowerBound;
        Pin(schedules.Select(one => one.Variable));
        foreach (var term in _model.Penalties.Terms)
            Program.SetBounds(term.Variable, 0, withCuts[term.Variable]);
        _best = null;
        SearchToGap();
        if (_best is null)
        {
            _best = withCuts;
            _lowerBound = boundWithCuts;
        }
    }

    /// <summary>
    /// A sliver of shortage can cost less than a start too. Of the commitments within the gap, one without the shortages
    /// that the relaxation avoids is preferred.
    /// </summary>
    private void SearchToGap()
    {
        var shortages = _model
            .Penalties.Terms.ToArray()
            .Select(term => term.Variable)
            .Where(mw => _relaxed[mw] == 0)
            .ToList();
        TryIncumbent();
        var pinned = Pin(shortages);
        Round();
        Release(pinned);
        if (IsDone)
            return;

        // A result may break limits that were not yet in the model. The search is then repeated with them.
        var withoutShortages = _best;
        var hasNewLimits = true;
        while (hasNewLimits && !IsDone)
            hasNewLimits = Search(fixedBinaries: [], _allowedGap);
        if (_best is not { } cheapest || shortages.TrueForAll(mw => cheapest[mw] == 0))
            return;

        var undisputed = UndisputedBinaries();
        _best = withoutShortages;
        Pin(shortages);
        if (!IsDone && undisputed.Count > 0)
            Search(undisputed, _allowedGap / 4);
        Release(pinned);
        if (!IsWithinGap(_best))
            _best = cheapest;
    }

    /// <summary>Holds variables at their values in the relaxation.</summary>
    private List<PinnedVariable> Pin(IEnumerable<Variable> variables)
    {
        var pinned = variables.Select(variable => new PinnedVariable(variable, Program.UpperBound(variable))).ToList();
        foreach (var (variable, _) in pinned)
            Program.Fix(variable, _relaxed[variable]);
        return pinned;
    }

    private void Release(List<PinnedVariable> pinned)
    {
        foreach (var (variable, upperBound) in pinned)
            Program.SetBounds(variable, 0, upperBound);
    }

    /// <summary>Takes the window's known commitment as the one to beat, if it settles every binary.</summary>
    private void TryIncumbent()
    {
        if (_window.Incumbent is not { } isOn)
            return;
        var choices = _model.BinariesOf(isOn);
        if (choices.Count == 0 || choices.Count < Program.Binaries.Count)
            return;
        foreach (var (binary, value) in choices)
            Program.Fix(binary, value);
        KeepIfBetter(_model.SolveLinear());
        Program.FreeBinaries();
    }

    private void Round()
    {
        foreach (var dive in Dives)
        {
            KeepIfBetter(dive.From(_relaxed, _model));
            if (IsDone)
                return;
            _model.AddBranchLimits(_relaxed, NearLimitShare);
            if (UndisputedBinaries() is { Count: > 0 } undisputed)
                Search(undisputed, _allowedGap / 4);
            if (IsDone)
                return;
        }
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

    /// <summary>Branches on the binaries that are not fixed. True if checking the result added rows to the model.</summary>
    private bool Search(List<(Variable Binary, double Value)> fixedBinaries, double gap)
    {
        var searchesEverything = fixedBinaries.Count == 0;
        var mostNodes = _window.Storage.Stores.Any(store => store.HasBinaries) ? DirectionSearchNodes : int.MaxValue;
        var search = new IntegerSearch(gap, Target: _lowerBound + _allowedGap)
        {
            Fixed = fixedBinaries,
            Start = _best,
            MaxNodes = searchesEverything ? mostNodes : NearbySearchNodes,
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

    /// <summary>A tie goes to the schedule in hand, so that an incumbent is not given up for rounding.</summary>
    private void KeepIfBetter(ProgramPoint? point)
    {
        if (point is not null && (_best is null || point.Cost < _best.Cost - (LeastGapAmount / 2)))
            _best = point;
    }

    /// <summary>A variable that is held fixed, and the upper bound that it had before.</summary>
    private readonly record struct PinnedVariable(Variable Variable, double UpperBound);
}
