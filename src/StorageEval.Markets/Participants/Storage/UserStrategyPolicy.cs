using System.Runtime.InteropServices;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Asks a library user's code for its orders in each real-time interval.</summary>
internal sealed class UserStrategyPolicy(RealTimeRequest request, UserStrategy code) : IRealTimePolicy
{
    private readonly double[] _expectedPrices = request.View.ExpectedPrices() ?? [];

    public double Offer(in IntervalState now, PriceBand band, List<BidStep> steps) =>
        Offer(now.Interval, now.SocMwh, steps);

    /// <summary>Where the code would end the day if the expected prices came true.</summary>
    public double ExpectedEndMwh(in IntervalState now)
    {
        var asset = request.Asset;
        var store = new StoreStep(asset, request.View.StepHours);
        var socMwh = now.SocMwh;
        List<BidStep> steps = [];
        for (var interval = now.Interval; interval < request.Session.StepsLeftInDay; interval++)
        {
            steps.Clear();
            var baseMw = Offer(interval, socMwh, steps);
            var netMw = new ClearingPoint(_expectedPrices[interval], 0).Award(baseMw, CollectionsMarshal.AsSpan(steps));
            socMwh = StoreStep.Clamp((store.Kept * socMwh) + store.StoredMwhAt(netMw), asset.MinMwh, asset.MaxMwh);
        }

        return socMwh;
    }

    /// <summary>The orders, cut to what the store can do.</summary>
    private double Offer(int interval, double socMwh, List<BidStep> steps)
    {
        var asset = request.Asset;
        var hours = request.View.StepHours;
        var laterPrices = new ArraySegment<double>(_expectedPrices)[Math.Min(interval, _expectedPrices.Length)..];
        var orders = code.Orders(
            asset,
            socMwh,
            request.View.FirstStep + interval,
            1,
            laterPrices,
            request.AwardMwAt(interval)
        );

        var idleMwh = socMwh * asset.KeptOver(hours);
        var minMw = Math.Max(-asset.ChargeMw, asset.NetMwToStore(asset.MaxMwh - idleMwh, hours));
        var maxMw = Math.Min(asset.DischargeMw, asset.NetMwToStore(asset.MinMwh - idleMwh, hours));
        return LimitOrder.AddCurve(orders, minMw, maxMw, steps);
    }
}
