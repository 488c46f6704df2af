using MathNet.Numerics.LinearRegression;

namespace StorageEval.Core.Numerics;

/// <summary>A least-squares line.</summary>
/// <param name="Intercept">Its value at 0.</param>
/// <param name="Slope">Zero if the points do not spread.</param>
/// <param name="Correlation">Pearson's; null if either coordinate is constant.</param>
/// <param name="SquaredError">The sum of the squared residuals.</param>
internal sealed record LineFit(double Intercept, double Slope, double? Correlation, double SquaredError)
{
    // Values that differ by less than this share of their mean differ by rounding, and would give any slope.
    private const double RoundingShare = 1e-9;

    // An error below this share of the spread is rounding too, so that all exact fits tie.
    private const double ExactShare = 1e-15;

    public static LineFit Through(IReadOnlyList<(double X, double Y)> points)
    {
        double[] xs = [.. points.Select(point => point.X)];
        double[] ys = [.. points.Select(point => point.Y)];
        var meanY = ys.Average();
        var spreadY = Varies(ys) ? ys.Sum(y => (y - meanY) * (y - meanY)) : 0;
        if (!Varies(xs))
            return new LineFit(meanY, Slope: 0, Correlation: null, spreadY);

        var (intercept, slope) = SimpleRegression.Fit(xs, ys);
        if (spreadY == 0)
            return new LineFit(intercept, slope, Correlation: null, SquaredError: 0);

        var correlation = Math.Clamp(MathNet.Numerics.Statistics.Correlation.Pearson(xs, ys), -1, 1);
        var squaredError = points.Sum(point => Math.Pow(point.Y - intercept - (slope * point.X), 2));
        return new LineFit(intercept, slope, correlation, squaredError > ExactShare * spreadY ? squaredError : 0);
    }

    public double At(double x) => Intercept + (Slope * x);

    private static bool Varies(double[] values)
    {
        var mean = values.Average();
        return values.Any(value => Math.Abs(value - mean) > RoundingShare * Math.Abs(mean));
    }
}
