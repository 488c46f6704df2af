using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid.Storage;

/// <summary>
/// Follows an auction that awarded stores more than they can deliver. It commits the further units that are needed,
/// counting only energy that the stores hold.
/// </summary>
internal static class ReliabilityCommitment
{
    /// <summary>The grid's schedule, and what each store delivers in it, in the order of the offers.</summary>
    public static (ClearedWindow Cleared, StoreSchedule[] Delivered) Run(
        ClearedWindow auction,
        PlacedOffer[] offers,
        StoreSchedule[] awards
    )
    {
        var price = auction.Window.BeyondAnyOffer();
        var stores = offers.Zip(awards, (placed, award) => HeldToAward(placed, award, price));
        var lookahead = auction.Window.Storage.Stores.Where(store => store.IsAdvisory);
        var window = auction.Window with
        {
            Storage = new StorageBids([], [.. stores, .. lookahead]),
            Incumbent = auction.Commitment.IsOn,
        };

        var isOn = auction.Commitment.IsOn;
        var adding = window with
        {
            StatusOf = (unit, step) => step < window.Count && isOn[unit][step] ? UnitStatus.On : UnitStatus.Undecided,
        };
        var cleared = StorageClearing.Clear(adding);

        // Units that were committed to charge a store which turns out to be full are let go.
        if (Surplus(cleared) > Surplus(auction))
            cleared = StorageClearing.Clear(window);

        var delivered = offers.Select(
            (placed, index) =>
            {
                var schedule = cleared.Dispatched.Awards.Stores[index];
                var course = new StoreCourse(placed.Offer.Asset, placed.Offer.Frame.StartMwh, window.StepHours);
                return new StoreSchedule(
                    course.Follow(schedule.NetMw),
                    awards[index].ServiceMw.Length == 0 ? [] : schedule.ReserveMw
                );
            }
        );
        return (cleared, [.. delivered]);
    }

    private static double Surplus(ClearedWindow cleared) =>
        cleared.Dispatched.Intervals.Sum(interval => interval.SurplusMw.Sum());

    /// <summary>A store that delivers all it can of its award, and nothing beyond it.</summary>
    private static GridStore HeldToAward(PlacedOffer placed, StoreSchedule award, double price)
    {
        var asset = placed.Offer.Asset;

        // One that leaks below its floor must be able to charge in any step.
        var mustHoldFloor = asset is { SelfDischargePerHour: > 0, MinMwh: > 0 };
        var limits = Array.ConvertAll(award.NetMw, mw => new StepLimits(
            mustHoldFloor ? -asset.ChargeMw : Math.Min(mw, 0),
            Math.Max(mw, 0),
            asset.MinMwh,
            asset.MaxMwh
        ));
        var frame = new PlanFrame(placed.Offer.Frame.StartMwh, null, limits);
        return new GridStore(placed.Bus, asset, frame, award.NetMw.Length, SellsReserves: award.ServiceMw.Length > 0)
        {
            PreferredMw = award.NetMw,
            DeviationPrice = price + asset.WearCostPerMwh,
            MostReserveMw = award.ServiceMw,
        };
    }
}
