using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>
/// The room left for trading energy once services are sold. Stored energy here leaves out what deployment has added
/// since the start, which makes what is left a plain arbitrage problem.
/// </summary>
internal sealed class Corridor
{
    private readonly StorageAsset _asset;
    private readonly StoreStep _store;
    private readonly double _startMwh;

    /// <summary>Over <paramref name="steps"/> steps, of which <paramref name="stepsPerAward"/> make one step of the awards.</summary>
    public Corridor(
        StorageAsset asset,
        double startMwh,
        ServiceTerms[] terms,
        double[][] awardMw,
        int steps,
        double stepHours,
        int stepsPerAward = 1
    )
    {
        (_asset, _store, _startMwh) = (asset, new StoreStep(asset, stepHours), startMwh);
        (Limits, DeployedMw) = (new StepLimits[steps], new double[steps]);
        var reach = new EnergyRange(startMwh, startMwh);
        for (var step = 0; step < steps; step++)
        {
            var (load, next) = (
                ServiceLoad.Of(terms, awardMw, step / stepsPerAward),
                ServiceLoad.Of(terms, awardMw, Math.Min(step + 1, steps - 1) / stepsPerAward)
            );
            DeployedMw[step] = load.NetMw;
            DeployedMwh = (_store.Kept * DeployedMwh) + load.StoredMwh(asset, stepHours);
            var minMw = Math.Min(load.DownMw - asset.ChargeMw, asset.DischargeMw - load.UpMw);
            var maxMw = asset.DischargeMw - load.UpMw;
            reach = new(
                (_store.Kept * reach.LowMwh) + _store.StoredMwhAt(maxMw),
                (_store.Kept * reach.HighMwh) + _store.StoredMwhAt(minMw)
            );

            // Rounding, and self-discharge on finer steps than were planned, can put a limit just out of reach.
            var lowMwh = Math.Min(
                asset.MinMwh + (Math.Max(load.UpMwh, next.UpMwh) / asset.DischargeEfficiency) - DeployedMwh,
                reach.HighMwh
            );
            var highMwh = Math.Max(
                asset.MaxMwh - (Math.Max(load.DownMwh, next.DownMwh) * asset.ChargeEfficiency) - DeployedMwh,
                Math.Max(reach.LowMwh, lowMwh)
            );
            Limits[step] = new(minMw, maxMw, lowMwh, highMwh);
            reach = new(Math.Max(reach.LowMwh, lowMwh), Math.Min(reach.HighMwh, highMwh));
        }

        EndReach = reach;
    }

    public StepLimits[] Limits { get; }

    /// <summary>The net power that services deploy in each step.</summary>
    public double[] DeployedMw { get; }

    /// <summary>What they have added to the store by the end.</summary>
    public double DeployedMwh { get; }

    /// <summary>The states that the last step can close in.</summary>
    public EnergyRange EndReach { get; }

    /// <summary>The trades nearest to <paramref name="wantedMw"/> that stay inside, step by step, and the state that they end in.</summary>
    public (double[] TradedMw, double EndMwh) Follow(double[] wantedMw)
    {
        var safe = new EnergyRange[Limits.Length];
        safe[^1] = Limits[^1].Range();
        for (var step = Limits.Length - 1; step > 0; step--)
        {
            var allowed = Limits[step - 1].Range();
            safe[step - 1] = new(
                allowed.Nearest((safe[step].LowMwh - _store.StoredMwhAt(Limits[step].MinMw)) / _store.Kept),
                allowed.Nearest((safe[step].HighMwh - _store.StoredMwhAt(Limits[step].MaxMw)) / _store.Kept)
            );
        }

        var (tradedMw, socMwh) = (new double[wantedMw.Length], _startMwh);
        for (var step = 0; step < tradedMw.Length; step++)
        {
            var idleMwh = _store.Kept * socMwh;
            var wantedMwh = idleMwh + _store.StoredMwhAt(wantedMw[step]);
            var isSafe = Math.Abs(safe[step].Nearest(wantedMwh) - wantedMwh) <= 1e-10 * _asset.EnergyMwh;
            tradedMw[step] = isSafe
                ? wantedMw[step]
                : _store.NetMwToStore(safe[step].Nearest(wantedMwh) - idleMwh, Limits[step]);
            socMwh = Limits[step].Range().Nearest(idleMwh + _store.StoredMwhAt(tradedMw[step]));
        }

        return (tradedMw, socMwh);
    }

    /// <summary>Narrows the limits so that no trade in <paramref name="tradedMw"/> can be taken back.</summary>
    public void KeepAtLeast(double[] tradedMw)
    {
        for (var step = 0; step < Limits.Length; step++)
        {
            var (limits, mw) = (Limits[step], StoreStep.Clamp(tradedMw[step], Limits[step].MinMw, Limits[step].MaxMw));
            Limits[step] =
                mw > 0 ? limits with { MinMw = mw }
                : mw < 0 ? limits with { MaxMw = mw }
                : limits;
        }
    }
}
