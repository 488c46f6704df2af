using StorageEval.Core.Numerics;

namespace StorageEval.Tests.Core;

public class NumericsTests
{
    [Fact]
    public void Bisection_of_a_share_reaches_the_last_bit()
    {
        Assert.Equal(0.7, Bisection.LastWhere(share => share <= 0.7));
        Assert.Equal(Math.BitDecrement(1.0), Bisection.LastWhere(_ => true));
        Assert.Equal(0, Bisection.LastWhere(_ => false));
    }

    [Fact]
    public void Bisection_runs_downward_too() =>
        Assert.Equal(Math.Sqrt(2), Bisection.LastWhere(x => x * x >= 2, passing: 10, failing: 0), 1e-13);

    [Fact]
    public void Bisection_by_ratio_halves_the_logarithms() =>
        Assert.Equal(new Bracket(10, 100), Bisection.NarrowByRatio(x => x < 50, new Bracket(1, 10_000), halvings: 2));

    [Fact]
    public void The_higher_of_two_peaks_is_found()
    {
        static double TwoPeaks(double x) => Math.Max(1 - Math.Abs(x - 2), 2 - Math.Abs(x - 7.3));

        Assert.Equal(7.3, Maximum.ByEqualSteps(TwoPeaks, 1, 10), 1e-9);
        Assert.Equal(7.3, Maximum.ByEqualRatios(TwoPeaks, 1, 10).At, 1e-6);
    }

    [Fact]
    public void A_line_through_three_points_is_that_worked_by_hand()
    {
        var fit = LineFit.Through([(0, 0), (1, 2), (2, 1)]);

        Assert.Equal(0.5, fit.Intercept, 1e-12);
        Assert.Equal(0.5, fit.Slope, 1e-12);
        Assert.Equal(0.5, fit.Correlation!.Value, 1e-12);
        Assert.Equal(1.5, fit.SquaredError, 1e-12);
    }

    [Fact]
    public void Points_that_differ_by_rounding_give_a_level_line() =>
        Assert.Equal(new LineFit(2, 0, null, 2), LineFit.Through([(0.3, 1), (0.1 + 0.2, 3)]));
}
