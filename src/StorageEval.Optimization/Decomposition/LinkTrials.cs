namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// Turns a proposal for the links into a feasible plan by holding every block to them,
/// and keeps the best plan and all the cuts.
/// </summary>
internal sealed class LinkTrials(Linkage linkage, CoordinationState state, MasterProblem master, BlockPool pool)
{
    /// <summary>A gap so wide that a block takes the first plan that keeps its either-or rules.</summary>
    public const double AnyPlan = 1e6;

    private const int MostRepairs = 100;

    // Where either-or rules leave a block no plan, its links go these shares of the way back to the best plan, in turn.
    private static readonly double[] Retreats = [1e-5, 1e-3, 0.03, 0.3, 1];

    /// <summary>The blocks' replies at the nearest point that all can meet, or null if none was found.</summary>
    public async Task<FixedLinksReply[]?> TryAsync(double[] proposal, double blockGap, bool wantsSchedules = false)
    {
        double[] point = [.. proposal.Select((value, link) => linkage.Clamp(link, value))];
        var replies = new FixedLinksReply[linkage.Blocks.Length];
        var pending = linkage.BlockNumbers.ToList();
        var retreats = 0;
        for (var repair = 0; repair < MostRepairs && pending.Count > 0; repair++)
        {
            var requests = pending.Select(block => new FixedLinksRequest(
                block,
                linkage.Of(block, point),
                blockGap,
                wantsSchedules
            ));
            var answers = await pool.AskAsync<FixedLinksReply>(requests);
            foreach (var (block, reply) in pending.Zip(answers))
            {
                replies[block] = reply;
                master.AddCut(block, reply.Cut);
            }

            double[] repaired;
            if (replies.All(reply => reply.IsRelaxationFeasible))
            {
                var profit = linkage.Expected(replies.Select(reply => reply.Profit));
                var relaxedProfit = linkage.Expected(replies.Select(reply => reply.RelaxedProfit));
                KeepIfBest(point, profit, relaxedProfit);
                if (!IsWorthRetreating(profit, relaxedProfit) || retreats == Retreats.Length)
                    return replies;
                repaired = Retreat(point, replies, Retreats[retreats]);
                retreats++;
            }
            else
            {
                repaired = master.NearestFeasible(point);
            }

            pending = BlocksMoved(point, repaired);
            point = repaired;
        }

        return null;
    }

    private List<int> BlocksMoved(double[] from, double[] to) =>
        [.. linkage.BlockNumbers.Where(block => linkage.LinksOf[block].Any(link => to[link] != from[link]))];

    /// <summary>Moves the links of the blocks whose either-or rules leave them no plan.</summary>
    private double[] Retreat(double[] point, FixedLinksReply[] replies, double share)
    {
        var moved = point.ToArray();
        foreach (var block in linkage.BlockNumbers.Where(block => !replies[block].HasPlan))
        {
            foreach (var link in linkage.LinksOf[block])
                moved[link] = point[link] + share * (state.Best.Point[link] - point[link]);
        }

        return moved;
    }

    private void KeepIfBest(double[] point, double profit, double relaxedProfit)
    {
        if (profit > state.Best.Profit)
            state.Best = new TriedPoint(point, profit);
        if (relaxedProfit > state.BestRelaxed.Profit)
            state.BestRelaxed = new TriedPoint(point, relaxedProfit);
    }

    /// <summary>True if a point would be the best yet, but for some blocks' either-or rules.</summary>
    private bool IsWorthRetreating(double profit, double relaxedProfit)
    {
        var hasPlan = double.IsFinite(profit);
        var hasPlanToRetreatTo = double.IsFinite(state.Best.Profit);
        return !hasPlan && hasPlanToRetreatTo && relaxedProfit > state.Best.Profit;
    }
}
