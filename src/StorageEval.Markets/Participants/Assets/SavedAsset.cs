using StorageEval.Core.Assets;
using StorageEval.Markets.Checkpoints;

namespace StorageEval.Markets.Participants.Assets;

/// <summary>An asset between two days.</summary>
/// <param name="Opening">How it opens the next.</param>
/// <param name="Earned">Since the run began.</param>
/// <param name="Bidder">What its bidder remembers.</param>
internal readonly record struct SavedAsset(OpeningState Opening, Earnings Earned, SavedValues Bidder)
{
    public static SavedAsset Initial(StorageAsset asset) =>
        new(new OpeningState(asset.InitialMwh, asset.InitialMwh, 0), default, SavedValues.None);
}

/// <summary>How an asset opens a day.</summary>
/// <param name="SocMwh">What it holds.</param>
/// <param name="ExpectedSocMwh">What it expected to hold, when the day's auction closed.</param>
/// <param name="CapacityMw">The capacity that it has sold for the month.</param>
internal readonly record struct OpeningState(double SocMwh, double ExpectedSocMwh, double CapacityMw);
