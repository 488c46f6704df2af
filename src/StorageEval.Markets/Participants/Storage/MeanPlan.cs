using StorageEval.Core.Assets;
using StorageEval.Core.Numerics;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// The weighted mean of several plans of one asset. It averages stored energy, not power, so that one plan's charging
/// never overlaps another's discharging.
/// </summary>
internal sealed class MeanPlan(StorageAsset asset, MarketView view, PlanFrame frame, double[][] capacityMw)
{
    /// <summary>The share of a rating by which rounding may exceed it.</summary>
    private const double RoundingShare = 1e-9;

    private readonly double[] _storedMwh = new double[view.Horizon];
    private readonly StoragePlan _mean = new(
        new double[view.Horizon],
        new double[view.Horizon],
        [.. view.Services.Select(_ => new double[view.Horizon]), .. capacityMw]
    );

    public void Add(StoragePlan part, double weight)
    {
        var services = view.Services.Length;
        var hours = view.StepHours;
        for (var step = 0; step < _storedMwh.Length; step++)
        {
            _mean.SocMwh[step] += weight * part.SocMwh[step];
            _storedMwh[step] += weight * asset.StoredMwhAt(part.TradedMw[step], hours);
            for (var service = 0; service < services; service++)
                _mean.ServiceMw[service][step] += weight * part.ServiceMw[service][step];
        }
    }

    public StoragePlan Finish()
    {
        for (var step = 0; step < _storedMwh.Length; step++)
        {
            _mean.TradedMw[step] = asset.NetMwToStore(_storedMwh[step], view.StepHours);
            if (view.Services.Length > 0)
                FitServices(step);
        }

        return _mean;
    }

    /// <summary>
    /// Netting charge against discharge takes some upward room. Services give it up, and trading makes good the energy
    /// that they would have deployed.
    /// </summary>
    private void FitServices(int step)
    {
        var obligation = ServiceObligation.Of(view.Services, _mean.ServiceMw, step);
        var maxMw = frame.Limits.Length > 0 ? frame.Limits[step].MaxMw : asset.DischargeMw;
        if (Fits(1))
            return;

        var keptShare = Bisection.LastWhere(Fits);
        _mean.TradedMw[step] = TradedMw(keptShare);
        for (var service = 0; service < view.Services.Length; service++)
            _mean.ServiceMw[service][step] *= keptShare;

        double TradedMw(double share)
        {
            var madeGoodMwh = (1 - share) * obligation.StoredMwh(asset, view.StepHours);
            return asset.NetMwToStore(_storedMwh[step] + madeGoodMwh, view.StepHours);
        }

        bool Fits(double share)
        {
            var fitsUpward = TradedMw(share) + (share * obligation.UpMw) <= maxMw + (RoundingShare * asset.DischargeMw);
            var fitsDownward = (share * obligation.DownMw) - TradedMw(share) <= asset.ChargeMw * (1 + RoundingShare);
            return fitsUpward && fitsDownward;
        }
    }
}
