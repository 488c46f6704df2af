using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Follows a standing plan while state and price are as it expects, and otherwise solves again.</summary>
internal sealed class ReplanningPolicy(StorageAsset asset, SolverOptions options, double stepHours, double[] forecast, double? endMwh)
    : IDispatchPolicy
{
    private readonly double[] _prices = new double[forecast.Length];
    private readonly double[] _netMw = new double[forecast.Length];
    private readonly double[] _openingMwh = new double[forecast.Length + 1];
    private readonly double _dustMwh = new StoreStep(asset, stepHours).DustMwh;
    private int _plannedFrom = int.MaxValue;

    public double NetMw(int step, double socMwh, double price)
    {
        if (step >= _plannedFrom && price == _prices[step] && Math.Abs(socMwh - _openingMwh[step]) <= _dustMwh)
            return _netMw[step];

        // A solve that fails leaves no plan standing.
        _plannedFrom = int.MaxValue;
        forecast.CopyTo(_prices, 0);
        (_prices[step], _openingMwh[step]) = (price, socMwh);
        var problem = new ArbitrageProblem
        {
            Asset = asset,
            StepHours = stepHours,
            Prices = _prices.AsSpan(step),
            StartMwh = socMwh,
            EndMwh = endMwh,
        };
        ArbitrageSolvers.For(asset, options).Solve(problem, _netMw.AsSpan(step), _openingMwh.AsSpan(step + 1));
        _plannedFrom = step;
        return _netMw[step];
    }
}
