using StorageEval.Core.Numerics;

namespace StorageEval.Core.Finance;

/// <summary>Finds every rate at which yearly flows have a present value of zero.</summary>
internal static class InternalRates
{
    // The search is over ln(1 + rate): from -99.9999% to 100 million percent.
    private const double MaxLogGrowth = 13.8;
    private const double Rounding = 1e-13;
    private const int Halvings = 60;

    /// <summary>The rates in rising order; there may be none or several.</summary>
    public static double[] Of(IReadOnlyList<double> flows) =>
        [.. Roots([.. flows]).Select(logGrowth => Math.Exp(logGrowth) - 1)];

    /// <summary>
    /// Weighting each flow by its distance from a change of sign gives flows with one change fewer, whose roots
    /// separate those of the original (the step in the proof of Descartes' rule). So no root is missed.
    /// </summary>
    private static List<double> Roots(double[] flows)
    {
        var firstSign = Math.Sign(Array.Find(flows, flow => flow != 0));
        var change = Array.FindIndex(flows, flow => flow * firstSign < 0);
        if (change < 0)
            return [];

        double[] bounds =
        [
            -MaxLogGrowth,
            .. Roots([.. flows.Select((flow, year) => flow * (year - change + 0.5) / flows.Length)]),
            MaxLogGrowth,
        ];
        int[] signs =
        [
            .. bounds
                .Select(bound => RelativeValue(flows, bound))
                .Select(value => Math.Abs(value) <= Rounding ? 0 : Math.Sign(value)),
        ];
        List<double> roots = [];
        for (var index = 1; index < bounds.Length; index++)
        {
            if (signs[index] == 0)
                roots.Add(bounds[index]);
            else if (signs[index] == -signs[index - 1])
                roots.Add(Bisect(flows, bounds[index - 1], bounds[index], signs[index]));
        }

        return roots;
    }

    private static double Bisect(double[] flows, double low, double high, int signAtHigh)
    {
        bool IsBelowRoot(double logGrowth) => Math.Sign(RelativeValue(flows, logGrowth)) != signAtHigh;
        return Bisection.Narrow(IsBelowRoot, new Bracket(low, high), Halvings).Middle;
    }

    /// <summary>Present value over that of the flows' sizes, summed from the end at which no power overflows.</summary>
    private static double RelativeValue(double[] flows, double logGrowth)
    {
        var (first, last) = (Array.FindIndex(flows, flow => flow != 0), Array.FindLastIndex(flows, flow => flow != 0));
        var shrink = Math.Exp(-Math.Abs(logGrowth));
        double value = 0,
            size = 0;
        for (var offset = 0; offset <= last - first; offset++)
        {
            var flow = flows[logGrowth > 0 ? last - offset : first + offset];
            (value, size) = ((value * shrink) + flow, (size * shrink) + Math.Abs(flow));
        }

        return value / size;
    }
}
