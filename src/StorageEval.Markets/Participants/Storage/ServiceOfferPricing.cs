using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// Makes an asset's offers of reserves and regulation. In each interval it offers what it plans to sell, and what it
/// could back besides. The blocks are added one by one, and each asks the profit from energy, in both markets, that it
/// takes away, and its option value. At the prices that the owner expects, just the planned blocks win.
/// </summary>
internal sealed class ServiceOfferPricing
{
    private const double AnyPrice = double.MinValue;

    /// <summary>
    /// Blocks are set this share of the expected price away from it, so that the auction finds no tie.
    /// </summary>
    private const double TieMargin = 10 * ProRataClearing.TieShare;

    /// <summary>A plan may pass a rating by this share through rounding.</summary>
    private const double RoundingShare = 1e-9;

    private readonly BidRequest _request;
    private readonly MarketView _view;
    private readonly StoragePlan _plan;
    private readonly OptionValues? _optionValues;

    /// <summary>The request as the kernel can solve it, which is near enough to price a block.</summary>
    private readonly BidRequest _forKernel;

    private ServiceOfferPricing(BidRequest request)
    {
        _request = request;
        _view = request.View;
        _plan = DayAheadPlan.PlanFor(request);
        _optionValues = OptionValues.OfServices(request.Asset, _view);
        var solver = request.Strategy.Solvers.Options with { Solver = SolverChoice.Auto };
        _forKernel = request with
        {
            Asset = request.Asset with { MinChargeMw = 0, MinDischargeMw = 0 },
            Strategy = request.Strategy with { Solvers = new PlanSolvers(solver) },
        };
    }

    /// <summary>Null while the owner has no forecast.</summary>
    public static ServiceOffer? OfferFor(BidRequest request) =>
        request.View.Forecast is null ? null : new ServiceOfferPricing(request).Offer();

    private ServiceOffer Offer()
    {
        List<Block> blocks = [];
        for (var service = 0; service < _view.Services.Length; service++)
        {
            for (var step = 0; step < _view.Steps; step++)
                blocks.Add(new Block(service, step, _plan.ServiceMw[service][step], IsPlanned: true));
        }

        // Prices that are known to come true take the planned blocks and no others, so they need no pricing.
        var pricesAreKnown = _request.Strategy.Forecast.Method == ForecastMethod.Perfect && !_view.MovesPrices;
        if (!pricesAreKnown)
            blocks = Priced([.. blocks.Where(CanLose).OrderByDescending(ExpectedPrice)], blocks);

        var byService = _view.Services.Select((_, service) => CurvesOf(blocks, service));
        return new ServiceOffer([.. byService], _plan);
    }

    /// <summary>
    /// Trading must make good what a lost block would have deployed. The power that the block frees is enough for that,
    /// unless nearly all of it is deployed or the asset has a minimum power.
    /// </summary>
    private bool CanLose(Block block)
    {
        var asset = _request.Asset;
        var terms = _view.Services[block.Service];
        if (asset.HasMinimumPower)
            return terms.DeployedUp[block.Step] + terms.DeployedDown[block.Step] == 0;
        return terms.DeployedUp[block.Step] <= asset.ChargeEfficiency * asset.DischargeEfficiency;
    }

    private List<Block> Priced(List<Block> losable, List<Block> planned)
    {
        var heldMw = Array.ConvertAll(_plan.ServiceMw, mw => mw.ToArray());
        foreach (var block in losable)
            heldMw[block.Service][block.Step] = 0;

        var priced = planned.FindAll(block => !CanLose(block));
        var profit = EnergyProfitBeside(heldMw);
        var sureMw = Array.ConvertAll(heldMw, mw => mw.ToArray());
        var profitOfNone = profit;
        Dictionary<(int Service, int Step), double> profitAlone = [];
        foreach (
            var block in losable.SelectMany(SplitAtRating).Concat(FurtherBlocks(losable)).Where(block => block.Mw > 0)
        )
        {
            heldMw[block.Service][block.Step] += block.Mw;
            var profitLeft = EnergyProfitBeside(heldMw);

            // Neighbouring blocks can lock the same stored energy. The first would bear all its cost and lose, and the
            // next would win it for nothing. So a block also asks what it would take away if no other offer won.
            var offer = (block.Service, block.Step);
            var aloneMw = Array.ConvertAll(sureMw, mw => mw.ToArray());
            aloneMw[block.Service][block.Step] = heldMw[block.Service][block.Step];
            var profitBelow = profitAlone.GetValueOrDefault(offer, profitOfNone);
            profitAlone[offer] = EnergyProfitBeside(aloneMw);

            var takenAway = Math.Max(profit - profitLeft, profitBelow - profitAlone[offer]);
            var forgone = Math.Max(0, takenAway) / (block.Mw * _view.StepHours);
            forgone += _optionValues?.At(block.Service, block.Step) ?? 0;

            // A block's cost counts on the one below it in the same offer, so it must not win without that one.
            var below = priced.FindLast(other => other.Service == block.Service && other.Step == block.Step);
            priced.Add(block with { Price = Math.Max(PriceOf(block, forgone), below?.Price ?? AnyPrice) });
            profit = profitLeft;
        }

        return priced;
    }

    /// <summary>More than the rating can be held only by running the other way, which has a cost of its own.</summary>
    private Block[] SplitAtRating(Block block)
    {
        var isUp = _view.Services[block.Service].Up[block.Step] > 0;
        var ratingMw = isUp ? _request.Asset.DischargeMw : _request.Asset.ChargeMw;
        return block.Mw > ratingMw * (1 + RoundingShare)
            ? [block with { Mw = ratingMw }, block with { Mw = block.Mw - ratingMw }]
            : [block];
    }

    /// <summary>
    /// A strategic owner keeps to its plan, since selling more would lower the price of all that it sells.
    /// </summary>
    private List<Block> FurtherBlocks(List<Block> losable)
    {
        var holdsBack = _request.Strategy.Conduct == Conduct.Strategic && _view.MovesPrices;
        if (holdsBack || _request.Asset.HasMinimumPower)
            return [];
        var headroom = new ServiceHeadroom(_request.Asset, _view, _request.Frame.StartMwh, _plan);
        return losable.ConvertAll(block =>
            block with
            {
                Mw = headroom.Take(block.Service, block.Step),
                IsPlanned = false,
            }
        );
    }

    private double PriceOf(Block block, double forgone)
    {
        var expected = ExpectedPrice(block);
        var markUp = expected - _view.MarginalPrices()![EntryOf(block)];
        var margin = TieMargin * (1 + Math.Abs(expected));
        return block.IsPlanned ? Math.Min(forgone + markUp, expected - margin) : Math.Max(forgone, expected + margin);
    }

    private int EntryOf(Block block) => ((1 + block.Service) * _view.Horizon) + block.Step;

    private double ExpectedPrice(Block block) => _view.ClearingPrices()![EntryOf(block)];

    /// <summary>What the asset would go on to earn from energy, if it held these services.</summary>
    private double EnergyProfitBeside(double[][] heldMw)
    {
        var dayAheadPrices = _view.MarginalPrices()!;
        if (_view.TwoMarkets is not { } twoMarkets)
        {
            var alone = DayAheadTradesBeside(heldMw);
            return alone.ProfitOf(alone.BestAt(dayAheadPrices, _forKernel.Strategy.Solvers.Options), dayAheadPrices);
        }

        var trades = new TwoMarketTrades(_forKernel, heldMw);
        double[]? positionMw = null;
        if (_request.Strategy.Planning == PlanningMode.Sequential)
            positionMw = DayAheadTradesBeside(heldMw)
                .BestAt(dayAheadPrices, _forKernel.Strategy.Solvers.Options)
                .TradedMw;
        else if (twoMarkets.OnlyAdds)
            positionMw = trades.PositionNearest(DayAheadTradesBeside(_plan.ServiceMw).NetMw(_plan.TradedMw));

        double[] energyPrices = [.. twoMarkets.MarginalPrices()];
        energyPrices.AsSpan(_view.Horizon..twoMarkets.FirstRealTimeEntry).Clear();
        return trades.BestAt(energyPrices, positionMw).Sales.ProfitAt(energyPrices, _view.StepHours);
    }

    private TradesBesideServices DayAheadTradesBeside(double[][] heldMw) =>
        new(_forKernel.Asset, _view, _forKernel.Frame, heldMw);

    private StepCurves CurvesOf(List<Block> blocks, int service)
    {
        var offered = blocks.Where(block => block.Service == service && block.Mw > 0).ToLookup(block => block.Step);
        List<BidStep> steps = [];
        var ends = new int[_view.Steps];
        for (var step = 0; step < ends.Length; step++)
        {
            foreach (var block in offered[step])
                steps.Add(new BidStep(block.Price, block.Mw));
            ends[step] = steps.Count;
        }

        return new StepCurves([.. steps], ends);
    }

    private sealed record Block(int Service, int Step, double Mw, bool IsPlanned, double Price = AnyPrice);
}
