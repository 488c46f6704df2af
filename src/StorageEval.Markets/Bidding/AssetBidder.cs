using StorageEval.Core.Assets;
using StorageEval.Markets.Clearing;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>One price-taking asset: its state of charge, its ledger and its schedule bids, which always clear in full.</summary>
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

    private double? EndMwh => _strategy.HorizonEnd == HorizonEnd.Free ? null : _asset.InitialMwh;

    public double[] BidDayAhead(Outlook outlook)
    {
        Plan(outlook, _expectedSocMwh);
        _expectedSocMwh = _socPathMwh[^1];
        return _dayAheadMw = _netMw;
    }

    /// <summary>Physical output. The day-ahead position is sunk, so it has no bearing on the best choice.</summary>
    public double[] BidRealTime(RealTimeDay day)
    {
        var (forecast, steps, hours) = day.Outlook;
        if (forecast is null)
        {
            Plan(day.Outlook, _socMwh);
            _expectedSocMwh = _socPathMwh[^1];
            return _netMw;
        }

        var policy = ArbitrageSolvers.Policy(_asset, _strategy.Solver, hours, forecast, EndMwh, steps);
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
        return new Statement(dispatch, earned, _ledger);
    }

    private void Plan(Outlook outlook, double startMwh)
    {
        // Without a forecast the asset sits out: at a flat price and barred from selling, it only holds its minimum.
        var sitsOut = outlook.Forecast is null;
        var prices = outlook.Forecast ?? [.. Enumerable.Repeat(1.0, outlook.Steps)];
        var problem = new ArbitrageProblem
        {
            Asset = _asset,
            StepHours = outlook.StepHours,
            Prices = prices,
            StartMwh = startMwh,
            EndMwh = sitsOut ? null : EndMwh,
            Limits = sitsOut ? Enumerable.Repeat(StepLimits.Of(_asset) with { MaxMw = 0 }, prices.Length).ToArray() : [],
        };
        (_netMw, _socPathMwh) = (new double[prices.Length], new double[prices.Length]);
        ArbitrageSolvers.For(_asset, _strategy.Solver).Solve(problem, _netMw, _socPathMwh);
        Array.Resize(ref _netMw, outlook.Steps);
        Array.Resize(ref _socPathMwh, outlook.Steps);
    }
}
