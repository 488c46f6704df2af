using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Follows a store's state of charge from step to step, giving up what it cannot do.</summary>
internal sealed class StoreCourse(StorageAsset asset, double startMwh, double stepHours)
{
    /// <summary>Power that differs by less than this share of a store's rating differs by the solver's tolerance.</summary>
    private const double SamePowerShare = 1e-7;

    private readonly StoreStep _store = new(asset, stepHours);

    public double SocMwh { get; private set; } = startMwh;

    /// <summary>Runs one step as near to a net power as the limits allow, and returns the power run at.</summary>
    public double Run(double wantedMw, in StepLimits limits)
    {
        var idleMwh = _store.Kept * SocMwh;
        var netMw = StoreStep.Clamp(wantedMw, limits.MinMw, limits.MaxMw);
        var wantedMwh = idleMwh + _store.StoredMwhAt(netMw);
        SocMwh = limits.Range().Nearest(wantedMwh);
        var fits = Math.Abs(SocMwh - wantedMwh) <= _store.DustMwh;
        return fits ? netMw : _store.NetMwToStore(SocMwh - idleMwh, limits);
    }

    public double Run(double wantedMw) => Run(wantedMw, StepLimits.Of(asset));

    public double[] Follow(double[] wantedMw) => Array.ConvertAll(wantedMw, Run);

    /// <summary>The stored energy at the close of each step.</summary>
    public double[] Levels(double[] wantedMw) => Array.ConvertAll(wantedMw, mw =>
        {
            Run(mw);
            return SocMwh;
        });

    /// <summary>Whether the store can deliver an award in full, and hold its reserves beside it.</summary>
    public bool CanKeep(StoreSchedule award, ServiceTerms[] services)
    {
        var slackMw = SamePowerShare * (asset.ChargeMw + asset.DischargeMw);
        var slackMwh = SamePowerShare * asset.EnergyMwh;
        foreach (var (step, mw) in award.NetMw.Index())
        {
            var openingMwh = SocMwh;
            var minimumMw = mw < 0 ? asset.MinChargeMw : asset.MinDischargeMw;
            var isBelowMinimum = Math.Abs(mw) > slackMw && Math.Abs(mw) < minimumMw - slackMw;
            if (Math.Abs(Run(mw) - mw) > slackMw || isBelowMinimum)
                return false;

            var held = ServiceObligation.Of(services, award.ServiceMw, step);
            var hasPower =
                mw + held.UpMw <= asset.DischargeMw + slackMw && held.DownMw - mw <= asset.ChargeMw + slackMw;
            var hasEnergy =
                Math.Min(openingMwh, SocMwh) - (held.UpMwh / asset.DischargeEfficiency) >= asset.MinMwh - slackMwh;
            var hasRoom =
                Math.Max(openingMwh, SocMwh) + (held.DownMwh * asset.ChargeEfficiency) <= asset.MaxMwh + slackMwh;
            if (!hasPower || !hasEnergy || !hasRoom)
                return false;
        }

        return true;
    }
}
