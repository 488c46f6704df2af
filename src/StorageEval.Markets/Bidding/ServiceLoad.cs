using StorageEval.Core.Assets;

namespace StorageEval.Markets.Bidding;

/// <summary>What a store's service awards together ask of it in one step.</summary>
/// <param name="UpMw">Upward power held free.</param>
/// <param name="DownMw">Downward power held free.</param>
/// <param name="UpMwh">Energy that it must be able to deliver.</param>
/// <param name="DownMwh">Energy that it must be able to take in.</param>
/// <param name="OutMw">Mean power deployed.</param>
/// <param name="InMw">Mean power taken in.</param>
internal readonly record struct ServiceLoad(
    double UpMw,
    double DownMw,
    double UpMwh,
    double DownMwh,
    double OutMw,
    double InMw
)
{
    public double NetMw => OutMw - InMw;

    public static ServiceLoad Of(ServiceTerms[] terms, double[][] awardMw, int step)
    {
        double upMw = 0,
            downMw = 0,
            upMwh = 0,
            downMwh = 0,
            outMw = 0,
            inMw = 0;
        for (var service = 0; service < terms.Length; service++)
        {
            var (term, mw) = (terms[service], awardMw[service][step]);
            upMw += term.Up[step] * mw;
            downMw += term.Down[step] * mw;
            upMwh += term.Up[step] * mw * term.SustainHours;
            downMwh += term.Down[step] * mw * term.SustainHours;
            outMw += term.DeployedUp[step] * mw;
            inMw += term.DeployedDown[step] * mw;
        }

        return new(upMw, downMw, upMwh, downMwh, outMw, inMw);
    }

    /// <summary>What the deployed energy adds to the store.</summary>
    public double StoredMwh(StorageAsset asset, double hours) =>
        asset.StoredMwhAt(OutMw, hours) + asset.StoredMwhAt(-InMw, hours);
}
