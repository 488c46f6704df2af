using StorageEval.Core.Assets;
using StorageEval.Markets.Clearing;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>One asset: its state of charge, its ledger and its bids.</summary>
internal sealed class AssetBidder(AssetAssignment assignment)
{
    private const int CapacityBlocks = 4;

    [ThreadStatic]
    private static List<BidStep>? _steps;

    private readonly StorageAsset _asset = assignment.Asset;
    private readonly Strategy _strategy = assignment.Strategy;

    // A policy is out of use by the time that the asset is asked for its next bid.
    private readonly ValueTable _values = new();
    private AssetState _state = assignment.State;

    /// <summary>Whether a bid may take long enough to hold up other actors.</summary>
    public static bool SolvesSlowly(StorageAsset asset, Strategy strategy) =>
        !ArbitrageSolvers.UsesKernel(asset, strategy.Solver)
        || strategy.Forecast.Method == ForecastMethod.Stochastic
        || strategy.CustomDayAhead is not null;

    public bool SolvesSlowly(Outlook outlook) => outlook.Services.Length > 0 || SolvesSlowly(_asset, _strategy);

    /// <summary>Equal blocks, each priced at the profit that holding it would give up, per MW and hour.</summary>
    public BidStep[] OfferCapacity(CapacityCall call)
    {
        var blockMw = call.Days.Min(day => Planner.MostCapacityMw(_asset, day, _asset.InitialMwh)) / CapacityBlocks;
        if (blockMw <= 0 || call.Days[0].Forecast is null)
            return [];
        var hours = call.Days.Sum(day => day.Horizon * day.StepHours);
        double[] profits =
        [
            .. Enumerable
                .Range(0, CapacityBlocks + 1)
                .Select(blocks => call.Days.Sum(day => ProfitHolding(blocks * blockMw, day))),
        ];
        var offer = new BidStep[CapacityBlocks];
        for (var block = 0; block < offer.Length; block++)
            offer[block] = new(
                Math.Max(
                    block == 0 ? 0 : offer[block - 1].Price,
                    (profits[block] - profits[block + 1]) / (blockMw * hours)
                ),
                blockMw
            );
        return offer;
    }

    public AssetBid BidDayAhead(BidRequest request)
    {
        var (outlook, frame, _) = request;
        if (_strategy.CustomDayAhead is { } custom)
            return custom.BidDayAhead(_asset, frame.StartMwh, outlook);
        var steps = outlook.Steps;
        var plan = new Planner(_asset, _strategy.Solver, request).Make();
        var offersServices =
            plan.ServiceMw.Length > 0 && !(outlook.OperatorChoosesServices && _strategy.Bids == BidForm.Operator);
        var serviceMw = Array.ConvertAll(plan.ServiceMw, mw => offersServices ? mw[..steps] : new double[steps]);
        var deployedMw = Array.Empty<double>();
        if (offersServices)
        {
            // Services are sold as planned, and energy is bid around them.
            var corridor = new Corridor(
                _asset,
                frame.StartMwh,
                outlook.AllTerms(),
                serviceMw,
                steps,
                outlook.StepHours
            );
            (frame, deployedMw) = (
                new PlanFrame(frame.StartMwh, plan.SocMwh[steps - 1] - corridor.DeployedMwh, corridor.Limits),
                corridor.DeployedMw
            );
        }

        if (_strategy.Bids == BidForm.Operator)
        {
            // The operator sees one day, so the asset's own plan says where a longer horizon wants that day to end.
            var looksFurther = outlook.Horizon > steps && !offersServices && outlook.Forecast is not null;
            return new AssetBid(
                Vectors.Plus(new double[steps], deployedMw),
                serviceMw,
                Store: looksFurther ? new(frame.StartMwh, plan.SocMwh[steps - 1], []) : frame
            );
        }

        if (_strategy.Bids == BidForm.Schedule || outlook.Forecast is null)
            return new AssetBid(Vectors.Plus(plan.TradedMw[..steps], deployedMw), serviceMw);
        var (baseMw, curves) = CurvesAlong(plan.TradedMw, outlook, frame);
        return new AssetBid(serviceMw.Length > 0 ? Vectors.Plus(baseMw, deployedMw) : baseMw, serviceMw, curves);
    }

    /// <summary>The day-ahead position is sunk, so it bears on the best choice only through the frame's limits.</summary>
    public BidPolicy BidRealTime(BidRequest request)
    {
        var (outlook, frame, _) = request;
        if (_strategy.CustomRealTime is not null)
            return new BidPolicy(null, null, null);
        var plan =
            outlook.Forecast is null || outlook.Equilibrium is not null
                ? new Planner(_asset, _strategy.Solver, request).Make()
                : default;
        if (outlook.MarginalPrices() is not { } prices)
            return new BidPolicy(null, plan.TradedMw, plan.SocMwh);
        var problem = frame.At(_asset, outlook.StepHours, prices);
        var values = outlook.Chain is { } chain
            ? StochasticRecursion.Solve(problem, chain, outlook.Steps, _values)
            : ArbitrageSolvers.Values(problem, _strategy.Solver, outlook.Steps, _values);
        return new BidPolicy(values, plan.TradedMw, plan.SocMwh);
    }

    public Statement Settle(Delivery delivery)
    {
        var (dispatch, earned) = Settlement.Of(_asset, _state.SocMwh, delivery);
        _state = new AssetState(
            dispatch.SocMwh[^1],
            delivery.ExpectedSocMwh ?? dispatch.SocMwh[^1],
            delivery.CapacityMw,
            _state.Ledger.Plus(earned)
        );
        return new Statement(dispatch, earned, _state);
    }

    private double ProfitHolding(double capacityMw, Outlook day)
    {
        var planner = new Planner(
            _asset,
            _strategy.Solver,
            new BidRequest(day, new PlanFrame(_asset.InitialMwh, _asset.InitialMwh, []), capacityMw)
        );
        var (soldMw, cost) = planner.ReplyTo(null);
        return (day.StepHours * Vectors.Dot(soldMw, day.Forecast)) - cost;
    }

    /// <summary>Each interval's curve is the best response to its price, from the state that the plan would have reached.</summary>
    private (double[] BaseMw, StepCurves Curves) CurvesAlong(double[] planMw, Outlook outlook, PlanFrame frame)
    {
        var (hours, marginal) = (outlook.StepHours, outlook.MarginalPrices()!);
        var prices = frame.Limits.Length > 0 ? marginal[..frame.Limits.Length] : marginal;
        var values = ArbitrageSolvers.Values(frame.At(_asset, hours, prices), _strategy.Solver, outlook.Steps, _values);
        var policy = ArbitrageSolvers.Policy(_asset, _strategy.Solver, hours, prices, frame, values);
        var (baseMw, ends, store, socMwh) = (
            new double[outlook.Steps],
            new int[outlook.Steps],
            new StoreStep(_asset, hours),
            frame.StartMwh
        );
        var steps = _steps ??= [];
        steps.Clear();
        for (var interval = 0; interval < baseMw.Length; interval++)
        {
            var first = steps.Count;
            baseMw[interval] = policy.Offer(interval, socMwh, PriceBand.Any, steps);
            Offers.Price(steps, first, planMw[interval] - baseMw[interval], outlook, interval);
            (ends[interval], socMwh) = (steps.Count, (store.Kept * socMwh) + store.StoredMwhAt(planMw[interval]));
        }

        return (baseMw, new StepCurves([.. steps], ends));
    }
}
