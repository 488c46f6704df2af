using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>A plan as it goes into a day-ahead bid: services are offered as planned, and energy is bid around them.</summary>
/// <param name="Plan">Over the owner's whole horizon.</param>
/// <param name="Steps">How many steps of it are bid for.</param>
/// <param name="ServiceMw">Each service offered, in those steps.</param>
/// <param name="DeployedMw">The net power that the services deploy; empty if none is offered.</param>
/// <param name="EnergyFrame">The room that is left for trading energy.</param>
internal readonly record struct DayAheadPlan(
    StoragePlan Plan,
    int Steps,
    double[][] ServiceMw,
    double[] DeployedMw,
    PlanFrame EnergyFrame
)
{
    public static DayAheadPlan Of(BidRequest request)
    {
        var (asset, _, view, frame, _) = request;
        var plan = PlanFor(request);
        if (plan.ServiceMw.Length == 0)
            return new DayAheadPlan(
                plan,
                view.Steps,
                [],
                [],
                request.BuyBackPrices is null ? frame : request.ForPosition().Frame
            );

        var serviceMw = FirstSteps(plan.ServiceMw, view.Steps);
        var room = new TradingRoom(asset, frame.StartMwh, view.AllTerms(), serviceMw, view.Steps, view.StepHours);
        var endMwh = plan.SocMwh[view.Steps - 1] - room.DeployedMwh;
        return new DayAheadPlan(
            plan,
            view.Steps,
            serviceMw,
            room.DeployedMw,
            new PlanFrame(frame.StartMwh, endMwh, room.Limits)
        );
    }

    public SelfSchedule AsSelfSchedule() => new(Vectors.Plus(Plan.TradedMw[..Steps], DeployedMw), ServiceMw);

    /// <summary>Services that are sold stay as they are, to the last digit.</summary>
    public static StoragePlan PlanFor(BidRequest request)
    {
        if (request.Sold?.KeptPlan is { } kept)
            return kept;
        var plan = request.View.TwoMarkets is null
            ? StoragePlanner.For(request).Plan()
            : new TwoMarketPlanner(request).Plan();
        return request.Sold is { } sold ? plan with { ServiceMw = sold.HeldMw } : plan;
    }

    private static double[][] FirstSteps(double[][] serviceMw, int steps) =>
        Array.ConvertAll(serviceMw, mw => mw[..steps]);
}
