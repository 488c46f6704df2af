using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Runs;

namespace StorageEval;

/// <summary>What code adds to a scenario. A <see cref="Simulation"/> takes a copy when it is made.</summary>
public sealed class SimulationOptions
{
    /// <summary>Changes to the scenario's keys, each written as for <c>--set</c>, such as <c>period.to=2025-01-31</c>.</summary>
    public IList<string> Overrides { get; } = [];

    /// <summary>Forecasts by the name that the scenario gives in <c>forecast: {method: custom, name: NAME}</c>.</summary>
    public IDictionary<string, IPriceForecast> Forecasts { get; } = new Dictionary<string, IPriceForecast>();

    /// <summary>Bidding strategies by the name that the scenario gives in <c>strategy: {day_ahead: NAME, real_time: NAME}</c>.</summary>
    public IDictionary<string, IBiddingStrategy> Strategies { get; } = new Dictionary<string, IBiddingStrategy>();

    internal UserCode Code() =>
        new(
            Forecasts.ToDictionary(
                named => named.Key,
                named => new CustomForecast(named.Key, call => named.Value.Predict(new ForecastRequest(call)))
            ),
            Strategies.ToDictionary(
                named => named.Key,
                named => new OrderMaker(call => named.Value.MakeBids(new BiddingRequest(call)).Select(bid => bid.Order))
            )
        );
}
