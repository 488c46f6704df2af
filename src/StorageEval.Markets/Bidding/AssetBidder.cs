using StorageEval.Core.Assets;
using StorageEval.Markets.Clearing;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>One asset: its state of charge, its ledger and its schedule bids, which always clear in full.</summary>
internal sealed class AssetBidder(AssetAssignment assignment)
{
    private readonly StorageAsset _asset = assignment.Asset;
    private readonly Strategy _strategy = assignment.Strategy;
    private double _socMwh = assignment.Asset.InitialMwh;

    // The state in which the next day will start, as far as is known when its day-ahead auction closes.
    private double _expectedSocMwh = assignment.Asset.InitialMwh;
    private double[]? _dayAheadMw;
    private double[] _netMw = [];
    private double[] _socPathMwh = [];
    private Ledger _ledger;

    /// <summary>Whether a bid may take long enough to hold up other actors.</summary>
    public bool SolvesSlowly => !ArbitrageSolvers.UsesKernel(_asset, _strategy.Solver);

    public double[] BidDayAhead(Outlook outlook) => _dayAheadMw = Commit(outlook, _expectedSocMwh);

    /// <summary>Physical output. The day-ahead position is sunk, so it has no bearing on the best choice.</summary>
    public double[] BidRealTime(RealTimeDay day)
    {
        var (forecast, steps, hours, blend) = day.Outlook;

        // A real-time equilibrium rests on a perfect forecast, so nothing comes up during the day to change the plan.
        if (forecast is null || blend is not null)
            return Commit(day.Outlook, _socMwh);

        var policy = ArbitrageSolvers.Policy(_asset, _strategy.Solver, hours, forecast, Planner.EndMwh(_asset, _strategy), steps);
        var kept = _asset.KeptOver(hours);
        (_netMw, _socPathMwh) = (new double[steps], new double[steps]);
        var socMwh = _socMwh;
        for (var step = 0; step <= steps; step++)
        {
            if (step == day.GateClosureStep)
            {
                _expectedSocMwh = socMwh;
                for (var later = step; later < steps; later++)
                    _expectedSocMwh = After(_expectedSocMwh, policy.NetMw(later, _expectedSocMwh, forecast[later]));
            }

            if (step < steps)
            {
                _netMw[step] = policy.NetMw(step, socMwh, day.Quotes[step]);
                _socPathMwh[step] = socMwh = After(socMwh, _netMw[step]);
            }
        }

        return _netMw;

        // The clamp removes rounding only: the audit's energy balance would catch more.
        double After(double startMwh, double netMw) =>
            Math.Clamp((startMwh * kept) + _asset.StoredMwhAt(netMw, hours), _asset.MinMwh, _asset.MaxMwh);
    }

    public Statement Settle(ClearedDay day)
    {
        var dayAheadMw = _dayAheadMw is null ? new double[_netMw.Length] : Vectors.Hold(_dayAheadMw, _netMw.Length);
        var dispatch = new Dispatch(_asset.Name, dayAheadMw, _netMw, _socPathMwh);
        var earned = Settlement.Of(dispatch, day, _asset.WearCostPerMwh);
        _socMwh = _socPathMwh[^1];
        _ledger = _ledger.Plus(earned);
        return new Statement(dispatch, earned, _ledger, _expectedSocMwh);
    }

    private double[] Commit(Outlook outlook, double startMwh)
    {
        (_netMw, _socPathMwh) = Planner.Make(_asset, _strategy, outlook, startMwh);
        Array.Resize(ref _netMw, outlook.Steps);
        Array.Resize(ref _socPathMwh, outlook.Steps);
        _expectedSocMwh = _socPathMwh[^1];
        return _netMw;
    }
}
