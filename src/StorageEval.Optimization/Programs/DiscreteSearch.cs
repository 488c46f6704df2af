using StorageEval.Core;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Brings a relaxed solution within the whole numbers and either-or rules. Few rules are ever broken, so a short branching
/// search on the warm relaxation usually proves the optimum sooner than SCIP could start. Otherwise SCIP takes over, with
/// binary variables only for the rules seen broken.
/// </summary>
internal sealed class DiscreteSearch(MathProgram program, Relaxation relaxation)
{
    // In units of the variable.
    private const double Dust = 1e-10;

    // Branches times variables: about the work of starting SCIP on a small model.
    private const int BranchingBudget = 40_000;
    private const int MostMixedIntegerRounds = 100;
    private const int RoundsBeforeSwitchingAll = 4;

    private readonly HashSet<EitherOr> _seenBroken = [];
    private int _branchesLeft = BranchingBudget / Math.Max(100, program.Columns.Count);
    private Solution? _best;
    private double _prunedBound = double.NegativeInfinity;

    public Solution? From(Solution relaxed)
    {
        if (Broken(relaxed).Count == 0)
            return relaxed;
        Round(relaxed, []);
        if (!TryBranch(relaxed, []))
            SolveMixedInteger(relaxed);
        return _best is null ? null : _best with { Bound = Math.Max(_best.Bound, _prunedBound) };
    }

    /// <summary>The rules that a solution breaks, each with its nearer side first, and how far that side is.</summary>
    private List<(EitherOr Rule, double Distance)> Broken(Solution solution)
    {
        List<(EitherOr, double)> broken = [];
        foreach (var rule in program.Rules)
        {
            if (Check(rule))
                _seenBroken.Add(rule);
        }

        for (var index = 0; index < program.Columns.Count; index++)
        {
            if (program.Columns[index].IsInteger && Math.Floor(solution.Values[index]) is var below)
                Check(new(Restriction.AtMost(new(index), below), Restriction.AtLeast(new(index), below + 1)));
        }

        return broken;

        bool Check(EitherOr rule)
        {
            var (first, second) = (Distance(rule.First), Distance(rule.Second));
            if (Math.Min(first, second) <= Dust)
                return false;
            broken.Add(first <= second ? (rule, first) : (new(rule.Second, rule.First), second));
            return true;
        }

        double Distance(Restriction side) =>
            Math.Max(side.Lower - solution[side.Variable], solution[side.Variable] - side.Upper)
            / program.Columns[side.Variable.Index].Unit;
    }

    /// <summary>Takes the nearer side of every broken rule until none is left, and keeps the result if it is the best so far.</summary>
    private void Round(Solution? solution, List<Restriction> taken)
    {
        while (solution is not null && Broken(solution) is { Count: > 0 } broken)
        {
            taken.AddRange(broken.Select(found => found.Rule.First));
            solution = relaxation.Solve(taken, startsWarm: true);
        }

        Keep(solution);
    }

    private void Keep(Solution? solution)
    {
        if (solution is not null && (_best is null || solution.Objective > _best.Objective))
            _best = solution;
    }

    private bool IsSettled(double bound, double solverTolerance = 1e-9)
    {
        if (_best is null)
            return false;
        var slack =
            Math.Max(program.RelativeGap, solverTolerance) * Math.Abs(_best.Objective)
            + 100 * solverTolerance * program.Objective.Unit(program.Columns);
        if (bound > _best.Bound + slack)
            return false;
        _prunedBound = Math.Max(_prunedBound, bound);
        return true;
    }

    /// <summary>Searches depth first. False if the budget ran out.</summary>
    private bool TryBranch(Solution? node, List<Restriction> taken)
    {
        if (node is null || IsSettled(node.Bound))
            return true;
        var broken = Broken(node);
        if (broken.Count == 0)
        {
            Keep(node);
            return true;
        }

        var rule = broken.MaxBy(found => found.Distance).Rule;
        return TrySide(rule.First) && TrySide(rule.Second);

        bool TrySide(Restriction side)
        {
            List<Restriction> deeper = [.. taken, side];
            return _branchesLeft-- > 0 && TryBranch(relaxation.Solve(deeper, startsWarm: true), deeper);
        }
    }

    private void SolveMixedInteger(Solution relaxed)
    {
        using var integer = OrToolsProgram.MixedInteger(program);
        var switched = new HashSet<EitherOr>();
        integer.AddTangents(relaxed.Values);
        integer.AddTangents((_best ?? relaxed).Values);
        for (var round = 0; round < MostMixedIntegerRounds; round++)
        {
            foreach (
                var rule in program.Rules.Where(rule =>
                    (round >= RoundsBeforeSwitchingAll || _seenBroken.Contains(rule)) && switched.Add(rule)
                )
            )
                integer.AddSwitch(rule);
            if (integer.Solve(startsWarm: false) is not { } found)
                return;
            var polished = Polish(found, [.. integer.ChosenSides()]);
            if (IsSettled(found.Bound, solverTolerance: 1e-7))
                return;

            var hasNewTangents =
                integer.AddTangents(found.Values) | (polished is not null && integer.AddTangents(polished.Values));
            if (!hasNewTangents && _seenBroken.IsSubsetOf(switched))
            {
                // What is left of the gap is SCIP's tolerance. Where that alone admits its choices, its own solution stands.
                _best ??= found;
                _prunedBound = Math.Max(_prunedBound, found.Bound);
                return;
            }
        }

        throw new RunFailedException(
            $"{program.Subject}: the solver could not prove its plan the best in {MostMixedIntegerRounds} rounds."
        );
    }

    /// <summary>A switch that is almost off lets a little through, so values and duals come from a continuous solve with the choices fixed.</summary>
    private Solution? Polish(Solution found, List<Restriction> taken)
    {
        for (var index = 0; index < program.Columns.Count; index++)
        {
            if (program.Columns[index].IsInteger && Math.Round(found.Values[index]) is var whole)
                taken.Add(new(new(index), whole, whole));
        }

        Broken(found);
        var polished = relaxation.Solve(taken, startsWarm: true);
        Round(polished, taken);
        return polished;
    }
}
