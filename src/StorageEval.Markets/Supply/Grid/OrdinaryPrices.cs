using StorageEval.Markets.Participants.Generators;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Tells prices that generators' offers can explain from those of a shortage or a surplus.</summary>
internal static class OrdinaryPrices
{
    private const double LeastLimit = 100;

    /// <summary>Per MWh, well beyond what any generator asks either way.</summary>
    public static double Limit(GeneratorOffer[] offers)
    {
        var dearest = offers.Select(offer => offer.LargestPrice()).DefaultIfEmpty().Max();
        return Math.Max(2 * dearest, LeastLimit);
    }

    /// <summary>
    /// What energy that is left over from a day is worth: the mean of its ordinary prices, or of all if it had none. An
    /// hour of lost load says little of the next day.
    /// </summary>
    public static double Mean(double[] prices, double limit)
    {
        var ordinary = Array.FindAll(prices, price => Math.Abs(price) <= limit);
        return (ordinary.Length > 0 ? ordinary : prices).Average();
    }
}
