namespace StorageEval.Studies.NodeScreening;

/// <summary>A least-squares line.</summary>
/// <param name="Intercept">Its value at 0.</param>
/// <param name="Slope">Zero if the points do not spread.</param>
/// <param name="Correlation">Pearson's; null if either coordinate is constant.</param>
/// <param name="SquaredError">The sum of the squared residuals.</param>
internal sealed record LineFit(double Intercept, double Slope, double? Correlation, double SquaredError)
{
    public static LineFit Through(IReadOnlyList<(double X, double Y)> points)
    {
        var (meanX, meanY) = (points.Average(point => point.X), points.Average(point => point.Y));
        var (spreadX, spreadY) = (
            Spread(points.Select(point => point.X), meanX),
            Spread(points.Select(point => point.Y), meanY)
        );
        var together = points.Sum(point => (point.X - meanX) * (point.Y - meanY));
        var slope = spreadX > 0 ? together / spreadX : 0;
        double? correlation =
            spreadX > 0 && spreadY > 0 ? Math.Clamp(together / Math.Sqrt(spreadX) / Math.Sqrt(spreadY), -1, 1) : null;
        return new LineFit(meanY - (slope * meanX), slope, correlation, Math.Max(0, spreadY - (slope * together)));
    }

    public double At(double x) => Intercept + (Slope * x);

    // Values that differ only by rounding would give a slope of any size.
    private static double Spread(IEnumerable<double> values, double mean) =>
        values.All(value => Math.Abs(value - mean) <= 1e-9 * Math.Abs(mean))
            ? 0
            : values.Sum(value => (value - mean) * (value - mean));
}
