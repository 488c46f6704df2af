using StorageEval.Core.Numerics;

namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>
/// Finds the best weights for the replies in hand, by Wolfe's active-set method: Newton steps, each cut short where a
/// weight reaches zero or a kink in the price impact turns the gain.
/// </summary>
internal sealed class ReplyWeighing(MarginalPricing pricing, double stepHours, IReadOnlyList<OwnerGroup> groups)
{
    private const int MaxStepsOverKinks = 30;

    /// <summary>A Newton step met no kink if it ends with at most this share of its first rate of gain.</summary>
    private const double SpentRateShare = 1e-4;

    public void Reweigh()
    {
        var stepsOverKinks = 0;
        while (stepsOverKinks < MaxStepsOverKinks)
        {
            PlannedSales[] plans = [.. groups.Select(group => group.MeanReply())];
            var changes = NewtonStep(plans);
            PlannedSales[] directions = [.. groups.Select(group => group.WeightedSum(reply => changes[reply]))];
            var (length, emptied) = LongestStep(changes);

            var firstRate = RateOfGain(plans, directions, 0);
            var lastRate = RateOfGain(plans, directions, length);
            var endsAsForeseen = emptied is null ? Math.Abs(lastRate) <= SpentRateShare * firstRate : lastRate >= 0;
            var metKink = !(firstRate <= 0 || endsAsForeseen);
            if (metKink && lastRate < 0)
            {
                var longest = length;
                length *= Bisection.LastWhere(share => RateOfGain(plans, directions, share * longest) >= 0);
                emptied = null;
            }

            foreach (var group in groups)
                group.ShiftWeights(
                    reply => length * changes[reply],
                    reply => emptied is null ? reply.Weight == 0 : reply == emptied
                );

            if (metKink)
                stepsOverKinks++;
            else if (emptied is null)
                return;
        }
    }

    /// <summary>The share of a step that leaves no weight negative, and the reply whose weight it takes to zero, if any.</summary>
    private (double Length, WeightedReply? Emptied) LongestStep(Dictionary<WeightedReply, double> changes)
    {
        var length = 1.0;
        WeightedReply? emptied = null;
        foreach (var reply in groups.SelectMany(group => group.Replies))
        {
            if (reply.Weight + (length * changes[reply]) < 0)
            {
                length = reply.Weight / -changes[reply];
                emptied = reply;
            }
        }

        return (length, emptied);
    }

    /// <summary>How fast the groups together gain, so far along a step.</summary>
    private double RateOfGain(PlannedSales[] plans, PlannedSales[] directions, double along)
    {
        var moved = plans.Zip(directions, (plan, direction) =>
            plan with
            {
                SoldMw = Vectors.Plus(plan.SoldMw, direction.SoldMw, along),
            }
        );
        var marginal = pricing.MarginalPrices([.. moved]);
        return directions.Select((direction, index) => direction.ProfitAt(marginal[index], stepHours)).Sum();
    }

    /// <summary>The change in each weight that would end all gain, if the price impact were straight.</summary>
    private Dictionary<WeightedReply, double> NewtonStep(PlannedSales[] plans)
    {
        var moves = Moves(pricing.MarginalPrices(plans));
        var slopes = pricing.TrueSlopes(plans);
        double[][] curvature = [.. moves.Select((_, row) => CurvatureRow(moves, row, slopes))];
        var shifts = SemidefiniteCholesky.Solve(curvature, [.. moves.Select(move => move.Gain)]);

        var changes = groups.SelectMany(group => group.Replies).ToDictionary(reply => reply, _ => 0.0);
        foreach (var (move, shift) in moves.Zip(shifts))
        {
            changes[move.To] += shift;
            changes[move.From] -= shift;
        }

        return changes;
    }

    /// <summary>Every move takes weight from its group's heaviest reply, so that the weights keep adding up to one.</summary>
    private List<Move> Moves(double[][] marginalPrices)
    {
        List<Move> moves = [];
        foreach (var (group, prices) in groups.Zip(marginalPrices))
        {
            var from = group.Replies.MaxBy(reply => reply.Weight)!;
            foreach (var to in group.Replies.Where(reply => reply != from))
            {
                var gain = to.Sales.ProfitAt(prices, stepHours) - from.Sales.ProfitAt(prices, stepHours);
                moves.Add(new Move(group, from, to, Vectors.Plus(to.Sales.SoldMw, from.Sales.SoldMw, -1), gain));
            }
        }

        return moves;
    }

    /// <summary>How much one move lowers the gain of itself and of each move before it.</summary>
    private double[] CurvatureRow(List<Move> moves, int row, double[] slopes)
    {
        var move = moves[row];
        double[] onOthers = [.. move.Mw.Select((mw, entry) => stepHours * slopes[entry] * mw)];
        var onOwnGroup = onOthers;
        if (move.Group.IsStrategic)
            onOwnGroup =
            [
                .. move.Mw.Select((mw, entry) => onOthers[entry] + (stepHours * pricing.BelievedSlopes[entry] * mw)),
            ];
        return
        [
            .. moves
                .Take(row + 1)
                .Select(other => Vectors.Dot(other.Group == move.Group ? onOwnGroup : onOthers, other.Mw)),
        ];
    }

    /// <summary>Shifting all weight from one reply to another changes sales by so much, and at first gains at this rate.</summary>
    private sealed record Move(OwnerGroup Group, WeightedReply From, WeightedReply To, double[] Mw, double Gain);
}
