using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>Fits a Markov chain to past deviations of a price from its forecast.</summary>
internal static class ChainFit
{
    private const int LeastSamples = 48;

    // A single five-minute price says little about the next hour; its running mean says more.
    private const double SmoothingHours = 0.5;

    // States narrow towards the tails, where storage earns most.
    private static readonly double[] StateQuantiles = [0.02, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99];

    // Within a state, the price is taken to be the mean of one of these ranges of its past deviations.
    private static readonly double[] OutcomeQuantiles = [0, 0.25, 0.75, 0.95, 1];

    /// <summary>Null until there is enough of a past.</summary>
    public static PriceChain? To(double[] deviations, double stepHours)
    {
        if (deviations.Length < LeastSamples)
            return null;

        var smoothing = 1 - Math.Exp(-stepHours / SmoothingHours);
        double[] levels = [.. PriceChain.Levels(deviations, smoothing, 0)];
        var chain = new PriceChain(smoothing, 0, StateEdges(levels), [], []);
        var states = chain.StatesAfter(deviations);
        var stepsInState = Enumerable
            .Range(0, states.Length)
            .GroupBy(step => states[step])
            .OrderBy(steps => steps.Key)
            .Select(steps => steps.ToArray())
            .ToArray();
        return chain with
        {
            Level = levels[^1],
            Outcomes = Array.ConvertAll(stepsInState, steps => OutcomesOf(steps.Select(step => deviations[step]))),
            Transitions = Array.ConvertAll(stepsInState, steps => TransitionsFrom(steps, states, stepsInState.Length)),
        };
    }

    /// <summary>Each edge is a sample below the largest, so no state is empty.</summary>
    private static double[] StateEdges(double[] levels)
    {
        double[] sorted = [.. levels.Order()];
        var edges = StateQuantiles.Select(share => sorted[(int)(share * (sorted.Length - 1))]);
        return [.. edges.Distinct().Where(edge => edge < sorted[^1])];
    }

    /// <summary>The last sample has no successor; it counts as staying, so that every state leads somewhere.</summary>
    private static double[] TransitionsFrom(int[] steps, int[] states, int stateCount)
    {
        var probabilities = new double[stateCount];
        foreach (var step in steps)
            probabilities[states[Math.Min(step + 1, states.Length - 1)]] += 1.0 / steps.Length;
        return probabilities;
    }

    private static Outcome[] OutcomesOf(IEnumerable<double> deviations)
    {
        double[] sorted = [.. deviations.Order()];
        List<Outcome> outcomes = [];
        foreach (var (from, to) in OutcomeQuantiles.Zip(OutcomeQuantiles.Skip(1)))
        {
            var range = sorted[(int)(from * sorted.Length)..(int)(to * sorted.Length)];
            if (range.Length > 0)
                outcomes.Add(new Outcome(range.Average(), (double)range.Length / sorted.Length));
        }

        return [.. outcomes];
    }
}
