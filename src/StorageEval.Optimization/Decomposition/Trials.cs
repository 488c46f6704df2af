namespace StorageEval.Optimization.Decomposition;

/// <summary>Turns a proposal for the links into a feasible plan by holding every block to them, and keeps the best plan and all the cuts.</summary>
internal sealed class Trials(Linkage linkage, CoordinationState state, CutModel cuts, BlockPool pool)
{
    /// <summary>A gap so wide that a block takes the first plan that keeps its either-or rules.</summary>
    public const double AnyPlan = 1e6;

    private const int MostRepairs = 100;

    // Shares of the way back to the best plan.
    private static readonly double[] Retreats = [1e-5, 1e-3, 0.03, 0.3, 1];

    /// <summary>The blocks' replies at the nearest point that all can meet, or null if none was found.</summary>
    public async Task<HoldReply[]?> TryAsync(double[] proposal, double blockGap, bool wantsSchedules = false)
    {
        double[] point = [.. proposal.Select((value, link) => linkage.Clamp(link, value))];
        var replies = new HoldReply[linkage.Blocks.Length];
        var pending = linkage.BlockNumbers.ToList();
        for (int repair = 0, retreats = 0; repair < MostRepairs && pending.Count > 0; repair++)
        {
            var answers = await pool.AskAsync<HoldReply>(
                pending.Select(block => new HoldRequest(block, linkage.Of(block, point), blockGap, wantsSchedules))
            );
            foreach (var (block, reply) in pending.Zip(answers))
            {
                replies[block] = reply;
                cuts.Add(block, reply.Cut);
            }

            var isFeasible = !replies.Any(reply => reply.Cut.LimitsFeasibility);
            if (isFeasible && (!Keep(point, replies) || retreats == Retreats.Length))
                return replies;
            var repaired = isFeasible ? Retreat(point, replies, Retreats[retreats++]) : cuts.Repair(point);
            pending =
            [
                .. linkage.BlockNumbers.Where(block =>
                    linkage.LinksOf[block].Any(link => repaired[link] != point[link])
                ),
            ];
            point = repaired;
        }

        return null;
    }

    /// <summary>Moves the links of the blocks whose either-or rules leave them no plan.</summary>
    private double[] Retreat(double[] point, HoldReply[] replies, double share)
    {
        var moved = point.ToArray();
        foreach (
            var link in linkage
                .BlockNumbers.Where(block => !double.IsFinite(replies[block].Profit))
                .SelectMany(block => linkage.LinksOf[block])
        )
            moved[link] = point[link] + share * (state.Best.Point[link] - point[link]);
        return moved;
    }

    /// <summary>True if the point would be the best yet, but for some blocks' either-or rules.</summary>
    private bool Keep(double[] point, HoldReply[] replies)
    {
        var (profit, relaxedProfit) = (
            linkage.Expected(replies.Select(reply => reply.Profit)),
            linkage.Expected(replies.Select(reply => reply.RelaxedProfit))
        );
        if (profit > state.Best.Profit)
            state.Best = new(point, profit);
        if (relaxedProfit > state.BestRelaxed.Profit)
            state.BestRelaxed = new(point, relaxedProfit);
        return !double.IsFinite(profit) && double.IsFinite(state.Best.Profit) && relaxedProfit > state.Best.Profit;
    }
}
