namespace StorageEval.Markets.Equilibrium;

/// <summary>
/// Finds the plans from which no bloc gains by deviating alone, by fully corrective Frank-Wolfe: each round asks the
/// assets only for their best reply to a price, then weighs all the replies afresh.
/// </summary>
/// <param name="prices">The expected price if the blocs stayed idle.</param>
/// <param name="impactPerMw">How far it falls for each MW that they sell.</param>
/// <param name="stepHours">The length of each step.</param>
/// <param name="blocs">Left holding their plans, as blends.</param>
internal sealed class EquilibriumSearch(double[] prices, double impactPerMw, double stepHours, IReadOnlyList<Bloc> blocs)
{
    public async Task<Convergence> RunAsync(EquilibriumOptions options)
    {
        foreach (var bloc in blocs)
            bloc.Columns.Add(new Column(prices, await bloc.AskAsync(new WeightedPrices(prices, 1))) { Weight = 1 });

        var rounds = 1;
        for (; rounds < options.MaxIterations; rounds++)
        {
            var (gap, replies) = await ChallengeAsync(MeanReplies());
            if (gap <= options.Gap)
                break;
            for (var index = 0; index < blocs.Count; index++)
                blocs[index].Columns.Add(replies[index]);
            Reweigh();
        }

        // What assets can really do differs from the mean reply where their problem is not convex, so the gap is theirs.
        var plans = await Task.WhenAll(blocs.Select(bloc => bloc.AskAsync(bloc.Blend())));
        return new Convergence((await ChallengeAsync(plans)).Gap, rounds);
    }

    private Reply[] MeanReplies() => [.. blocs.Select(bloc => bloc.MeanReply())];

    /// <summary>What one more MW is worth to each bloc: the price, less for a strategic owner its effect on its own sales.</summary>
    private double[][] MarginalPrices(Reply[] plans)
    {
        var totalMw = Vectors.Sum(plans.Select(plan => plan.NetMw));
        return [.. blocs.Select((bloc, index) => prices.Select((price, step) =>
            price - (impactPerMw * (totalMw[step] + (bloc.SoldEarlierMw is { } sold ? plans[index].NetMw[step] - sold[step] : 0)))).ToArray())];
    }

    private double Value(Reply plan, double[] at) => (stepHours * Vectors.Dot(plan.NetMw, at)) - plan.WearCost;

    /// <summary>The duality gap is all that the blocs could gain at their marginal prices, as a share of the plans' worth before impact.</summary>
    private async Task<(double Gap, Column[] Replies)> ChallengeAsync(Reply[] plans)
    {
        var marginal = MarginalPrices(plans);
        var best = await Task.WhenAll(blocs.Select((bloc, index) => bloc.AskAsync(new WeightedPrices(marginal[index], 1))));
        var gain = best.Select((reply, index) => Value(reply, marginal[index]) - Value(plans[index], marginal[index])).Sum();
        var worth = plans.Sum(plan => Math.Abs(Value(plan, prices)));

        // Where there is nothing to earn, rounding in the money that changes hands must not count as a gap.
        var floor = 1e-6 * stepHours * prices.Max(Math.Abs) * plans.Concat(best).Sum(plan => plan.NetMw.Sum(Math.Abs));
        var gap = gain <= 0 ? 0 : gain / Math.Max(Math.Max(worth, floor), gain);
        return (gap, [.. best.Select((reply, index) => new Column(marginal[index], reply))]);
    }

    /// <summary>Wolfe's active-set method: Newton steps on the weights, each cut short where a weight reaches zero.</summary>
    private void Reweigh()
    {
        for (var reachedOptimum = false; !reachedOptimum;)
        {
            var marginal = MarginalPrices(MeanReplies());

            // A move shifts weight from its bloc's heaviest column to another, so that the weights keep adding up to one.
            var moves = blocs.SelectMany((bloc, index) =>
            {
                var from = bloc.Columns.MaxBy(column => column.Weight)!;
                return bloc.Columns.Where(to => to != from).Select(to => (
                    Bloc: bloc,
                    From: from,
                    To: to,
                    Mw: to.Reply.NetMw.Zip(from.Reply.NetMw, (after, before) => after - before).ToArray(),
                    Gain: Value(to.Reply, marginal[index]) - Value(from.Reply, marginal[index])));
            }).ToArray();
            var curvature = moves.Select((move, row) => moves.Take(row + 1).Select(other =>
                impactPerMw * stepHours * Vectors.Dot(move.Mw, other.Mw) * (move.Bloc == other.Bloc && move.Bloc.SoldEarlierMw is not null ? 2 : 1)).ToArray());
            var shifts = Cholesky.Solve([.. curvature], [.. moves.Select(move => move.Gain)]);

            var changes = blocs.SelectMany(bloc => bloc.Columns).ToDictionary(column => column, _ => 0.0);
            foreach (var (move, shift) in moves.Zip(shifts))
            {
                changes[move.To] += shift;
                changes[move.From] -= shift;
            }

            var (length, emptied) = (1.0, (Column?)null);
            foreach (var column in blocs.SelectMany(bloc => bloc.Columns).Where(column => column.Weight + (length * changes[column]) < 0))
                (length, emptied) = (column.Weight / -changes[column], column);
            reachedOptimum = emptied is null;
            foreach (var bloc in blocs)
            {
                bloc.Columns.ForEach(column => column.Weight = Math.Max(0, column.Weight + (length * changes[column])));
                bloc.Columns.RemoveAll(column => column == emptied || (reachedOptimum && column.Weight == 0));
                var total = bloc.Columns.Sum(column => column.Weight);
                bloc.Columns.ForEach(column => column.Weight /= total);
            }
        }
    }
}
