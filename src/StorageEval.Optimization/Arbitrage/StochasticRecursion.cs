namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// Stochastic dynamic programming on a grid of stored energy e, for each step t and state s of the price:
/// V[t-1, s](e) = Σ over s' of P(s, s') × E[max over x of profit(x, price) + V[t, s'](kept × e + x)].
/// </summary>
internal static class StochasticRecursion
{
    /// <summary>
    /// The grid has this many cells at each step, across the states from which the end can still be met.
    /// </summary>
    private const int Cells = 64;

    /// <summary>
    /// Fills a table for the first <paramref name="steps"/> steps;
    /// the problem's prices are the forecast that the chain deviates from.
    /// </summary>
    public static ValueTable Solve(in ArbitrageProblem problem, PriceChain chain, int steps, ValueTable table)
    {
        var store = new StoreStep(problem.Asset, problem.StepHours);
        var states = chain.Outcomes.Length;
        table.Reset(steps, states);

        // By state of the price, then by point of the grid.
        var closing = NewValues(states);
        var opening = NewValues(states);
        var closingRange = EndRange(problem);
        SetEndValues(problem, closingRange, closing);

        for (var step = problem.Prices.Length - 1; step >= 0; step--)
        {
            if (step < steps)
            {
                for (var state = 0; state < states; state++)
                    StoreCurve(table, step, state, closingRange, closing[state]);
            }

            if (step == 0)
                break;

            var limits = problem.LimitsAt(step);
            var openingRange = OpeningRange(store, limits, closingRange, problem.LimitsAt(step - 1).Range());
            for (var state = 0; state < states; state++)
            {
                Array.Clear(opening[state]);
                foreach (var (deviation, probability) in chain.Outcomes[state])
                {
                    var trade = store.TradeAt(problem.Prices[step] + deviation, limits);
                    AddBestTrades(
                        trade,
                        probability,
                        store.Kept,
                        closingRange,
                        closing[state],
                        openingRange,
                        opening[state]
                    );
                }
            }

            // This step's opening is the close of the step before.
            ExpectOverTransitions(chain, opening, closing);
            closingRange = openingRange;
        }

        return table;
    }

    /// <summary>The states that the horizon may end in.</summary>
    private static EnergyRange EndRange(in ArbitrageProblem problem)
    {
        var range = problem.LimitsAt(problem.Prices.Length - 1).Range();
        if (problem.EndMwh is null || problem.EndValue is not null)
            return range;
        var endMwh = range.Nearest(problem.EndMwh.Value);
        return new EnergyRange(endMwh, endMwh);
    }

    private static void SetEndValues(in ArbitrageProblem problem, EnergyRange range, double[][] values)
    {
        if (problem.EndValue is not { } endValue)
            return;
        foreach (var byPoint in values)
        {
            for (var point = 0; point <= Cells; point++)
                byPoint[point] = endValue.Of(PointOf(range, point) - problem.EndMwh!.Value);
        }
    }

    /// <summary>The allowed states from which one step can reach the closing range.</summary>
    private static EnergyRange OpeningRange(
        in StoreStep store,
        StepLimits limits,
        EnergyRange closing,
        EnergyRange allowed
    )
    {
        var beforeFullChargeMwh = (closing.LowMwh - store.StoredMwhAt(limits.MinMw)) / store.Kept;
        var beforeFullDischargeMwh = (closing.HighMwh - store.StoredMwhAt(limits.MaxMw)) / store.Kept;
        return new EnergyRange(allowed.Nearest(beforeFullChargeMwh), allowed.Nearest(beforeFullDischargeMwh));
    }

    private static double[][] NewValues(int states) =>
        [.. Enumerable.Range(0, states).Select(_ => new double[Cells + 1])];

    private static double PointOf(EnergyRange range, int point) =>
        range.LowMwh + ((range.HighMwh - range.LowMwh) * point / Cells);

    private static void StoreCurve(ValueTable table, int step, int state, EnergyRange range, double[] values)
    {
        var cellMwh = (range.HighMwh - range.LowMwh) / Cells;
        Span<Segment> segments = stackalloc Segment[cellMwh > 0 ? Cells : 0];
        for (var cell = 0; cell < segments.Length; cell++)
            segments[cell] = new(cellMwh, (values[cell + 1] - values[cell]) / cellMwh);
        table.Set(step, state, new ValueCurve(range.LowMwh, segments));
    }

    /// <summary>
    /// Adds to each opening point the value of its best trade: a charge or a discharge, each towards its best state.
    /// </summary>
    private static void AddBestTrades(
        Trade trade,
        double probability,
        double kept,
        EnergyRange closingRange,
        double[] closing,
        EnergyRange openingRange,
        double[] opening
    )
    {
        var widthMwh = closingRange.HighMwh - closingRange.LowMwh;
        var cellsPerMwh = widthMwh > 0 ? Cells / widthMwh : 0;
        var chargeToMwh = BestStateAt(trade.BuyPrice);
        var dischargeToMwh = BestStateAt(trade.SellPrice);
        for (var point = 0; point <= Cells; point++)
        {
            var idleMwh = kept * PointOf(openingRange, point);
            var chargeValue = ValueOfMove(idleMwh, Math.Max(idleMwh, chargeToMwh));
            var dischargeValue = ValueOfMove(idleMwh, Math.Min(idleMwh, dischargeToMwh));
            opening[point] += probability * Math.Max(chargeValue, dischargeValue);
        }

        double BestStateAt(double pricePerStoredMwh)
        {
            var cellCost = pricePerStoredMwh * widthMwh / Cells;
            var best = 0;
            for (var point = 1; point <= Cells; point++)
            {
                if (closing[point] - closing[best] > cellCost * (point - best))
                    best = point;
            }

            return PointOf(closingRange, best);
        }

        // The trade's profit, plus the closing value interpolated between two points of the grid.
        double ValueOfMove(double idleMwh, double targetMwh)
        {
            var wantedMwh = closingRange.Nearest(targetMwh) - idleMwh;
            var storedMwh = StoreStep.Clamp(wantedMwh, trade.MinStoredMwh, trade.MaxStoredMwh);
            var position = (closingRange.Nearest(idleMwh + storedMwh) - closingRange.LowMwh) * cellsPerMwh;
            var cell = Math.Min((int)position, Cells - 1);
            return trade.Profit(storedMwh) + closing[cell] + ((closing[cell + 1] - closing[cell]) * (position - cell));
        }
    }

    private static void ExpectOverTransitions(PriceChain chain, double[][] next, double[][] expected)
    {
        for (var state = 0; state < expected.Length; state++)
        {
            var row = expected[state];
            Array.Clear(row);
            for (var later = 0; later < next.Length; later++)
            {
                var probability = chain.Transitions[state][later];
                if (probability <= 0)
                    continue;
                var values = next[later];
                for (var point = 0; point <= Cells; point++)
                    row[point] += probability * values[point];
            }
        }
    }
}
