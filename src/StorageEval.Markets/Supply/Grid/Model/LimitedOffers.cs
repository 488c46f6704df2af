using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>Holds generators' offers of energy to a market's floor and cap.</summary>
internal static class LimitedOffers
{
    /// <summary>The price at which an offer takes part.</summary>
    public static double OfferPrice(this PriceLimits limits, double price) =>
        KeepingOrder(price, limited: limits.Clamp(price));

    /// <summary>
    /// The offer with the price of each MWh above the minimum output within the limits. What it asks for starting,
    /// stopping and running at the minimum stays.
    /// </summary>
    public static GeneratorOffer Within(this GeneratorOffer offer, PriceLimits limits)
    {
        var curve = offer.Curve;
        if (limits == PriceLimits.None || curve.Length == 1)
            return offer;

        var floor = limits.Floor ?? double.NegativeInfinity;
        var cap = limits.Cap ?? double.PositiveInfinity;
        var fromMw = OutputAtPrice(offer, floor);
        var toMw = OutputAtPrice(offer, cap);
        if (fromMw == curve[0].Mw && toMw == curve[^1].Mw)
            return offer;

        // Outside those outputs the quadratic term goes on straight, and the segments make up the rest of the limit.
        var straightened = offer with { QuadraticFromMw = fromMw, QuadraticToMw = toMw };
        var lowestSegmentPrice = floor - (2 * offer.QuadraticTerm * fromMw);
        var highestSegmentPrice = cap - (2 * offer.QuadraticTerm * toMw);

        var minMw = curve[0].Mw;
        var amountPerHour = offer.AmountPerHourAt(minMw) - straightened.QuadraticAt(minMw);
        List<OfferPoint> points = [new(minMw, amountPerHour)];
        for (var segment = 0; segment < curve.Length - 1; segment++)
        {
            var price = offer.SegmentPrice(segment);
            var limited = Math.Min(Math.Max(price, lowestSegmentPrice), highestSegmentPrice);
            amountPerHour += KeepingOrder(price, limited) * (curve[segment + 1].Mw - curve[segment].Mw);
            points.Add(new OfferPoint(curve[segment + 1].Mw, amountPerHour));
        }

        return straightened with
        {
            Curve = [.. points],
        };
    }

    private static double KeepingOrder(double price, double limited) =>
        limited + (GeneratorOffer.ShareKeptBeyondLimit * (price - limited));

    /// <summary>The least output from which one more MWh is offered at a price or above; else the maximum.</summary>
    private static double OutputAtPrice(GeneratorOffer offer, double price)
    {
        for (var segment = 0; segment < offer.Curve.Length - 1; segment++)
        {
            var startMw = offer.Curve[segment].Mw;
            var endMw = offer.Curve[segment + 1].Mw;
            var priceLeft = price - offer.SegmentPrice(segment);
            if (2 * offer.QuadraticTerm * startMw >= priceLeft)
                return startMw;
            if (2 * offer.QuadraticTerm * endMw >= priceLeft)
                return priceLeft / (2 * offer.QuadraticTerm);
        }

        return offer.Curve[^1].Mw;
    }
}
