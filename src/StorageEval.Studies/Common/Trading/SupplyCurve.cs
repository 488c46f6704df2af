using MathNet.Numerics.LinearAlgebra;
using StorageEval.Markets;

namespace StorageEval.Studies.Common.Trading;

/// <summary>
/// Price against load, less a constant: straight pieces that never fall, each at least as steep as the last.
/// </summary>
/// <param name="KinksMw">The load at which each piece starts. The first piece goes on below its start.</param>
/// <param name="AddedSlopes">How much steeper each piece is than the one before.</param>
internal sealed record SupplyCurve(double[] KinksMw, double[] AddedSlopes)
{
    /// <summary>Pieces narrow towards the highest loads, where prices bend most.</summary>
    private static readonly double[] KinkQuantiles = [0, 0.5, 0.75, 0.9, 0.97, 0.99];

    /// <summary>The least-squares curve of this shape. The load must not be constant.</summary>
    public static SupplyCurve Fit(double[] loadMw, double[] prices)
    {
        double[] sorted = [.. loadMw.Order()];
        var atQuantiles = KinkQuantiles.Select(share => sorted[(int)(share * (sorted.Length - 1))]);
        double[] kinksMw = [.. atQuantiles.Distinct().Where(mw => mw < sorted[^1])];
        var hinges = Array.ConvertAll(kinksMw, kinkMw => Centred(loadMw.Select(mw => Math.Max(0, mw - kinkMw))));
        var gram = Matrix<double>.Build.Dense(hinges.Length, hinges.Length, (row, column) =>
            Vectors.Dot(hinges[row], hinges[column])
        );
        var withPrices = Array.ConvertAll(hinges, hinge => Vectors.Dot(hinge, prices));

        // Non-negative least squares. The kinks are few, so every set of them is tried.
        var best = new double[kinksMw.Length];
        for (var set = 1; set < 1 << kinksMw.Length; set++)
        {
            int[] used = [.. Enumerable.Range(0, kinksMw.Length).Where(kink => ((set >> kink) & 1) == 1)];
            var slopes = LeastSquares(gram, withPrices, used);
            var explainsMore = Vectors.Dot(slopes, withPrices) > Vectors.Dot(best, withPrices);
            if (explainsMore && Array.TrueForAll(slopes, slope => slope >= 0))
                best = slopes;
        }

        return new SupplyCurve(kinksMw, best);
    }

    public double SlopeAt(double loadMw) => AddedSlopes.Where((_, kink) => kink == 0 || KinksMw[kink] < loadMw).Sum();

    /// <summary>Storage's net discharge takes the load that others must serve down the curve.</summary>
    public ImpactPoint[] ImpactAt(double loadMw)
    {
        // A point above the last kink gives the steepest piece its slope.
        var topMw = KinksMw[^1] + Math.Max(1, KinksMw[^1] - KinksMw[0]);
        var corners = KinksMw.Where((_, kink) => kink == 0 || AddedSlopes[kink] > 0).Append(topMw);
        var points = corners.Select(mw => new ImpactPoint(loadMw - mw, PriceAt(loadMw) - PriceAt(mw)));
        return [.. points.Reverse()];
    }

    private static double[] Centred(IEnumerable<double> values)
    {
        double[] all = [.. values];
        var mean = all.Average();
        return Array.ConvertAll(all, value => value - mean);
    }

    private static double[] LeastSquares(Matrix<double> gram, double[] withPrices, int[] used)
    {
        var system = Matrix<double>.Build.Dense(used.Length, used.Length, (row, column) =>
            gram[used[row], used[column]]
        );
        var solution = system.Solve(Vector<double>.Build.Dense(used.Length, row => withPrices[used[row]]));
        var slopes = new double[withPrices.Length];
        foreach (var (row, kink) in used.Index())
            slopes[kink] = solution[row];
        return slopes;
    }

    private double PriceAt(double loadMw)
    {
        var price = AddedSlopes[0] * (loadMw - KinksMw[0]);
        for (var kink = 1; kink < KinksMw.Length; kink++)
            price += AddedSlopes[kink] * Math.Max(0, loadMw - KinksMw[kink]);
        return price;
    }
}
