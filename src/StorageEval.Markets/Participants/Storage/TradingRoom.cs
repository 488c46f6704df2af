using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// The headroom and footroom left for trading energy once services are sold. Stored energy here leaves out what
/// deployment has added since the start, which makes what is left a plain arbitrage problem.
/// </summary>
internal sealed class TradingRoom
{
    /// <summary>A trade that misses the safe range by this share of the energy rating does so by rounding.</summary>
    public const double RoundingShare = 1e-10;

    /// <summary>A trade below this share of the power ratings comes from a solver's tolerance, and has no direction.</summary>
    private const double NoTradeShare = 1e-8;

    private readonly StorageAsset _asset;
    private readonly StoreStep _store;
    private readonly double _startMwh;
    private readonly bool _hasServices;

    /// <summary>Over <paramref name="steps"/> steps, of which <paramref name="stepsPerAward"/> make one of the awards.</summary>
    public TradingRoom(
        StorageAsset asset,
        double startMwh,
        ServiceTerms[] terms,
        double[][] awardMw,
        int steps,
        double stepHours,
        int stepsPerAward = 1
    )
    {
        _asset = asset;
        _store = new StoreStep(asset, stepHours);
        _startMwh = startMwh;
        _hasServices = terms.Length > 0;
        Limits = new StepLimits[steps];
        DeployedMw = new double[steps];

        var reach = new EnergyRange(startMwh, startMwh);
        for (var step = 0; step < steps; step++)
        {
            var now = ServiceObligation.Of(terms, awardMw, step / stepsPerAward);
            var next = ServiceObligation.Of(terms, awardMw, Math.Min(step + 1, steps - 1) / stepsPerAward);
            DeployedMw[step] = now.NetMw;
            DeployedMwh = (_store.Kept * DeployedMwh) + now.StoredMwh(asset, stepHours);

            var maxMw = asset.DischargeMw - now.UpMw;
            var minMw = Math.Min(now.DownMw - asset.ChargeMw, maxMw);
            var leastReachableMwh = (_store.Kept * reach.LowMwh) + _store.StoredMwhAt(maxMw);
            var mostReachableMwh = (_store.Kept * reach.HighMwh) + _store.StoredMwhAt(minMw);

            // The close of this step is the opening of the next, so it backs the awards of both.
            var floorMwh = asset.MinMwh + (Math.Max(now.UpMwh, next.UpMwh) / asset.DischargeEfficiency) - DeployedMwh;
            var ceilingMwh =
                asset.MaxMwh - (Math.Max(now.DownMwh, next.DownMwh) * asset.ChargeEfficiency) - DeployedMwh;

            // Rounding, and self-discharge on finer steps than were planned, can put a limit just out of reach.
            var missedMwh = Math.Max(floorMwh, leastReachableMwh) - Math.Min(ceilingMwh, mostReachableMwh);
            BacksAllAwards &= missedMwh <= RoundingShare * asset.EnergyMwh;
            floorMwh = Math.Min(floorMwh, mostReachableMwh);
            ceilingMwh = Math.Max(ceilingMwh, Math.Max(leastReachableMwh, floorMwh));

            Limits[step] = new StepLimits(minMw, maxMw, floorMwh, ceilingMwh);
            reach = new EnergyRange(Math.Max(leastReachableMwh, floorMwh), Math.Min(mostReachableMwh, ceilingMwh));
        }
    }

    public StepLimits[] Limits { get; }

    /// <summary>If not, the limits are the nearest that the store can reach.</summary>
    public bool BacksAllAwards { get; } = true;

    /// <summary>The net power that services deploy in each step.</summary>
    public double[] DeployedMw { get; }

    /// <summary>What they have added to the store by the end.</summary>
    public double DeployedMwh { get; }

    /// <summary>The trades nearest to those wanted that stay inside, step by step, and the state that they end in.</summary>
    public (double[] TradedMw, double EndMwh) Follow(double[] wantedMw)
    {
        var safe = SafeRanges();
        var tradedMw = new double[wantedMw.Length];
        var socMwh = _startMwh;
        for (var step = 0; step < tradedMw.Length; step++)
        {
            var idleMwh = _store.Kept * socMwh;
            var wantedMwh = idleMwh + _store.StoredMwhAt(wantedMw[step]);
            var possibleMw = StoreStep.Clamp(wantedMw[step], Limits[step].MinMw, Limits[step].MaxMw);
            var safeMwh = safe[step].Nearest(idleMwh + _store.StoredMwhAt(possibleMw));
            var isSafe = Math.Abs(safeMwh - wantedMwh) <= RoundingShare * _asset.EnergyMwh;
            tradedMw[step] = isSafe ? wantedMw[step] : _store.NetMwToStore(safeMwh - idleMwh, Limits[step]);
            socMwh = Limits[step].Range().Nearest(idleMwh + _store.StoredMwhAt(tradedMw[step]));
        }

        return (tradedMw, socMwh);
    }

    /// <summary>Narrows the limits so that no trade in <paramref name="tradedMw"/> can be taken back.</summary>
    public void KeepAtLeast(double[] tradedMw)
    {
        for (var step = 0; step < Limits.Length; step++)
        {
            var limits = Limits[step];
            var mw = StoreStep.Clamp(tradedMw[step], limits.MinMw, limits.MaxMw);

            // Taking deployment off an award leaves rounding, which must not bar the other direction.
            var roundingMw = _hasServices ? NoTradeShare * (_asset.ChargeMw + _asset.DischargeMw) : 0;
            if (mw > roundingMw)
                Limits[step] = limits with { MinMw = mw };
            else if (mw < -roundingMw)
                Limits[step] = limits with { MaxMw = mw };
        }
    }

    /// <summary>For each step, the closing states from which every later limit can still be met.</summary>
    public EnergyRange[] SafeRanges()
    {
        var safe = new EnergyRange[Limits.Length];
        safe[^1] = Limits[^1].Range();
        for (var step = Limits.Length - 1; step > 0; step--)
        {
            var allowed = Limits[step - 1].Range();
            var lowMwh = (safe[step].LowMwh - _store.StoredMwhAt(Limits[step].MinMw)) / _store.Kept;
            var highMwh = (safe[step].HighMwh - _store.StoredMwhAt(Limits[step].MaxMw)) / _store.Kept;
            safe[step - 1] = new EnergyRange(allowed.Nearest(lowMwh), allowed.Nearest(highMwh));
        }

        return safe;
    }
}
