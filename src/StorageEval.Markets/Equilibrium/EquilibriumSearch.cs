using StorageEval.Core;

namespace StorageEval.Markets.Equilibrium;

/// <summary>
/// Finds the plans from which no bloc gains by deviating alone, by fully corrective Frank-Wolfe: each round asks the
/// assets only for their best reply to a price, then weighs all the replies afresh.
/// </summary>
/// <param name="response">The market as the blocs see it.</param>
/// <param name="stepHours">The length of each step.</param>
/// <param name="blocs">Left holding their plans, as blends.</param>
internal sealed class EquilibriumSearch(PriceResponse response, double stepHours, IReadOnlyList<Bloc> blocs)
{
    private const int MaxSlopeRevisions = 40;
    private const int MaxCurvedSteps = 30;

    // The slope that strategic owners count on. It is held while the search runs, which keeps the problem concave.
    private readonly double[] _believedSlopes = [.. response.Prices.Select((_, entry) => response.Slope(entry, 0))];
    private readonly double[] _slopeSteps = [.. response.Prices.Select(_ => 1.0)];
    private Reply[] _plans = [];

    private double[] Prices => response.Prices;

    public async Task<Convergence> RunAsync(EquilibriumOptions options)
    {
        foreach (var bloc in blocs)
            bloc.Columns.Add(new Column(Prices, await bloc.AskAsync(new WeightedPrices(Prices, 1))) { Weight = 1 });

        var (rounds, revisions) = (1, 0);
        for (; rounds < options.MaxIterations; rounds++)
        {
            using var span = Telemetry.StartRound(rounds);
            var (gap, replies) = await ChallengeAsync(MeanReplies());
            Telemetry.RecordGap(gap);
            if (gap > options.Gap)
            {
                for (var index = 0; index < blocs.Count; index++)
                    blocs[index].Columns.Add(replies[index]);
            }
            else if (revisions++ >= MaxSlopeRevisions || !ReviseSlopes(MeanReplies()))
            {
                break;
            }

            Reweigh();
        }

        // What assets can really do differs from the mean reply where their problem is not convex, so the gap is theirs.
        _plans = await Task.WhenAll(blocs.Select(bloc => bloc.AskAsync(bloc.Blend())));
        var totalMw = Total(_plans);
        for (var entry = 0; entry < totalMw.Length; entry++)
            _believedSlopes[entry] = response.NearestSlope(entry, totalMw[entry], _believedSlopes[entry]);
        return new Convergence((await ChallengeAsync(_plans)).Gap, rounds);
    }

    /// <summary>The finished search, as a bloc sees it.</summary>
    public EquilibriumView ViewOf(int bloc) =>
        new(blocs[bloc].Blend(), ClearingPrices(_plans), MarginalPrices(_plans)[bloc]);

    private static double[] Total(Reply[] plans) => Vectors.Sum(plans.Select(plan => plan.SoldMw));

    private Reply[] MeanReplies() => [.. blocs.Select(bloc => bloc.MeanReply())];

    private double[] ClearingPrices(Reply[] plans) =>
        [.. Total(plans).Select((mw, entry) => Prices[entry] - response.Fall(entry, mw))];

    /// <summary>What one more MW is worth to each bloc: the price, less for a strategic owner its effect on its own sales.</summary>
    private double[][] MarginalPrices(Reply[] plans)
    {
        var clearing = ClearingPrices(plans);
        return
        [
            .. blocs.Select(
                (bloc, index) =>
                    bloc.SoldEarlierMw is { } soldMw
                        ?
                        [
                            .. clearing.Select(
                                (price, entry) =>
                                    price - (_believedSlopes[entry] * (plans[index].SoldMw[entry] - soldMw[entry]))
                            ),
                        ]
                        : clearing
            ),
        ];
    }

    private double Value(Reply plan, double[] at) => (stepHours * Vectors.Dot(plan.SoldMw, at)) - plan.Cost;

    /// <summary>The duality gap is all that the blocs could gain at their marginal prices, as a share of the plans' worth before impact.</summary>
    private async Task<(double Gap, Column[] Replies)> ChallengeAsync(Reply[] plans)
    {
        var marginal = MarginalPrices(plans);
        var best = await Task.WhenAll(
            blocs.Select((bloc, index) => bloc.AskAsync(new WeightedPrices(marginal[index], 1)))
        );
        var gain = best.Select((reply, index) => Value(reply, marginal[index]) - Value(plans[index], marginal[index]))
            .Sum();
        var worth = plans.Sum(plan => Math.Abs(Value(plan, Prices)));

        // Where there is nothing to earn, rounding in the money that changes hands must not count as a gap.
        var floor = 1e-6 * stepHours * Prices.Max(Math.Abs) * plans.Concat(best).Sum(plan => plan.SoldMw.Sum(Math.Abs));
        var gap = gain <= 0 ? 0 : gain / Math.Max(Math.Max(worth, floor), gain);
        return (gap, [.. best.Select((reply, index) => new Column(marginal[index], reply))]);
    }

    /// <summary>Moves each believed slope towards the one that holds, by half as much each time that it overshoots. False if none moved.</summary>
    private bool ReviseSlopes(Reply[] plans)
    {
        var (totalMw, hasMoved) = (Total(plans), false);
        for (var entry = 0; entry < totalMw.Length && blocs.Any(bloc => bloc.SoldEarlierMw is not null); entry++)
        {
            var error = response.NearestSlope(entry, totalMw[entry], _believedSlopes[entry]) - _believedSlopes[entry];
            if (Math.Abs(error) <= 1e-7 * _believedSlopes[entry])
                continue;
            if (Math.Sign(error) != Math.Sign(_slopeSteps[entry]))
                _slopeSteps[entry] *= -0.5;
            _believedSlopes[entry] += Math.Abs(_slopeSteps[entry]) * error;
            hasMoved = true;
        }

        return hasMoved;
    }

    /// <summary>Wolfe's active-set method: Newton steps on the weights, each cut short where a weight reaches zero or a kink turns the gain.</summary>
    private void Reweigh()
    {
        for (var curvedSteps = 0; curvedSteps < MaxCurvedSteps; )
        {
            var plans = MeanReplies();
            var changes = NewtonStep(plans);
            var (length, emptied) = (1.0, (Column?)null);
            foreach (
                var column in blocs
                    .SelectMany(bloc => bloc.Columns)
                    .Where(column => column.Weight + (length * changes[column]) < 0)
            )
                (length, emptied) = (column.Weight / -changes[column], column);

            Reply[] directions = [.. blocs.Select(bloc => bloc.Weighted(column => changes[column]))];
            var (atStart, atEnd, longest) = (Rate(0), Rate(length), length);
            var isStraight = atStart <= 0 || (emptied is null ? Math.Abs(atEnd) <= 1e-4 * atStart : atEnd >= 0);
            if (!isStraight && atEnd < 0)
                (length, emptied) = (longest * Bisection.LastWhere(share => Rate(share * longest) >= 0), null);
            foreach (var bloc in blocs)
                bloc.Shift(
                    column => length * changes[column],
                    column => column == emptied || (emptied is null && column.Weight == 0)
                );
            if (isStraight && emptied is null)
                return;
            curvedSteps += isStraight ? 0 : 1;

            // How fast the blocs together gain, so far along the step.
            double Rate(double along)
            {
                var marginal = MarginalPrices([
                    .. plans.Zip(directions, (plan, direction) =>
                        plan with
                        {
                            SoldMw = Vectors.Plus(plan.SoldMw, direction.SoldMw, along),
                        }
                    ),
                ]);
                return directions.Select((direction, index) => Value(direction, marginal[index])).Sum();
            }
        }
    }

    /// <summary>A move shifts weight from its bloc's heaviest column to another, so that the weights keep adding up to one.</summary>
    private Dictionary<Column, double> NewtonStep(Reply[] plans)
    {
        var marginal = MarginalPrices(plans);
        double[] slopes = [.. Total(plans).Select((mw, entry) => response.Slope(entry, mw))];
        var moves = blocs
            .SelectMany(
                (bloc, index) =>
                {
                    var from = bloc.Columns.MaxBy(column => column.Weight)!;
                    return bloc
                        .Columns.Where(to => to != from)
                        .Select(to =>
                            (
                                Bloc: bloc,
                                From: from,
                                To: to,
                                Mw: Vectors.Plus(to.Reply.SoldMw, from.Reply.SoldMw, -1),
                                Gain: Value(to.Reply, marginal[index]) - Value(from.Reply, marginal[index])
                            )
                        );
                }
            )
            .ToArray();
        var curvature = moves.Select(
            (move, row) =>
            {
                double[] shared = [.. move.Mw.Select((mw, entry) => stepHours * slopes[entry] * mw)];
                double[] own = move.Bloc.SoldEarlierMw is null
                    ? shared
                    : [.. move.Mw.Select((mw, entry) => shared[entry] + (stepHours * _believedSlopes[entry] * mw))];
                return moves
                    .Take(row + 1)
                    .Select(other => Vectors.Dot(other.Bloc == move.Bloc ? own : shared, other.Mw))
                    .ToArray();
            }
        );
        var shifts = Cholesky.Solve([.. curvature], [.. moves.Select(move => move.Gain)]);

        var changes = blocs.SelectMany(bloc => bloc.Columns).ToDictionary(column => column, _ => 0.0);
        foreach (var (move, shift) in moves.Zip(shifts))
        {
            changes[move.To] += shift;
            changes[move.From] -= shift;
        }

        return changes;
    }
}
