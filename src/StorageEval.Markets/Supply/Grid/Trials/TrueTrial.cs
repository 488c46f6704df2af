using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Storage;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>
/// The last round of a trial on the true conditions. Where the owners then bid what it gave them, the auction has the
/// trial's choices or fewer, at the same costs. So the trial's commitment is within its gap for the auction too.
/// Keeping it spares a second search, and the owners get the prices that they planned on.
/// </summary>
/// <param name="round">The offers, and how they cleared.</param>
/// <param name="steps">How many steps the offers were for.</param>
internal sealed class TrueTrial(TrialRound round, int steps)
{
    /// <summary>Two schedules this close, as a share of the store's power, differ only by rounding.</summary>
    private const double SameScheduleShare = 1e-9;

    public Commitment Commitment => round.Cleared.Commitment;

    /// <summary>The auction, dispatched on the trial's commitment. Null if it needs a search of its own.</summary>
    /// <param name="auction">With the offers in it.</param>
    /// <param name="offers">The whole fleet's.</param>
    /// <param name="offeredSteps">How many steps they are for.</param>
    public ClearedWindow? TryRepeat(Window auction, PlacedOffer[] offers, int offeredSteps)
    {
        var coversSameSteps = offeredSteps == steps && auction.Count == round.Cleared.Window.Count;
        var allowedGap = CommitmentSearch.AllowedGap(auction.Rules, Commitment.Gap.ProductionCost);
        var needsDirections = auction.Storage.Stores.Any(store => store.HasBinaries);
        if (!coversSameSteps || needsDirections || Commitment.Gap.Amount > allowedGap || !AreAsTried(offers))
            return null;

        var dispatched = WindowClearing.TryDispatch(auction, Commitment);
        return dispatched is { RanBothWays: [] } ? new ClearedWindow(auction, Commitment, dispatched) : null;
    }

    private bool AreAsTried(PlacedOffer[] offers)
    {
        var indexOfAsset = round.Offers.Index().ToDictionary(one => one.Item.Offer.Asset.Name, one => one.Index);
        return offers.Length == indexOfAsset.Count
            && offers.All(placed => IsAsTried(placed.Offer, indexOfAsset[placed.Offer.Asset.Name]));
    }

    private bool IsAsTried(StoreOffer offer, int index)
    {
        var tried = round.Offers[index].Offer;
        var hasSameEnds = offer.Frame.StartMwh == tried.Frame.StartMwh && offer.Frame.EndMwh == tried.Frame.EndMwh;
        if (!hasSameEnds)
            return false;

        return (offer, tried) switch
        {
            (CostOffer costs, CostOffer triedCosts) => costs.EnergyValues.Length == 0
                && costs.Frame.EndValue == triedCosts.Frame.EndValue
                && costs.PriceBonus.SequenceEqual(triedCosts.PriceBonus),
            (QuantityOffer { Bid: SelfSchedule bid }, QuantityOffer { Bid: var triedBid }) => IsSame(
                bid,
                new StoreSchedule(triedBid.FirmMw, triedBid.ServiceMw)
            ),

            // A bonus for reserves would be a cost in the trial that the auction does not see.
            (QuantityOffer { Bid: SelfSchedule bid }, CostOffer triedCosts) => triedCosts.PriceBonus.Length <= steps
                && IsSame(bid, round.Schedules[index]),
            _ => false,
        };

        bool IsSame(SelfSchedule bid, StoreSchedule schedule)
        {
            var toleranceMw = SameScheduleShare * (offer.Asset.ChargeMw + offer.Asset.DischargeMw);
            var bidMw = bid.ServiceMw.Prepend(bid.FirmMw).SelectMany(mw => mw.Take(steps));
            var scheduledMw = schedule.ServiceMw.Prepend(schedule.NetMw).SelectMany(mw => mw.Take(steps));
            return bidMw.Zip(scheduledMw).All(pair => Math.Abs(pair.First - pair.Second) <= toleranceMw);
        }
    }
}
