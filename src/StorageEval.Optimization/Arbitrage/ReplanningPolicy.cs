using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Follows a standing plan while state and price are as it expects, and otherwise solves again.</summary>
internal sealed class ReplanningPolicy(
    StorageAsset asset,
    SolverOptions options,
    double stepHours,
    double[] forecast,
    PlanFrame frame
) : IDispatchPolicy
{
    // Plans whose net power differs by less than this share of the ratings differ only by the solver's rounding.
    private const double PowerTolerance = 1e-8;

    // Keeps the highest useful price finite for an asset that leaks nearly all its energy over the horizon.
    private const double LeastKeptShare = 0.01;

    private readonly double[] _prices = new double[forecast.Length];
    private readonly double[] _netMw = new double[forecast.Length];
    private readonly double[] _openingMwh = new double[forecast.Length + 1];
    private readonly double _toleranceMwh = new StoreStep(asset, stepHours).DustMwh;
    private int _plannedFrom = int.MaxValue;

    public double NetMw(int step, double socMwh, double price)
    {
        var isAsPlanned =
            step >= _plannedFrom && price == _prices[step] && Math.Abs(socMwh - _openingMwh[step]) <= _toleranceMwh;
        return isAsPlanned ? _netMw[step] : Replan(step, socMwh, price).NetMw;
    }

    /// <summary>
    /// Each plan's profit is a line in the step's price. Where the lines of two plans cross, either a third plan is
    /// better, or the bid steps from one to the other.
    /// </summary>
    public double Offer(int step, double socMwh, PriceBand band, List<BidStep> steps)
    {
        var priceLimit = HighestUsefulPrice();
        var toleranceMw = PowerTolerance * (asset.ChargeMw + asset.DischargeMw);
        var atLowPrice = BestAt(band.Low);
        var atHighPrice = BestAt(band.High);
        AddStepsBetween(atLowPrice, atHighPrice);
        return atLowPrice.NetMw;

        Choice BestAt(double price) => Replan(step, socMwh, Math.Clamp(price, -priceLimit, priceLimit));

        void AddStepsBetween(Choice less, Choice more)
        {
            var addedMw = more.NetMw - less.NetMw;
            if (addedMw <= toleranceMw)
                return;
            var crossingPrice = (less.OtherProfit - more.OtherProfit) / (stepHours * addedMw);
            var between = BestAt(crossingPrice);
            var isOneOfTheTwo = between.NetMw <= less.NetMw + toleranceMw || between.NetMw >= more.NetMw - toleranceMw;
            if (isOneOfTheTwo)
            {
                steps.Add(new BidStep(crossingPrice, addedMw));
                return;
            }

            AddStepsBetween(less, between);
            AddStepsBetween(between, more);
        }
    }

    /// <summary>
    /// No stored MWh is worth more than the dearest trade that it could make or save.
    /// Beyond this price, on either side of zero, the bid is therefore flat.
    /// </summary>
    private double HighestUsefulPrice()
    {
        var dearest = forecast.Max(Math.Abs);
        if (frame.EndValue is { } end)
            dearest = Math.Max(dearest, Math.Max(Math.Abs(end.BelowPerMwh), Math.Abs(end.AbovePerMwh)));
        var keptShare = Math.Max(LeastKeptShare, asset.KeptOver(stepHours * forecast.Length));
        var roundTripShare = asset.ChargeEfficiency * asset.DischargeEfficiency * keptShare;
        return 1 + (2 * (dearest + (2 * asset.WearCostPerMwh)) / roundTripShare);
    }

    private Choice Replan(int step, double socMwh, double price)
    {
        // A solve that fails leaves no plan standing.
        _plannedFrom = int.MaxValue;
        forecast.CopyTo(_prices, 0);
        _prices[step] = price;
        _openingMwh[step] = socMwh;
        var problem = frame.From(step, socMwh).At(asset, stepHours, _prices.AsSpan(step));
        var solver = ArbitrageSolvers.For(asset, options);
        var profit = solver.Solve(problem, _netMw.AsSpan(step), _openingMwh.AsSpan(step + 1));
        _plannedFrom = step;

        var stepRevenue = price * _netMw[step] * stepHours;
        return new Choice(_netMw[step], profit + frame.ValueOfEnding(_openingMwh[^1]) - stepRevenue);
    }

    /// <summary>A step's net power, and all that its plan earns besides that step's revenue.</summary>
    private readonly record struct Choice(double NetMw, double OtherProfit);
}
