using StorageEval.Core.Assets;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>What a store's service awards together ask of it in one step.</summary>
/// <param name="UpMw">Upward power held free.</param>
/// <param name="DownMw">Downward power held free.</param>
/// <param name="UpMwh">Energy that it must be able to deliver.</param>
/// <param name="DownMwh">Energy that it must be able to take in.</param>
/// <param name="OutMw">Mean power deployed.</param>
/// <param name="InMw">Mean power taken in.</param>
internal readonly record struct ServiceObligation(
    double UpMw,
    double DownMw,
    double UpMwh,
    double DownMwh,
    double OutMw,
    double InMw
)
{
    public double NetMw => OutMw - InMw;

    public static ServiceObligation Of(ServiceTerms[] terms, double[][] awardMw, int step)
    {
        ServiceObligation sum = default;
        for (var service = 0; service < terms.Length; service++)
        {
            var term = terms[service];
            var mw = awardMw[service][step];
            sum = new ServiceObligation(
                sum.UpMw + (term.Up[step] * mw),
                sum.DownMw + (term.Down[step] * mw),
                sum.UpMwh + (term.Up[step] * mw * term.SustainHours),
                sum.DownMwh + (term.Down[step] * mw * term.SustainHours),
                sum.OutMw + (term.DeployedUp[step] * mw),
                sum.InMw + (term.DeployedDown[step] * mw)
            );
        }

        return sum;
    }

    /// <summary>What the deployed energy adds to the store.</summary>
    public double StoredMwh(StorageAsset asset, double hours) =>
        asset.StoredMwhAt(OutMw, hours) + asset.StoredMwhAt(-InMw, hours);
}
