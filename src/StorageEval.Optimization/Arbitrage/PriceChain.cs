namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// A Markov chain on how far the price has lately been from its forecast, and the price's spread in each of its states.
/// </summary>
/// <param name="Smoothing">The weight of each new deviation in their running mean, which is the chain's level.</param>
/// <param name="Level">That mean as the horizon opens.</param>
/// <param name="Edges">The levels that divide the states, rising.</param>
/// <param name="Outcomes">In each state, the deviations that the price may have.</param>
/// <param name="Transitions">From each state, the probability of each state one step later.</param>
internal sealed record PriceChain(
    double Smoothing,
    double Level,
    double[] Edges,
    Outcome[][] Outcomes,
    double[][] Transitions
)
{
    /// <summary>The state after each of these deviations. No state depends on a later deviation.</summary>
    public int[] StatesAfter(IEnumerable<double> deviations) =>
        [.. Levels(deviations, Smoothing, Level).Select(StateAt)];

    /// <summary>The exponential moving average after each deviation, starting from <paramref name="level"/>.</summary>
    public static IEnumerable<double> Levels(IEnumerable<double> deviations, double smoothing, double level)
    {
        foreach (var deviation in deviations)
        {
            level += smoothing * (deviation - level);
            yield return level;
        }
    }

    private int StateAt(double level)
    {
        var index = Array.BinarySearch(Edges, level);
        return index < 0 ? ~index : index;
    }
}

/// <summary>One deviation that the price may have from its forecast.</summary>
internal readonly record struct Outcome(double Deviation, double Probability);
