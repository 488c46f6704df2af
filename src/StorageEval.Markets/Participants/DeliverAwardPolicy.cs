using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>Delivers the day-ahead award in real time, as far as the store can.</summary>
internal sealed class DeliverAwardPolicy(RealTimeRequest request) : IQuantityPolicy
{
    private readonly StoreStep _store = new(request.Asset, request.View.StepHours);

    public double NetMw(in IntervalState now) => NetMw(now.Interval, now.SocMwh);

    public double ExpectedEndMwh(in IntervalState now)
    {
        var socMwh = now.SocMwh;
        for (var interval = now.Interval; interval < request.Session.StepsLeftInDay; interval++)
            socMwh = (_store.Kept * socMwh) + _store.StoredMwhAt(NetMw(interval, socMwh));
        return socMwh;
    }

    private double NetMw(int interval, double socMwh)
    {
        var limits = request.Frame.Limits.Length > 0 ? request.Frame.Limits[interval] : StepLimits.Of(request.Asset);
        var idleMwh = _store.Kept * socMwh;
        var closingMwh = limits.Range().Nearest(idleMwh + _store.StoredMwhAt(request.AwardMwAt(interval)));
        return _store.NetMwToStore(closingMwh - idleMwh, limits);
    }
}
