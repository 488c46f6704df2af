using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>Keeps a merged curve short, by deciding the steps that lie outside the band of possible prices.</summary>
internal static class BidMerging
{
    /// <summary>Copies the steps within the band to a list, and returns the power of those sure to be taken.</summary>
    public static double SplitByBand(ReadOnlySpan<BidStep> steps, PriceBand band, List<BidStep> undecided)
    {
        var sureMw = 0.0;
        foreach (var step in steps)
        {
            if (step.Price < band.Low)
                sureMw += step.Mw;
            else if (step.Price <= band.High)
                undecided.Add(step);
        }

        return sureMw;
    }

    /// <summary>Several assets' offers of services, by service and step.</summary>
    public static BidCurve[][] Merge(ServiceOffer[] offers, int services, int steps)
    {
        var curves = new BidCurve[services][];
        List<BidStep> blocks = [];
        for (var service = 0; service < services; service++)
        {
            curves[service] = new BidCurve[steps];
            for (var step = 0; step < steps; step++)
            {
                blocks.Clear();
                foreach (var offer in offers)
                    blocks.AddRange(offer.ByService[service].In(step));
                curves[service][step] = new BidCurve(0, [.. blocks]);
            }
        }

        return curves;
    }

    /// <summary>Several assets' day-ahead bids, added up.</summary>
    public static DayAheadBids Merge(DayAheadBid[] bids, PriceBand[] bands)
    {
        var curves = new BidCurve[bands.Length];
        var sureMw = new double[bids.Length];
        List<BidStep> undecided = [];
        for (var interval = 0; interval < curves.Length; interval++)
        {
            undecided.Clear();
            for (var asset = 0; asset < bids.Length; asset++)
            {
                var belowBandMw = SplitByBand(bids[asset].StepsIn(interval), bands[interval], undecided);
                sureMw[asset] = bids[asset].FirmMw[interval] + belowBandMw;
            }

            curves[interval] = new BidCurve(Vectors.Sum(sureMw), [.. undecided]);
        }

        StoreOffer[] stores = [.. bids.OfType<StoreBid>().Select(bid => bid.Store)];
        return new DayAheadBids(curves, stores, Vectors.SumRows(Array.ConvertAll(bids, bid => bid.ServiceMw)));
    }
}
