using System.Diagnostics;
using StorageEval.Core;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// Solves a problem in blocks, round by round. The two methods differ in how they propose links. Both get their plan
/// from <see cref="LinkTrials"/> and their bound from <see cref="MasterProblem"/>, so any round can be the last.
/// </summary>
internal sealed class Coordinator
{
    // A plan and a bound cost ADMM about as much as two rounds.
    private const int AdmmRoundsPerTrial = 5;

    // The share of the gap that is left to the blocks' own searches, and within which the relaxation counts as solved.
    private const double GapShare = 0.1;

    // More rounds are of no use once they can close only this share of the gap.
    private const double NegligibleShare = 0.01;

    // The stride is a trust region: it grows after a trial that gains half of what the cuts promised, and shrinks after
    // one that gains nothing.
    private const double StrideGrowth = 1.5;
    private const double StrideShrinkage = 0.7;
    private const double ShortestStride = 0.2;

    private readonly PlanningProblem _problem;
    private readonly PlanningOptions _options;
    private readonly BlockPool _pool;
    private readonly Linkage _linkage;
    private readonly CoordinationState _state;
    private readonly MasterProblem _master;
    private readonly LinkTrials _trials;

    private Coordinator(
        PlanningProblem problem,
        PlanningOptions options,
        BlockPool pool,
        Linkage linkage,
        CoordinationState state
    )
    {
        _problem = problem;
        _options = options;
        _pool = pool;
        _linkage = linkage;
        _state = state;
        _master = new(linkage, state, options.Solver);
        _trials = new(linkage, state, _master, pool);
    }

    private double BlockGap => GapShare * _options.Gap;

    public static async Task<PlanningResult> PlanAsync(
        PlanningProblem problem,
        PlanningOptions options,
        PlanningContext context
    )
    {
        var blocks = Block.Split(problem, options.BlockDays);
        await using var pool = new BlockPool(context);
        await pool.StartAsync(problem, blocks, options.Solver);
        var described = await pool.AskAsync<LinksReply>(blocks.Select((_, block) => new LinksRequest(block)));
        var state = await context.Checkpoints.RestoreAsync<CoordinationState>()
            ?? new() { Cuts = [.. blocks.Select(_ => new List<KeptCut>())] };
        var linkage = new Linkage(blocks, described.Select(reply => reply.Links));
        var coordinator = new Coordinator(problem, options, pool, linkage, state);
        var stopReason = await coordinator.RunRoundsAsync(context);
        return await coordinator.FinishAsync(stopReason);
    }

    private async Task<StopReason> RunRoundsAsync(PlanningContext context)
    {
        while (true)
        {
            if (StopReasonSoFar() is { } stopReason)
                return stopReason;
            var round = _state.Rounds.Count;
            var started = Stopwatch.GetTimestamp();
            using var span = Telemetry.StartRound(round);
            var residuals = await RunRoundAsync(round);

            var profit = _state.Best.Profit;
            _state.Bound = _problem.BoundWithoutDust(profit, _state.Bound, _options.Baseline);
            var bound = Math.Max(_state.Bound, profit);
            _state.Rounds.Add(new RoundRecord(round, profit, bound, residuals.Primal, residuals.Dual));
            _state.ElapsedSeconds += Stopwatch.GetElapsedTime(started).TotalSeconds;

            var gap = GapFrom(profit);
            Telemetry.RecordGap(gap);
            context.Progress?.Report(ShareDone(gap));
            await context.Checkpoints.OfferAsync(() => Task.FromResult(_state));
        }
    }

    private double GapFrom(double profit) => PlanningResult.GapOf(profit, _state.Bound, _options.Baseline);

    /// <summary>The gap tends to fall geometrically, so progress is counted in its logarithm.</summary>
    private double ShareDone(double gap) =>
        gap <= _options.Gap ? 1 : Math.Clamp(Math.Log(gap) / Math.Log(_options.Gap), 0, 1);

    /// <summary>Why no more rounds should run; null if they should.</summary>
    private StopReason? StopReasonSoFar()
    {
        if (_state.Rounds.Count == 0)
            return null;
        var gap = GapFrom(_state.Best.Profit);
        if (gap <= _options.Gap)
            return StopReason.Converged;
        var isRelaxationSolved = GapFrom(_state.BestRelaxed.Profit) <= Math.Max(BlockGap, NegligibleShare * gap);
        if (isRelaxationSolved)
            return StopReason.NonConvex;
        if (_state.Rounds.Count > _options.MaxRounds)
            return StopReason.RoundLimit;
        if (_state.ElapsedSeconds >= _options.RoundsTimeLimitSeconds)
            return StopReason.TimeLimit;
        return null;
    }

    private Task<RoundResiduals> RunRoundAsync(int round)
    {
        if (round == 0)
            return SolveApartAsync();
        return _options.Method == SolveMethod.Admm ? RunAdmmRoundAsync(round) : RunSensitivitiesRoundAsync();
    }

    /// <summary>Solves the blocks apart, which gives a first plan and the scale of every link.</summary>
    private async Task<RoundResiduals> SolveApartAsync()
    {
        var replies = await _trials.TryAsync(_linkage.Resting(), BlockGap);
        if (replies is null || !double.IsFinite(_state.Best.Profit))
            throw NoPlan();
        _master.Solve();
        if (_options.Method == SolveMethod.Admm)
            _state.Admm = Admm.Start(_linkage, _state.Best.Point, [.. replies.Select(reply => reply.Cut)]);
        return new RoundResiduals(Primal: 0, Dual: 0);
    }

    private async Task<RoundResiduals> RunAdmmRoundAsync(int round)
    {
        var iterate = _state.Admm!;
        var requests = _linkage.BlockNumbers.Select(block => Admm.Request(_linkage, iterate, block));
        var replies = await _pool.AskAsync<ProximalReply>(requests);
        foreach (var (block, reply) in replies.Index())
            _master.AddCut(block, reply.Cut);
        var (next, residuals) = Admm.Advance(_linkage, iterate, [.. replies.Select(reply => reply.Values)]);
        _state.Admm = next;

        var isTrialDue = round % AdmmRoundsPerTrial == 0 || round == _options.MaxRounds;
        if (isTrialDue)
        {
            await _trials.TryAsync(next.Consensus, LinkTrials.AnyPlan);
            _master.Solve();

            // The consensus nears a kink only slowly, whereas the cuts point straight at it.
            if (GapFrom(_state.Best.Profit) > _options.Gap)
                await StrideAsync();
        }

        return residuals;
    }

    private async Task<RoundResiduals> RunSensitivitiesRoundAsync()
    {
        var move = await StrideAsync();
        _master.Solve();
        return new RoundResiduals(Primal: 0, Dual: _linkage.Size(move));
    }

    /// <summary>
    /// Tries a point between the best so far and the master problem's, adapts the stride, and returns the move.
    /// </summary>
    private async Task<double[]> StrideAsync()
    {
        var before = _state.BestRelaxed;
        double[] move =
        [
            .. _state.Promising.Zip(before.Point, (promising, best) => _state.Stride * (promising - best)),
        ];
        double[] proposal = [.. before.Point.Zip(move, (best, change) => best + change)];
        await _trials.TryAsync(proposal, LinkTrials.AnyPlan);

        var promised = _state.Stride * (_state.Bound - before.Profit);
        var gained = _state.BestRelaxed.Profit - before.Profit;
        _state.Stride = Math.Clamp(_state.Stride * StrideFactor(gained, promised), ShortestStride, 1);
        return move;
    }

    private static double StrideFactor(double gained, double promised)
    {
        if (gained > promised / 2)
            return StrideGrowth;
        return gained > 0 ? 1 : StrideShrinkage;
    }

    private async Task<PlanningResult> FinishAsync(StopReason stopReason)
    {
        if (stopReason == StopReason.NonConvex)
        {
            await _trials.TryAsync(_state.BestRelaxed.Point, BlockGap);
            await TightenByLagrangianBoundAsync();
        }

        var replies = await _trials.TryAsync(_state.Best.Point, BlockGap, wantsSchedules: true) ?? throw NoPlan();
        Schedule[] schedules = [.. _problem.Scenarios.Select(_ => new Schedule(_problem.Timeline.Count))];
        foreach (var (block, reply) in _linkage.Blocks.Zip(replies))
            schedules[block.Scenario].Place(reply.Schedule ?? throw NoPlan(), block.Steps.First);
        ValueStoredEnergy(schedules);

        var profit = _linkage.Expected(replies.Select(reply => reply.Profit));
        _state.Bound = _problem.BoundWithoutDust(profit, _state.Bound, _options.Baseline);
        var bound = Math.Max(_state.Bound, profit);
        var lastRound = _state.Rounds[^1] with { Objective = profit, Bound = bound };
        var hasConverged = GapFrom(profit) <= _options.Gap;
        return new PlanningResult(schedules, profit, bound)
        {
            Rounds = [.. _state.Rounds[..^1], lastRound],
            StopReason = hasConverged ? StopReason.Converged : stopReason,
        };
    }

    /// <summary>
    /// Cuts know only the relaxation.
    /// Blocks that trade their links freely at given prices, under all their rules, give a bound too.
    /// </summary>
    private async Task TightenByLagrangianBoundAsync()
    {
        var replies = await _pool.AskAsync<BoundReply>(
            _linkage.BlockNumbers.Select(block => new BoundRequest(block, _state.LinkValues[block], BlockGap))
        );
        var blocksBound = _linkage.Expected(replies.Select(reply => reply.Bound));

        // Where the blocks' prices for a link do not cancel, the bound gains the most that their sum could earn.
        var netPrices = _linkage.Sum((block, place) => _state.LinkValues[block][place]);
        var linksBound = netPrices
            .Zip(_linkage.Links, (price, link) => price * (price > 0 ? link.Range.Upper : link.Range.Lower))
            .Sum();
        _state.Bound = Math.Min(_state.Bound, blocksBound + linksBound);
    }

    /// <summary>A block with a fixed end does not know what energy is worth to the next one, but the cuts do.</summary>
    private void ValueStoredEnergy(Schedule[] schedules)
    {
        foreach (var (number, block) in _linkage.Blocks.Index())
        {
            foreach (var (place, linkNumber) in _linkage.LinksOf[number].Index())
            {
                var link = _linkage.Links[linkNumber];
                var isClosingEnergy = link.Key.Name == Quantities.Soc && link.When == block.Steps.End;
                if (!isClosingEnergy)
                    continue;
                var energyValues = schedules[block.Scenario].Quantity(Quantities.EnergyValue, link.Key.Store);
                energyValues[block.Steps.End - 1] = -_state.LinkValues[number][place];
            }
        }
    }

    private RunFailedException NoPlan() =>
        new(
            $"{DispatchModel.SubjectOf(_problem.Assets)}: no plan was found that keeps every block within its limits; "
                + "try `solve.method: direct`."
        );
}
