using System.Runtime.InteropServices;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>Evaluates a shard's real-time policies interval by interval, until the next rebid.</summary>
/// <param name="positions">Each asset's.</param>
/// <param name="policies">Likewise.</param>
/// <param name="quotes">Each interval's price without the fleet.</param>
/// <param name="gateClosureStep">See <see cref="DayTerms.GateClosureStep"/>.</param>
internal sealed class RealTimeBidding(
    AssetPosition[] positions,
    IRealTimePolicy[] policies,
    double[] quotes,
    int? gateClosureStep
)
{
    // The curves of the interval under way: each asset's base power, and where its steps end in the list.
    private readonly List<BidStep> _steps = [];
    private readonly double[] _baseMw = new double[positions.Length];
    private readonly int[] _ends = new int[positions.Length];

    private readonly List<BidStep> _undecided = [];
    private readonly double[] _sureMw = new double[positions.Length];
    private int _interval;

    public bool BidsQuantities { get; } = Array.TrueForAll(policies, policy => policy is IQuantityPolicy);

    /// <summary>Trades the quantities of so many intervals, which always clear, and returns their net power.</summary>
    public double[] TradeQuantities(int intervals)
    {
        var totalMw = new VectorSum();
        var netMw = new double[intervals];
        for (var asset = 0; asset < positions.Length; asset++)
        {
            var position = positions[asset];
            var policy = (IQuantityPolicy)policies[asset];
            for (var ahead = 0; ahead < intervals; ahead++)
            {
                var tradedMw = policy.NetMw(Open(asset, _interval + ahead));
                netMw[ahead] = tradedMw + position.DeployedMw;
                position.Trade(tradedMw);
            }

            totalMw.Add(netMw);
        }

        _interval += intervals;
        return totalMw.Total();
    }

    /// <summary>The next interval's curves, merged.</summary>
    public BidCurve Offer(PriceBand band)
    {
        _steps.Clear();
        _undecided.Clear();
        for (var asset = 0; asset < positions.Length; asset++)
        {
            var first = _steps.Count;
            _baseMw[asset] = policies[asset].Offer(Open(asset, _interval), band, _steps);
            _ends[asset] = _steps.Count;
            var belowBandMw = BidMerging.SplitByBand(CollectionsMarshal.AsSpan(_steps)[first..], band, _undecided);
            _sureMw[asset] = _baseMw[asset] + positions[asset].DeployedMw + belowBandMw;
        }

        return new BidCurve(Vectors.Sum(_sureMw), [.. _undecided]);
    }

    /// <summary>Carries out the awards of the curves last offered.</summary>
    public void Trade(ClearingPoint cleared)
    {
        var steps = CollectionsMarshal.AsSpan(_steps);
        var first = 0;
        for (var asset = 0; asset < positions.Length; asset++)
        {
            positions[asset].Trade(cleared.Award(_baseMw[asset], steps[first.._ends[asset]]));
            first = _ends[asset];
        }

        _interval++;
    }

    public void CommitToEnd()
    {
        // The next interval has not opened, so it has no quote yet.
        foreach (var (position, policy) in positions.Zip(policies))
            position.CommitToEnd(policy.ExpectedEndMwh(new IntervalState(_interval, position.SocMwh, double.NaN)));
    }

    /// <summary>Opens an interval for an asset. At gate closure, the asset also says where it expects the day to end.</summary>
    private IntervalState Open(int asset, int interval)
    {
        var position = positions[asset];
        var now = new IntervalState(interval, position.SocMwh, quotes[interval]);
        if (position.Step == gateClosureStep)
            position.ExpectedEndMwh = policies[asset].ExpectedEndMwh(now);
        return now;
    }
}
