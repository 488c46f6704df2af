using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// A store's net power and closing energy by step, and the net load that each peak charge is paid on.
/// </summary>
internal sealed record PeakPlan(double[] NetMw, double[] SocMwh, double[] CapsMw);

/// <summary>
/// Finds the best caps on net load by cutting planes. The kernel's profit is concave and piecewise linear in them, so
/// the search ends on a proven optimum after a few dozen kernel solves.
/// </summary>
internal static class PeakSearch
{
    private const int MostRounds = 300;

    // The search ends when the cuts predict the kernel's profit to within this share of the money at stake.
    private const double RelativeGap = 1e-9;

    /// <summary>The best plan, or null if rounding kept the search from proving one.</summary>
    public static PeakPlan? TrySolve(PeakProblem problem, ArbitrageKernel kernel)
    {
        var arbitrage = new CappedArbitrage(problem, kernel);
        var peaks = problem.Peaks;
        var unitMw = problem.Asset.DischargeMw;
        arbitrage.SetCaps([]);
        if (arbitrage.Shortfall() is not null)
            return null;
        var freeProfit = arbitrage.Solve();
        var moneyUnit = Math.Abs(freeProfit) + (unitMw * peaks.Sum(peak => peak.PricePerMw));
        if (peaks.Length == 0)
            return new(arbitrage.NetMw, arbitrage.SocMwh, []);

        // The variables are each cap's height above its lowest, and last the profit that the caps forgo.
        var lowestMw = Array.ConvertAll(peaks, peak => LowestCapMw(problem, arbitrage, peak));
        var cuts = new DualSimplex([.. peaks.Select(peak => peak.PricePerMw * unitMw / moneyUnit), 1]);
        for (var round = 0; round < MostRounds; round++)
        {
            double[] heights = [.. peaks.Select((_, cap) => cuts[cap])];
            double[] capsMw = [.. lowestMw.Zip(heights, (mw, height) => mw + (height * unitMw))];
            arbitrage.SetCaps(capsMw);

            // Caps that the store cannot keep give a feasibility cut, and others an optimality cut.
            if (arbitrage.Shortfall() is { } shortfall)
            {
                if (!TryCut(shortfall.MwhPerMw, forgoneWeight: 0, shortfall.Mwh))
                    return null;
                continue;
            }

            var forgone = (freeProfit - arbitrage.Solve()) / moneyUnit;
            var predictedForgone = cuts[peaks.Length];
            if (forgone - predictedForgone <= RelativeGap)
                return new(arbitrage.NetMw, arbitrage.SocMwh, capsMw);
            var (profit, profitPerMw) = arbitrage.Tangent();
            if (!TryCut(profitPerMw, forgoneWeight: moneyUnit, freeProfit - profit))
                return null;

            // Requires perMw · (new caps - these caps) + forgoneWeight × forgone ≥ lack.
            bool TryCut(double[] perMw, double forgoneWeight, double lack)
            {
                double[] weights = [.. perMw.Select(slope => slope * unitMw), forgoneWeight];
                var atTheseCaps = perMw.Zip(heights, (slope, height) => slope * height * unitMw).Sum();
                return cuts.TryCut(weights, lack + atTheseCaps);
            }
        }

        return null;
    }

    /// <summary>
    /// No cap is worth having below the charge's floor, or can be kept below the load less full discharge.
    /// </summary>
    private static double LowestCapMw(PeakProblem problem, CappedArbitrage arbitrage, PeakCharge peak)
    {
        var lowestMw = peak.FloorMw;
        foreach (var step in peak.Steps)
            lowestMw = Math.Max(lowestMw, problem.LoadMw[step] - arbitrage.MostDischargeMw(step));
        return lowestMw;
    }
}
