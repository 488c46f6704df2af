namespace StorageEval.Optimization.Arbitrage;

/// <summary>A Markov chain on how far the price has lately been from its forecast, and the price's spread in each of its states.</summary>
/// <param name="Smoothing">The weight of each new deviation in their running mean, which is the chain's level.</param>
/// <param name="Level">That mean as the horizon opens.</param>
/// <param name="Edges">The levels that divide the states, rising.</param>
/// <param name="Outcomes">In each state, the deviations that the price may have.</param>
/// <param name="Transitions">From each state, the probability of each state one step later.</param>
internal sealed record PriceChain(
    double Smoothing,
    double Level,
    double[] Edges,
    Outcome[][] Outcomes,
    double[][] Transitions
)
{
    /// <summary>The state after each of these deviations, which none that comes later bears on.</summary>
    public int[] StatesAfter(IEnumerable<double> deviations) =>
        [
            .. Levels(deviations, Smoothing, Level)
                .Select(level => Array.BinarySearch(Edges, level) is var index && index < 0 ? ~index : index),
        ];

    public static IEnumerable<double> Levels(IEnumerable<double> deviations, double smoothing, double level) =>
        deviations.Select(deviation => level += smoothing * (deviation - level));
}

internal readonly record struct Outcome(double Deviation, double Probability);

/// <summary>Stochastic dynamic programming: the expected value of stored energy by step and state of the price, on a grid of stored energy.</summary>
internal static class StochasticRecursion
{
    /// <summary>The grid has this many cells at each step, across the states from which the end can still be met.</summary>
    private const int Cells = 64;

    /// <summary>Fills a table for the first <paramref name="steps"/> steps; the problem's prices are the forecast that the chain deviates from.</summary>
    public static ValueTable Solve(in ArbitrageProblem problem, PriceChain chain, int steps, ValueTable table)
    {
        var (store, states, last) = (
            new StoreStep(problem.Asset, problem.StepHours),
            chain.Outcomes.Length,
            problem.Prices.Length - 1
        );
        table.Reset(steps, states);
        var (closing, opening) = (Rows(states), Rows(states));
        var range = problem.LimitsAt(last).Range();
        if (problem.EndMwh is { } endMwh && problem.EndValue is null)
            range = new(range.Nearest(endMwh), range.Nearest(endMwh));
        for (var point = 0; point <= Cells; point++)
        {
            foreach (var row in closing)
                row[point] = problem.EndValue?.Of(PointOf(range, point) - problem.EndMwh!.Value) ?? 0;
        }

        for (var step = last; step >= 0; step--)
        {
            for (var state = 0; step < steps && state < states; state++)
                Keep(table, step, state, range, closing[state]);
            if (step == 0)
                break;

            var (limits, allowed) = (problem.LimitsAt(step), problem.LimitsAt(step - 1).Range());
            var before = new EnergyRange(
                allowed.Nearest((range.LowMwh - store.StoredMwhAt(limits.MinMw)) / store.Kept),
                allowed.Nearest((range.HighMwh - store.StoredMwhAt(limits.MaxMw)) / store.Kept)
            );
            for (var state = 0; state < states; state++)
            {
                Array.Clear(opening[state]);
                foreach (var (deviation, probability) in chain.Outcomes[state])
                    AddBestTrades(
                        store.TradeAt(problem.Prices[step] + deviation, limits),
                        probability,
                        store.Kept,
                        range,
                        closing[state],
                        before,
                        opening[state]
                    );
            }

            Expect(chain, opening, closing);
            range = before;
        }

        return table;
    }

    private static double[][] Rows(int states) => [.. Enumerable.Range(0, states).Select(_ => new double[Cells + 1])];

    private static double PointOf(EnergyRange range, int point) =>
        range.LowMwh + ((range.HighMwh - range.LowMwh) * point / Cells);

    private static void Keep(ValueTable table, int step, int state, EnergyRange range, double[] values)
    {
        var cellMwh = (range.HighMwh - range.LowMwh) / Cells;
        Span<Segment> segments = stackalloc Segment[cellMwh > 0 ? Cells : 0];
        for (var cell = 0; cell < segments.Length; cell++)
            segments[cell] = new(cellMwh, (values[cell + 1] - values[cell]) / cellMwh);
        table.Set(step, state, new ValueCurve(range.LowMwh, segments));
    }

    /// <summary>From each opening state, the better of heading for the best state to charge to and for the best to discharge to.</summary>
    private static void AddBestTrades(
        Trade trade,
        double probability,
        double kept,
        EnergyRange range,
        double[] closing,
        EnergyRange before,
        double[] opening
    )
    {
        var (chargeToMwh, dischargeToMwh) = (BestAt(trade.BuyPrice), BestAt(trade.SellPrice));
        var cellsPerMwh = range.HighMwh > range.LowMwh ? Cells / (range.HighMwh - range.LowMwh) : 0;
        for (var point = 0; point <= Cells; point++)
        {
            var idleMwh = kept * PointOf(before, point);
            opening[point] +=
                probability
                * Math.Max(
                    Worth(idleMwh, Math.Max(idleMwh, chargeToMwh)),
                    Worth(idleMwh, Math.Min(idleMwh, dischargeToMwh))
                );
        }

        double BestAt(double pricePerStoredMwh)
        {
            var (best, cellCost) = (0, pricePerStoredMwh * (range.HighMwh - range.LowMwh) / Cells);
            for (var point = 1; point <= Cells; point++)
                best = closing[point] - closing[best] > cellCost * (point - best) ? point : best;
            return PointOf(range, best);
        }

        double Worth(double idleMwh, double targetMwh)
        {
            var storedMwh = StoreStep.Clamp(range.Nearest(targetMwh) - idleMwh, trade.MinStoredMwh, trade.MaxStoredMwh);
            var position = (range.Nearest(idleMwh + storedMwh) - range.LowMwh) * cellsPerMwh;
            var cell = Math.Min((int)position, Cells - 1);
            return trade.Profit(storedMwh) + closing[cell] + ((closing[cell + 1] - closing[cell]) * (position - cell));
        }
    }

    private static void Expect(PriceChain chain, double[][] next, double[][] expected)
    {
        for (var state = 0; state < expected.Length; state++)
        {
            var row = expected[state];
            Array.Clear(row);
            for (var later = 0; later < next.Length; later++)
            {
                var (probability, values) = (chain.Transitions[state][later], next[later]);
                for (var point = 0; probability > 0 && point <= Cells; point++)
                    row[point] += probability * values[point];
            }
        }
    }
}
