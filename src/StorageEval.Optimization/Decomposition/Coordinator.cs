using System.Diagnostics;
using StorageEval.Core;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// Solves a problem in blocks, round by round. The two methods differ in how they propose links. Both get their plan from
/// <see cref="Trials"/> and their bound from <see cref="CutModel"/>, so any round can be the last.
/// </summary>
internal sealed class Coordinator
{
    // A plan and a bound cost ADMM about as much as two rounds.
    private const int AdmmRoundsPerTrial = 5;

    // The share of the gap that is left to the blocks' own searches, and within which the relaxation counts as solved.
    private const double GapShare = 0.1;

    // More rounds are of no use once they can close only this share of the gap.
    private const double NegligibleShare = 0.01;

    private readonly PlanningProblem _problem;
    private readonly PlanningOptions _options;
    private readonly BlockPool _pool;
    private readonly Linkage _linkage;
    private readonly CoordinationState _state;
    private readonly CutModel _cuts;
    private readonly Trials _trials;

    private Coordinator(
        PlanningProblem problem,
        PlanningOptions options,
        BlockPool pool,
        Linkage linkage,
        CoordinationState state
    )
    {
        (_problem, _options, _pool, _linkage, _state) = (problem, options, pool, linkage, state);
        _cuts = new(linkage, state, options.Solver);
        _trials = new(linkage, state, _cuts, pool);
    }

    private double BlockGap => GapShare * _options.Gap;

    public static async Task<Plan> PlanAsync(PlanningProblem problem, PlanningOptions options, PlanningContext context)
    {
        var blocks = Block.Cut(problem, options.BlockDays);
        await using var pool = new BlockPool(context);
        await pool.StartAsync(problem, blocks, options.Solver);
        var described = await pool.AskAsync<LinksReply>(blocks.Select((_, block) => new LinksRequest(block)));
        var state = await context.Checkpoints.RestoreAsync<CoordinationState>()
            ?? new() { Cuts = [.. blocks.Select(_ => new List<KeptCut>())] };
        var coordinator = new Coordinator(
            problem,
            options,
            pool,
            new(blocks, described.Select(reply => reply.Links)),
            state
        );
        return await coordinator.FinishAsync(await coordinator.RunRoundsAsync(context));
    }

    private async Task<Ending> RunRoundsAsync(PlanningContext context)
    {
        while (true)
        {
            if (EndingSoFar() is { } ending)
                return ending;
            var (round, started) = (_state.Rounds.Count, Stopwatch.GetTimestamp());
            using var span = Telemetry.StartRound(round);
            var (primal, dual) = await (
                round == 0 ? RestAsync()
                : _options.Method == SolveMethod.Admm ? PullAsync(round)
                : StrideAsync()
            );
            _state.Bound = _problem.BoundWithoutDust(_state.Best.Profit, _state.Bound, _options.Baseline);
            _state.Rounds.Add(new(round, _state.Best.Profit, Math.Max(_state.Bound, _state.Best.Profit), primal, dual));
            _state.ElapsedSeconds += Stopwatch.GetElapsedTime(started).TotalSeconds;

            var gap = GapFrom(_state.Best.Profit);
            Telemetry.RecordGap(gap);
            context.Progress?.Report(
                gap <= _options.Gap ? 1 : Math.Clamp(Math.Log(gap) / Math.Log(_options.Gap), 0, 1)
            );
            await context.Checkpoints.OfferAsync(() => Task.FromResult(_state));
        }
    }

    private double GapFrom(double profit) => Plan.GapOf(profit, _state.Bound, _options.Baseline);

    private Ending? EndingSoFar() =>
        _state.Rounds.Count == 0 ? null
        : GapFrom(_state.Best.Profit) <= _options.Gap ? Ending.Converged
        : GapFrom(_state.BestRelaxed.Profit) <= Math.Max(BlockGap, NegligibleShare * GapFrom(_state.Best.Profit))
            ? Ending.NonConvex
        : _state.Rounds.Count > _options.MaxRounds ? Ending.RoundLimit
        : _state.ElapsedSeconds >= _options.RoundsTimeLimitSeconds ? Ending.TimeLimit
        : null;

    /// <summary>Solves the blocks apart, which gives a first plan and the scale of every link.</summary>
    private async Task<(double Primal, double Dual)> RestAsync()
    {
        var replies = await _trials.TryAsync(_linkage.Resting(), BlockGap);
        if (replies is null || !double.IsFinite(_state.Best.Profit))
            throw NoPlan();
        _cuts.Tighten();
        if (_options.Method == SolveMethod.Admm)
            _state.Admm = Admm.Start(_linkage, _state.Best.Point, [.. replies.Select(reply => reply.Cut)]);
        return (0, 0);
    }

    private async Task<(double Primal, double Dual)> PullAsync(int round)
    {
        var replies = await _pool.AskAsync<PullReply>(
            _linkage.BlockNumbers.Select(block => Admm.Request(_linkage, _state.Admm!, block))
        );
        foreach (var (block, reply) in replies.Index())
            _cuts.Add(block, reply.Cut);
        (_state.Admm, var primal, var dual) = Admm.Advance(
            _linkage,
            _state.Admm!,
            [.. replies.Select(reply => reply.Values)]
        );
        if (round % AdmmRoundsPerTrial == 0 || round == _options.MaxRounds)
        {
            await _trials.TryAsync(_state.Admm.Consensus, Trials.AnyPlan);
            _cuts.Tighten();

            // The consensus nears a kink only slowly, whereas the cuts point straight at it.
            if (GapFrom(_state.Best.Profit) > _options.Gap)
                await StrideAsync(tightens: false);
        }

        return (primal, dual);
    }

    /// <summary>Moves the links from the best point towards the one that the duals favour. The stride grows while that pays, and shrinks when it does not.</summary>
    private async Task<(double Primal, double Dual)> StrideAsync(bool tightens = true)
    {
        const double ShortestStride = 0.2;
        var before = _state.BestRelaxed;
        double[] move =
        [
            .. _state.Promising.Zip(before.Point, (promising, best) => _state.Stride * (promising - best)),
        ];
        await _trials.TryAsync([.. before.Point.Zip(move, (best, change) => best + change)], Trials.AnyPlan);
        var promised = _state.Stride * (_state.Bound - before.Profit);
        var gained = _state.BestRelaxed.Profit - before.Profit;
        _state.Stride = Math.Clamp(
            _state.Stride
                * (
                    gained > promised / 2 ? 1.5
                    : gained > 0 ? 1
                    : 0.7
                ),
            ShortestStride,
            1
        );
        if (tightens)
            _cuts.Tighten();
        return (0, _linkage.Size(move));
    }

    private async Task<Plan> FinishAsync(Ending ending)
    {
        if (ending == Ending.NonConvex)
        {
            await _trials.TryAsync(_state.BestRelaxed.Point, BlockGap);
            await TightenByRulesAsync();
        }

        var replies = await _trials.TryAsync(_state.Best.Point, BlockGap, wantsSchedules: true) ?? throw NoPlan();
        Schedule[] schedules = [.. _problem.Scenarios.Select(_ => new Schedule(_problem.Timeline.Count))];
        foreach (var (block, reply) in _linkage.Blocks.Zip(replies))
            schedules[block.Scenario].Place(reply.Schedule ?? throw NoPlan(), block.Steps.First);
        ValueStoredEnergy(schedules);

        var profit = _linkage.Expected(replies.Select(reply => reply.Profit));
        _state.Bound = _problem.BoundWithoutDust(profit, _state.Bound, _options.Baseline);
        var bound = Math.Max(_state.Bound, profit);
        return new(schedules, profit, bound)
        {
            Rounds = [.. _state.Rounds[..^1], _state.Rounds[^1] with { Objective = profit, Bound = bound }],
            Ending = ending == Ending.Converged || GapFrom(profit) <= _options.Gap ? Ending.Converged : ending,
        };
    }

    /// <summary>Cuts know only the relaxation. Blocks that trade their links freely at given prices, under all their rules, give a bound too.</summary>
    private async Task TightenByRulesAsync()
    {
        var replies = await _pool.AskAsync<BoundReply>(
            _linkage.BlockNumbers.Select(block => new BoundRequest(block, _state.LinkValues[block], BlockGap))
        );
        var unpaid = _linkage
            .Sum((block, place) => _state.LinkValues[block][place])
            .Zip(_linkage.Links, (price, link) => price * (price > 0 ? link.Range.Upper : link.Range.Lower));
        _state.Bound = Math.Min(_state.Bound, _linkage.Expected(replies.Select(reply => reply.Bound)) + unpaid.Sum());
    }

    /// <summary>A block with a fixed end does not know what energy is worth to the next one, but the cuts do.</summary>
    private void ValueStoredEnergy(Schedule[] schedules)
    {
        foreach (var (number, block) in _linkage.Blocks.Index())
        {
            foreach (var (place, link) in _linkage.LinksOf[number].Select(link => _linkage.Links[link]).Index())
            {
                if (link.Key.Name == Quantities.Soc && link.When == block.Steps.End)
                    schedules[block.Scenario].Quantity(Quantities.EnergyValue, link.Key.Store)[link.When - 1] =
                        -_state.LinkValues[number][place];
            }
        }
    }

    private RunFailedException NoPlan() =>
        new(
            $"{DispatchModel.SubjectOf(_problem.Assets)}: no plan was found that keeps every block within its limits; try `solve.method: direct`."
        );
}
