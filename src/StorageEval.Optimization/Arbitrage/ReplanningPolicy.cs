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
    private readonly double[] _prices = new double[forecast.Length];
    private readonly double[] _netMw = new double[forecast.Length];
    private readonly double[] _openingMwh = new double[forecast.Length + 1];
    private readonly double _dustMwh = new StoreStep(asset, stepHours).DustMwh;
    private int _plannedFrom = int.MaxValue;

    public double NetMw(int step, double socMwh, double price) =>
        step >= _plannedFrom && price == _prices[step] && Math.Abs(socMwh - _openingMwh[step]) <= _dustMwh
            ? _netMw[step]
            : Replan(step, socMwh, price).NetMw;

    /// <summary>Each plan's profit is a line in the step's price. Where two lines cross, either a third is better or the bid steps.</summary>
    public double Offer(int step, double socMwh, PriceBand band, List<BidStep> steps)
    {
        // No stored MWh is worth more than the dearest trade that it could make or save, so beyond this the bid is flat.
        var dearest = Math.Max(
            forecast.Max(Math.Abs),
            frame.EndValue is { } end ? Math.Max(Math.Abs(end.BelowPerMwh), Math.Abs(end.AbovePerMwh)) : 0
        );
        var reach =
            1
            + (
                2
                * (dearest + (2 * asset.WearCostPerMwh))
                / (
                    asset.ChargeEfficiency
                    * asset.DischargeEfficiency
                    * Math.Max(0.01, asset.KeptOver(stepHours * forecast.Length))
                )
            );
        var dustMw = 1e-8 * (asset.ChargeMw + asset.DischargeMw);
        var lowest = Replan(step, socMwh, Math.Clamp(band.Low, -reach, reach));
        Split(lowest, Replan(step, socMwh, Math.Clamp(band.High, -reach, reach)));
        return lowest.NetMw;

        void Split(Choice less, Choice more)
        {
            if (more.NetMw - less.NetMw <= dustMw)
                return;
            var price = (less.OtherProfit - more.OtherProfit) / (stepHours * (more.NetMw - less.NetMw));
            var between = Replan(step, socMwh, Math.Clamp(price, -reach, reach));
            if (between.NetMw <= less.NetMw + dustMw || between.NetMw >= more.NetMw - dustMw)
            {
                steps.Add(new(price, more.NetMw - less.NetMw));
                return;
            }

            Split(less, between);
            Split(between, more);
        }
    }

    private Choice Replan(int step, double socMwh, double price)
    {
        // A solve that fails leaves no plan standing.
        _plannedFrom = int.MaxValue;
        forecast.CopyTo(_prices, 0);
        (_prices[step], _openingMwh[step]) = (price, socMwh);
        var problem = frame.From(step, socMwh).At(asset, stepHours, _prices.AsSpan(step));
        var profit = ArbitrageSolvers
            .For(asset, options)
            .Solve(problem, _netMw.AsSpan(step), _openingMwh.AsSpan(step + 1));
        _plannedFrom = step;
        return new(_netMw[step], profit + frame.ValueOfEnding(_openingMwh[^1]) - (price * _netMw[step] * stepHours));
    }

    /// <summary>A step's net power, and all that its plan earns besides that step's revenue.</summary>
    private readonly record struct Choice(double NetMw, double OtherProfit);
}
