using StorageEval.Core.Assets;
using StorageEval.Core.Numerics;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>Fits an asset's day-ahead bid to its store, for an auction on a price history.</summary>
/// <param name="asset">The store.</param>
/// <param name="startMwh">The state that it is expected to start the day in.</param>
/// <param name="view">What it bid on.</param>
internal readonly struct BidAdmission(StorageAsset asset, double startMwh, MarketView view)
{
    /// <summary>Finds the share of services that can be held to one part in a billion.</summary>
    private const int Halvings = 30;

    /// <summary>
    /// Plans on day-ahead steps count no self-discharge on energy bought within a step. On finer steps, a store that
    /// has sold all its spare power cannot make that good, so it gives up just enough of its services.
    /// </summary>
    public DayAheadBid WithServicesItCanHold(DayAheadBid bid, int deliverySteps)
    {
        var stepsPerAward = deliverySteps / view.Steps;
        if (bid.ServiceMw.Length == 0 || asset.SelfDischargePerHour == 0 || stepsPerAward == 1)
            return bid;

        var admission = this;
        bool CanHold(double share) => admission.RoomBeside(Scaled(bid.ServiceMw, share), stepsPerAward).BacksAllAwards;
        if (CanHold(1))
            return bid;

        var heldShare = Bisection.Narrow(CanHold, new Bracket(Passing: 0, Failing: 1), Halvings).Passing;
        var deployedMw = RoomBeside(bid.ServiceMw).DeployedMw;
        return bid with
        {
            FirmMw = Vectors.Plus(bid.FirmMw, deployedMw, heldShare - 1),
            ServiceMw = Scaled(bid.ServiceMw, heldShare),
        };
    }

    /// <summary>Hands curves to the operator with their store, within the room that its services leave.</summary>
    public StoreBid OnEnergyBalance(CurveBid bid, SolverOptions solver)
    {
        var room = RoomBeside(bid.ServiceMw);
        var limits = room.Limits.Zip(room.SafeRanges(), (step, safe) =>
            step with
            {
                MinMwh = safe.LowMwh,
                MaxMwh = safe.HighMwh,
            }
        );
        var frame = new PlanFrame(startMwh, EndMwh: null, [.. limits]);
        var trades = new CurveBid(Vectors.Plus(bid.FirmMw, room.DeployedMw, -1), [], bid.Curves);
        return new StoreBid(room.DeployedMw, bid.ServiceMw, new QuantityOffer(asset, frame, solver, trades));
    }

    private static double[][] Scaled(double[][] serviceMw, double share) =>
        Array.ConvertAll(serviceMw, row => Array.ConvertAll(row, mw => share * mw));

    private TradingRoom RoomBeside(double[][] serviceMw, int stepsPerAward = 1) =>
        new(
            asset,
            startMwh,
            view.AllTerms(),
            serviceMw,
            view.Steps * stepsPerAward,
            view.StepHours / stepsPerAward,
            stepsPerAward
        );
}
