using StorageEval.Core;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Brings a relaxed solution within the whole numbers and either-or rules. Few rules are ever broken, so a short
/// branching search on the warm relaxation usually proves the optimum sooner than SCIP could start. Otherwise SCIP
/// takes over, with binary variables only for the rules seen broken.
/// </summary>
internal sealed class DiscreteSearch(MathProgram program, Relaxation relaxation)
{
    // A variable may miss a restriction by this much, in its own units, through rounding alone.
    private const double ViolationTolerance = 1e-10;

    // The relative accuracy of the objective from a continuous solve, and from SCIP.
    private const double ContinuousTolerance = 1e-9;
    private const double MixedIntegerTolerance = 1e-7;

    // An objective near zero has no useful relative gap, so this many units of scaled money always count towards it.
    private const double LeastScaledObjective = 100;

    // Branches times variables: about the work of starting SCIP on a small model.
    private const int BranchingBudget = 40_000;
    private const int LeastCostOfBranch = 100;

    private const int MostMixedIntegerRounds = 100;

    // Starting a round is about as much work as this many branches.
    private const int LeastBranchesOfRound = 50;

    // From this round on, every rule gets its binary variable, and not only those seen broken.
    private const int RoundsBeforeSwitchingAll = 4;

    private readonly HashSet<EitherOr> _seenBroken = [];
    private int _branchesLeft = BranchingBudget / Math.Max(LeastCostOfBranch, program.Columns.Count);
    private Solution? _best;
    private double _prunedBound = double.NegativeInfinity;

    /// <summary>
    /// The best solution that keeps every rule, starting from the relaxation's; null if there is none.
    /// </summary>
    public Solution? From(Solution relaxed)
    {
        if (FindViolations(relaxed).Count == 0)
            return relaxed;
        Round(relaxed, []);
        if (!TryBranch(relaxed, []))
            SolveMixedInteger(relaxed);
        return _best is null ? null : _best with { Bound = Math.Max(_best.Bound, _prunedBound) };
    }

    /// <summary>The rules and whole numbers that a solution breaks. It also notes those rules as seen broken.</summary>
    private List<Violation> FindViolations(Solution solution)
    {
        List<Violation> violations = [];
        foreach (var rule in program.Rules)
        {
            if (ViolationOf(rule, solution) is not { } violation)
                continue;
            violations.Add(violation);
            _seenBroken.Add(rule);
        }

        for (var index = 0; index < program.Columns.Count; index++)
        {
            if (!program.Columns[index].IsInteger)
                continue;
            var variable = new Variable(index);
            var below = Math.Floor(solution[variable]);
            var isWhole = new EitherOr(Restriction.AtMost(variable, below), Restriction.AtLeast(variable, below + 1));
            if (ViolationOf(isWhole, solution) is { } violation)
                violations.Add(violation);
        }

        return violations;
    }

    private Violation? ViolationOf(EitherOr rule, Solution solution)
    {
        var toFirst = DistanceTo(rule.First, solution);
        var toSecond = DistanceTo(rule.Second, solution);
        if (Math.Min(toFirst, toSecond) <= ViolationTolerance)
            return null;
        return toFirst <= toSecond
            ? new Violation(rule.First, rule.Second, toFirst)
            : new Violation(rule.Second, rule.First, toSecond);
    }

    /// <summary>How far outside a restriction its variable lies, in the variable's units.</summary>
    private double DistanceTo(Restriction side, Solution solution)
    {
        var value = solution[side.Variable];
        return Math.Max(side.Lower - value, value - side.Upper) / program.Columns[side.Variable.Index].Unit;
    }

    /// <summary>
    /// Takes the nearer side of every broken rule until none is left, and keeps the result if it is the best so far.
    /// </summary>
    private void Round(Solution? solution, List<Restriction> taken)
    {
        while (solution is not null)
        {
            var violations = FindViolations(solution);
            if (violations.Count == 0)
                break;
            taken.AddRange(violations.Select(violation => violation.NearerSide));
            solution = relaxation.Solve(taken, startsWarm: true);
        }

        KeepIfBest(solution);
    }

    private void KeepIfBest(Solution? solution)
    {
        if (solution is not null && (_best is null || solution.Objective > _best.Objective))
            _best = solution;
    }

    /// <summary>
    /// Whether a branch with this bound cannot beat the best solution by more than the gap. If so, its bound is kept.
    /// </summary>
    private bool TryPrune(double bound, double solverTolerance)
    {
        if (_best is null)
            return false;
        var slack =
            Math.Max(program.RelativeGap, solverTolerance) * Math.Abs(_best.Objective)
            + LeastScaledObjective * solverTolerance * program.Objective.Unit(program.Columns);
        if (bound > _best.Bound + slack)
            return false;
        _prunedBound = Math.Max(_prunedBound, bound);
        return true;
    }

    /// <summary>Searches depth first. False if the budget ran out.</summary>
    private bool TryBranch(Solution? node, List<Restriction> taken)
    {
        if (node is null || TryPrune(node.Bound, ContinuousTolerance))
            return true;
        var violations = FindViolations(node);
        if (violations.Count == 0)
        {
            KeepIfBest(node);
            return true;
        }

        var worst = violations.MaxBy(violation => violation.Distance);
        return TrySide(worst.NearerSide) && TrySide(worst.FartherSide);

        bool TrySide(Restriction side)
        {
            if (_branchesLeft <= 0)
                return false;
            _branchesLeft--;
            List<Restriction> deeper = [.. taken, side];
            return TryBranch(relaxation.Solve(deeper, startsWarm: true), deeper);
        }
    }

    private void SolveMixedInteger(Solution relaxed)
    {
        using var integer = OrToolsProgram.MixedInteger(program);
        var switched = new HashSet<EitherOr>();
        integer.AddTangents(relaxed.Values);
        integer.AddTangents((_best ?? relaxed).Values);

        // Only a search that has a plan in hand can stop early.
        long? branchesLeft = _best is null ? null : program.Options.MostBranches;
        var bound = relaxed.Bound;
        for (var round = 0; round < MostMixedIntegerRounds; round++)
        {
            foreach (var rule in program.Rules)
            {
                var needsSwitch = round >= RoundsBeforeSwitchingAll || _seenBroken.Contains(rule);
                if (needsSwitch && switched.Add(rule))
                    integer.AddSwitch(rule);
            }

            if (branchesLeft is { } most)
                integer.LimitBranches(most);
            var found = integer.Solve(startsWarm: false);
            branchesLeft -= Math.Max(integer.BranchesTaken, LeastBranchesOfRound);
            if (found is null)
            {
                if (branchesLeft is not null)
                    StopShortOf(bound);
                return;
            }

            var polished = Polish(found, [.. integer.ChosenSides()]);
            if (TryPrune(found.Bound, MixedIntegerTolerance))
                return;

            bound = Math.Min(bound, found.Bound);
            if (branchesLeft <= 0)
            {
                StopShortOf(bound);
                return;
            }

            var hasNewTangents = integer.AddTangents(found.Values);
            if (polished is not null)
                hasNewTangents |= integer.AddTangents(polished.Values);
            if (!hasNewTangents && _seenBroken.IsSubsetOf(switched))
            {
                // Nothing is left to add, so the remaining gap is SCIP's tolerance. If its choices are feasible only
                // within that tolerance, polishing found nothing, and SCIP's own solution stands.
                _best ??= found;
                _prunedBound = Math.Max(_prunedBound, found.Bound);
                return;
            }
        }

        throw new RunFailedException(
            $"{program.Subject}: the solver could not prove its plan the best in {MostMixedIntegerRounds} rounds."
        );
    }

    private void StopShortOf(double bound)
    {
        _prunedBound = Math.Max(_prunedBound, bound);
        _best = _best! with { IsCutShort = true };
    }

    /// <summary>
    /// Solves the relaxation with SCIP's choices fixed.
    /// That gives duals, and removes the little flow that passes a binary variable which is almost zero.
    /// </summary>
    private Solution? Polish(Solution found, List<Restriction> taken)
    {
        for (var index = 0; index < program.Columns.Count; index++)
        {
            if (!program.Columns[index].IsInteger)
                continue;
            var whole = Math.Round(found.Values[index]);
            taken.Add(new Restriction(new Variable(index), whole, whole));
        }

        // Rules that SCIP's solution breaks get their binary variables in the next round.
        FindViolations(found);
        var polished = relaxation.Solve(taken, startsWarm: true);
        Round(polished, taken);
        return polished;
    }

    /// <summary>A broken rule's two sides, and how far the solution is from the nearer.</summary>
    private readonly record struct Violation(Restriction NearerSide, Restriction FartherSide, double Distance);
}
