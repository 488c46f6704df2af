using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.LinearRegression;
using StorageEval.Core.Numerics;

namespace StorageEval.Studies.PeakShaving;

/// <summary>
/// Fits the revenue curve by least squares. For a given B it is a straight line in exp(B T), so only B is searched for.
/// </summary>
internal static class CurveFit
{
    public const int LeastPoints = 8;

    private const int Coefficients = 3;

    // The curve levels off, so B is negative. Near zero it is a straight line.
    private const double SteepestB = -20;
    private const double FlattestB = -0.01;

    /// <summary>Whether there are enough points, with three different ratios. It stops reading once it knows.</summary>
    public static bool CanFit(IEnumerable<double> ratios) =>
        ratios.Skip(LeastPoints - 1).Any() && ratios.DistinctBy(ratio => Math.Round(ratio, 6)).Skip(2).Any();

    /// <summary>The points must pass <see cref="CanFit"/>.</summary>
    public static CurveTerm Of(IReadOnlyList<(double Ratio, double Revenue)> points)
    {
        var bestB = Maximum.ByEqualSteps(b => -SquaredError(points, Line(points, b)), SteepestB, FlattestB);
        var fit = Line(points, bestB);
        var freedom = points.Count - Coefficients;
        var spread = Math.Sqrt(SquaredError(points, fit) / freedom);
        var widening = Leverages(points, bestB).Average(leverage => Math.Sqrt(1 + leverage));
        return fit with { Band = Student975(freedom) * spread * widening };
    }

    private static CurveTerm Line(IReadOnlyList<(double Ratio, double Revenue)> points, double b)
    {
        double[] shape = [.. points.Select(point => Math.Exp(b * point.Ratio))];
        double[] revenue = [.. points.Select(point => point.Revenue)];
        var (c, a) = SimpleRegression.Fit(shape, revenue);
        return new CurveTerm(a, b, c, Band: 0);
    }

    private static double SquaredError(IReadOnlyList<(double Ratio, double Revenue)> points, CurveTerm fit) =>
        points.Sum(point => Math.Pow(point.Revenue - fit.At(point.Ratio), 2));

    /// <summary>
    /// How much each point's own revenue moves the fit there: the square of its row in an orthonormal basis of the
    /// curve's derivatives by C, A and B.
    /// </summary>
    private static IEnumerable<double> Leverages(IReadOnlyList<(double Ratio, double Revenue)> points, double b)
    {
        var derivatives = Matrix<double>.Build.DenseOfRowArrays(
            points.Select(point => new[] { 1, Math.Exp(b * point.Ratio), point.Ratio * Math.Exp(b * point.Ratio) })
        );
        return derivatives.QR(QRMethod.Thin).Q.EnumerateRows().Select(row => row.DotProduct(row));
    }

    /// <summary>
    /// The 97.5% point of Student's t, by its expansion in the degrees of freedom; within 0.1% from five upward. The
    /// exact quantile would move the bands that earlier releases gave.
    /// </summary>
    private static double Student975(double freedom) =>
        1.959964
        + (2.372272 / freedom)
        + (2.822499 / Math.Pow(freedom, 2))
        + (2.555850 / Math.Pow(freedom, 3))
        + (1.589534 / Math.Pow(freedom, 4));
}
