namespace StorageEval.Studies.PeakShaving;

/// <summary>Fits the revenue curve by least squares. For a given B it is a straight line in exp(B T), so only B is searched for.</summary>
internal static class CurveFit
{
    public const int LeastPoints = 8;

    // The curve levels off, so B is negative. Near zero it is a straight line.
    private const double SteepestB = -20;
    private const double FlattestB = -0.01;

    /// <summary>Whether there are enough points, with three different ratios. It reads no more of them than it must.</summary>
    public static bool CanFit(IEnumerable<double> ratios) =>
        ratios.Skip(LeastPoints - 1).Any() && ratios.DistinctBy(ratio => Math.Round(ratio, 6)).Skip(2).Any();

    /// <summary>The points must pass <see cref="CanFit"/>.</summary>
    public static CurveTerm Of(IReadOnlyList<(double Ratio, double Revenue)> points)
    {
        var fit = Line(points, Search.Best(SteepestB, FlattestB, b => -SquaredError(points, Line(points, b))));
        var freedom = points.Count - 3;
        var spread = Math.Sqrt(SquaredError(points, fit) / freedom);
        return fit with
        {
            Band = Student975(freedom) * spread * Leverages(points, fit.B).Average(leverage => Math.Sqrt(1 + leverage)),
        };
    }

    private static CurveTerm Line(IReadOnlyList<(double Ratio, double Revenue)> points, double b)
    {
        double[] shape = [.. points.Select(point => Math.Exp(b * point.Ratio))];
        var (meanShape, meanRevenue) = (shape.Average(), points.Average(point => point.Revenue));
        var a =
            shape.Zip(points, (value, point) => (value - meanShape) * (point.Revenue - meanRevenue)).Sum()
            / shape.Sum(value => Math.Pow(value - meanShape, 2));
        return new CurveTerm(a, b, meanRevenue - (a * meanShape), 0);
    }

    private static double SquaredError(IReadOnlyList<(double Ratio, double Revenue)> points, CurveTerm fit) =>
        points.Sum(point => Math.Pow(point.Revenue - fit.At(point.Ratio), 2));

    /// <summary>How much each point's own revenue moves the fit there: its row's square in an orthonormal basis of the curve's derivatives.</summary>
    private static IEnumerable<double> Leverages(IReadOnlyList<(double Ratio, double Revenue)> points, double b)
    {
        Func<double, double>[] derivatives =
        [
            _ => 1,
            ratio => Math.Exp(b * ratio),
            ratio => ratio * Math.Exp(b * ratio),
        ];
        List<double[]> basis = [];
        foreach (var derivative in derivatives)
        {
            double[] column = [.. points.Select(point => derivative(point.Ratio))];
            foreach (var earlier in basis)
            {
                var along = column.Zip(earlier, (left, right) => left * right).Sum();
                column = [.. column.Zip(earlier, (value, direction) => value - (along * direction))];
            }

            var length = Math.Max(double.Epsilon, Math.Sqrt(column.Sum(value => value * value)));
            basis.Add([.. column.Select(value => value / length)]);
        }

        return points.Select((_, row) => basis.Sum(column => column[row] * column[row]));
    }

    /// <summary>The 97.5% point of Student's t, by its expansion in the degrees of freedom; within 0.1% from five upward.</summary>
    private static double Student975(double freedom) =>
        1.959964
        + (2.372272 / freedom)
        + (2.822499 / Math.Pow(freedom, 2))
        + (2.555850 / Math.Pow(freedom, 3))
        + (1.589534 / Math.Pow(freedom, 4));
}
