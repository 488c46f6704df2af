using StorageEval.Core;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Planning;

/// <summary>Draws equally likely price scenarios around a forecast.</summary>
internal static class PriceScenarios
{
    /// <summary>
    /// Each account's prices are multiplied by a geometric random walk with a mean of one. It starts afresh each month,
    /// when offers are made, so the noise grows with lead time.
    /// </summary>
    public static PriceScenario[] Draw(
        IServiceInput[] forecast,
        Timeline timeline,
        int count,
        double dailyVolatility,
        long seed
    )
    {
        var months = timeline.Months();
        var stepVolatility = dailyVolatility * Math.Sqrt(timeline.StepHours / 24);
        return [.. Enumerable.Range(1, count).Select(DrawOne)];

        PriceScenario DrawOne(int number)
        {
            Repricing walk = (account, prices) => Walk(prices, $"price scenario {number} {account}");
            var services = Array.ConvertAll(forecast, service => service.Repriced(walk));
            return new PriceScenario($"{number}", Probability: 1.0 / count, services);
        }

        double[] Walk(double[] prices, string stream)
        {
            var random = new StableRandom(seed, stream);
            var drawn = new double[prices.Length];
            foreach (var month in months)
            {
                var logFactor = 0.0;
                for (var step = month.First; step < month.End; step++)
                {
                    // The drift of -σ²/2 keeps the factor's mean at one.
                    logFactor += stepVolatility * random.Normal() - stepVolatility * stepVolatility / 2;
                    drawn[step] = prices[step] * Math.Exp(logFactor);
                }
            }

            return drawn;
        }
    }
}
