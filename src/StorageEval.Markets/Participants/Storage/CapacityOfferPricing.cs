using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// Makes an asset's capacity offer: blocks that each ask, per MW and hour, the profit that holding them would forgo
/// over every day of the month. It starts from equal blocks, and splits those in which the cost bends by crossing the
/// tangents at their ends. Each point takes a plan for each day, so it does so only where the auction can clear.
/// </summary>
internal sealed class CapacityOfferPricing
{
    private const int EqualBlocks = 4;
    private const int MostSplits = 12;

    /// <summary>Room for the models of one day, on steps as fine as a minute.</summary>
    private const int MostStepsKept = 5000;

    /// <summary>Where the price is known, every split closes in on the one point at which the offer clears.</summary>
    private const int MostSplitsAtKnownPrice = 24;

    /// <summary>A slope is measured over this share of the largest offer: far above rounding, and no more.</summary>
    private const double SlopeSpanShare = 1e-6;

    /// <summary>A stretch is straight if it can stray by no more than this share of the money at stake.</summary>
    private const double StraightShare = 1e-8;

    private readonly CapacityRequest _request;
    private readonly double _mostMw;
    private readonly double _hours;
    private readonly double _profitPerHour;

    /// <summary>Per MW and hour of the month.</summary>
    private readonly double _optionValue;

    private CapacityOfferPricing(CapacityRequest request, double mostMw)
    {
        _request = request;
        _mostMw = mostMw;
        _hours = request.Month.Days.Sum(day => day.Horizon * day.StepHours);
        _profitPerHour = ProfitPerHourHolding(0);

        _optionValue =
            request.Month.Days.Sum(day => day.StepHours * OptionValues.Of(day.Capacity!, request.Asset, day).Sum())
            / _hours;
    }

    private PriceBand Prices => _request.Month.Prices;

    public static BidStep[] OfferFor(CapacityRequest request)
    {
        var asset = request.Asset;
        var backedMw = request.Month.Days.Min(day => StoragePlanner.MostCapacityMw(asset, day, asset.InitialMwh));
        var mostMw = Math.Min(backedMw, request.Month.MostMw);
        if (mostMw <= 0 || request.Month.Days[0].Forecast is null)
            return [];

        // Solvers of its own show how good these plans are, whatever other assets solve meanwhile.
        var shared = request.Strategy.Solvers;
        using var own = new PlanSolvers(shared.BranchLimited, MostStepsKept);
        var withOwn = request with { Strategy = request.Strategy with { Solvers = own } };
        var blocks = BlocksAlong(new CapacityOfferPricing(withOwn, mostMw).Corners());
        shared.NoteGap(own.LargestGap);
        return blocks;
    }

    /// <summary>
    /// Blocks must rise in price, so one that is no dearer than the block before it is merged with that.
    /// </summary>
    private static BidStep[] BlocksAlong(List<Point> corners)
    {
        List<Point> hull = [];
        foreach (var corner in corners)
        {
            while (hull.Count >= 2 && MeanSlope(hull[^2], hull[^1]) >= MeanSlope(hull[^1], corner))
                hull.RemoveAt(hull.Count - 1);
            hull.Add(corner);
        }

        return
        [
            .. hull.Zip(hull.Skip(1), (from, to) => new BidStep(Math.Max(0, MeanSlope(from, to)), to.Mw - from.Mw)),
        ];
    }

    private static double MeanSlope(Point from, Point to) => (to.Cost - from.Cost) / (to.Mw - from.Mw);

    /// <summary>
    /// How far the fleet moves a day's prices. Costs are taken at prices from before the auction, which holding
    /// capacity will move again, so they are known no better than that.
    /// </summary>
    private static double MeanImpact(MarketView day) =>
        day.ClearingPrices()!.Zip(day.Forecast!, (cleared, forecast) => Math.Abs(cleared - forecast)).Average();

    private List<Point> Corners()
    {
        var spanMw = SlopeSpanShare * _mostMw;
        var first = new Point(0, 0, 0);
        var last = PointAt(_mostMw, -spanMw);
        var allIsSureToWin = Math.Max(last.Slope, MeanSlope(first, last)) < Prices.Low;
        if (allIsSureToWin)
            return [first, last];

        first = first with { Slope = CostOf(spanMw) / spanMw };
        var allIsSureToLose = Math.Min(first.Slope, MeanSlope(first, last)) > Prices.High;
        if (allIsSureToLose)
            return [first, last];

        var between = Enumerable
            .Range(1, EqualBlocks - 1)
            .Select(block => PointAt(block * _mostMw / EqualBlocks, spanMw));
        List<Point> corners = [first, .. between, last];
        var rounding = StraightShare * (Math.Abs(_profitPerHour) + Math.Abs(Prices.High * _mostMw));
        var tolerance = rounding + (_request.Month.Days.Average(MeanImpact) * _mostMw);
        var mostSplits = Prices.Low == Prices.High ? MostSplitsAtKnownPrice : MostSplits;
        for (var splits = 0; splits < mostSplits; splits++)
        {
            var worst = corners.Zip(corners.Skip(1), SplitOf).MaxBy(split => split.Error);
            var unproven = _request.Strategy.Solvers.LargestGap * Math.Abs(_profitPerHour);
            if (worst.Error <= tolerance + unproven)
                break;
            corners.Insert(corners.FindIndex(corner => corner.Mw > worst.Mw), PointAt(worst.Mw, spanMw));
        }

        return corners;
    }

    /// <summary>
    /// Where a stretch is best split, and how far its cost may stray from a line; by nothing if that cannot matter.
    /// </summary>
    private (double Mw, double Error) SplitOf(Point from, Point to)
    {
        var widthMw = to.Mw - from.Mw;
        var mean = MeanSlope(from, to);
        var least = Math.Min(mean, Math.Min(from.Slope, to.Slope));
        var most = Math.Max(mean, Math.Max(from.Slope, to.Slope));
        var leastWidthMw = 2 * SlopeSpanShare * _mostMw;
        if (least > Prices.High || most < Prices.Low || most == least || widthMw <= 2 * leastWidthMw)
            return (from.Mw, 0);

        // A sequential planner's cost need not be convex, and then the tangents say little.
        var slack = SlopeSpanShare * (most - least);
        var isConvex = from.Slope <= mean + slack && mean <= to.Slope + slack;
        if (!isConvex)
            return (from.Mw + (widthMw / 2), widthMw * (most - least) / 4);

        var toCrossingMw = Math.Clamp(widthMw * (to.Slope - mean) / (to.Slope - from.Slope), 0, widthMw);
        var splitMw = from.Mw + Math.Clamp(toCrossingMw, leastWidthMw, widthMw - leastWidthMw);
        return (splitMw, toCrossingMw * (mean - from.Slope));
    }

    private Point PointAt(double mw, double spanMw)
    {
        var cost = CostOf(mw);
        return new Point(mw, cost, (CostOf(mw + spanMw) - cost) / spanMw);
    }

    private double CostOf(double capacityMw) =>
        _profitPerHour - ProfitPerHourHolding(capacityMw) + (_optionValue * capacityMw);

    private double ProfitPerHourHolding(double capacityMw) =>
        _request.Month.Days.Sum(day => ProfitOn(day, capacityMw)) / _hours;

    /// <summary>At the prices that the owner values a MW at, allowing for the fleet's impact.</summary>
    private double ProfitOn(MarketView day, double capacityMw)
    {
        var asset = _request.Asset;
        var frame = new PlanFrame(asset.InitialMwh, asset.InitialMwh, []);
        var request = new BidRequest(asset, _request.Strategy, day, frame, capacityMw);
        var prices = day.TwoMarkets?.MarginalPrices() ?? day.MarginalPrices()!;
        WeightedPrices[] blend = [new(prices, 1)];
        var sales = day.TwoMarkets is null
            ? StoragePlanner.For(request).SalesAt(blend)
            : new TwoMarketPlanner(request).PlanAt(blend).Sales;
        return sales.ProfitAt(prices, day.StepHours);
    }

    /// <summary>What holding so much forgoes in an hour, and what a further MW there would.</summary>
    private readonly record struct Point(double Mw, double Cost, double Slope);
}
