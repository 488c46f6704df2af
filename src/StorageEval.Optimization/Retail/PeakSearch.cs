using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>A store's net power and closing energy by step, and the net load that each peak charge is paid on.</summary>
internal sealed record PeakPlan(double[] NetMw, double[] SocMwh, double[] CapsMw);

/// <summary>
/// Finds the best caps on net load by cutting planes. The kernel's profit is concave and piecewise linear in them, so the
/// search ends on a proven optimum after a few dozen kernel solves.
/// </summary>
internal static class PeakSearch
{
    private const int MostRounds = 300;
    private const double RelativeGap = 1e-9;

    /// <summary>The best plan, or null if rounding kept the search from proving one.</summary>
    public static PeakPlan? TrySolve(PeakProblem problem, ArbitrageKernel kernel)
    {
        var (arbitrage, peaks, unitMw) = (
            new CappedArbitrage(problem, kernel),
            problem.Peaks,
            problem.Asset.DischargeMw
        );
        arbitrage.SetCaps([]);
        if (arbitrage.Shortfall() is not null)
            return null;
        var freeProfit = arbitrage.Solve();
        var moneyUnit = Math.Abs(freeProfit) + (unitMw * peaks.Sum(peak => peak.PricePerMw));
        if (peaks.Length == 0)
            return new(arbitrage.NetMw, arbitrage.SocMwh, []);

        // The variables are each cap's height above its lowest, and last the profit that the caps forgo.
        double[] lowestMw =
        [
            .. peaks.Select(peak =>
                peak.Steps.Aggregate(peak.FloorMw, (mw, step) =>
                    Math.Max(mw, problem.LoadMw[step] - arbitrage.MostDischargeMw(step))
                )
            ),
        ];
        var cuts = new DualSimplex([.. peaks.Select(peak => peak.PricePerMw * unitMw / moneyUnit), 1]);
        for (var round = 0; round < MostRounds; round++)
        {
            double[] heights = [.. peaks.Select((_, cap) => cuts[cap])];
            double[] capsMw = [.. lowestMw.Zip(heights, (mw, height) => mw + (height * unitMw))];
            arbitrage.SetCaps(capsMw);
            if (arbitrage.Shortfall() is var (lackMwh, mwhPerMw))
            {
                if (!TryCut(mwhPerMw, forgoneWeight: 0, lackMwh))
                    return null;
                continue;
            }

            if (((freeProfit - arbitrage.Solve()) / moneyUnit) - cuts[peaks.Length] <= RelativeGap)
                return new(arbitrage.NetMw, arbitrage.SocMwh, capsMw);
            var (profit, profitPerMw) = arbitrage.Tangent();
            if (!TryCut(profitPerMw, forgoneWeight: moneyUnit, freeProfit - profit))
                return null;

            bool TryCut(double[] perMw, double forgoneWeight, double lack) =>
                cuts.TryCut(
                    [.. perMw.Select(slope => slope * unitMw), forgoneWeight],
                    lack + perMw.Zip(heights, (slope, height) => slope * height * unitMw).Sum()
                );
        }

        return null;
    }
}
