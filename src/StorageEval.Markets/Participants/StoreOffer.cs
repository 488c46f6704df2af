using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>A store in an auction that knows its state of charge.</summary>
/// <param name="Asset">Its ratings and costs.</param>
/// <param name="Frame">Where it starts and is to end.</param>
/// <param name="Solver">How its plans are solved.</param>
internal abstract record StoreOffer(StorageAsset Asset, PlanFrame Frame, SolverOptions Solver)
{
    /// <summary>
    /// What its owner expects the auction to clear at, by step: for energy, then each service. Empty if it has no such
    /// expectation. It bears only on a choice among prices that all clear.
    /// </summary>
    public double[][] ExpectedPrices { get; init; } = [];
}

/// <summary>Leaves the schedule to the operator, at the store's degradation cost and the terms below.</summary>
internal sealed record CostOffer(StorageAsset Asset, PlanFrame Frame, SolverOptions Solver)
    : StoreOffer(Asset, Frame, Solver)
{
    /// <summary>The value that its bids put on a stored MWh in each step; empty if they put none.</summary>
    public double[] EnergyValues { get; init; } = [];

    /// <summary>On a price history, what a joint planner expects to buy each step back at; else empty.</summary>
    public double[] BuyBackPrices { get; init; } = [];

    /// <summary>The plan that those values come from, which it keeps to wherever they leave it indifferent.</summary>
    public double[] PlannedMw { get; init; } = [];

    /// <summary>
    /// What a sale is worth to its owner besides the price, such as a carbon price: for energy in each step, then for
    /// any services likewise. Empty for nothing.
    /// </summary>
    public double[] PriceBonus { get; init; } = [];
}

/// <summary>A self-schedule or curves, of which the operator checks that the store can deliver what it wins.</summary>
internal sealed record QuantityOffer(StorageAsset Asset, PlanFrame Frame, SolverOptions Solver, DayAheadBid Bid)
    : StoreOffer(Asset, Frame, Solver);

/// <summary>A store for the operator to dispatch in real time. Its arrays run from now to the day's end, or are empty.</summary>
/// <param name="Asset">Its ratings and costs.</param>
/// <param name="Frame">What it holds now, its target for midnight with the price of missing it, and any limits by interval.</param>
internal sealed record RealTimeStoreOffer(StorageAsset Asset, PlanFrame Frame)
{
    /// <inheritdoc cref="CostOffer.EnergyValues"/>
    public double[] EnergyValues { get; init; } = [];

    /// <inheritdoc cref="CostOffer.PlannedMw"/>
    public double[] PlannedMw { get; init; } = [];

    /// <summary>What a MWh sold is worth to its owner besides the price.</summary>
    public double[] PriceBonus { get; init; } = [];

    /// <summary>How much higher its owner expects later prices to be than the conditions that it knows would make them.</summary>
    public double[] PriceBias { get; init; } = [];

    /// <summary>Whether its owner knows the actual conditions of the whole day, and not only their forecast.</summary>
    public bool KnowsActuals { get; init; }

    /// <summary>Whether it keeps to its day-ahead award unless prices move far from those of that auction.</summary>
    public bool HoldsAward { get; init; }
}

/// <summary>What the operator had a store do in one interval.</summary>
/// <param name="NetMw">Net discharge.</param>
/// <param name="ServiceMw">Each service held.</param>
/// <param name="ExpectedEndMwh">Where its owner then expected the day to end.</param>
internal readonly record struct StoreInterval(double NetMw, double[] ServiceMw, double ExpectedEndMwh);

/// <summary>Whether the day-ahead auction holds curve bids to what their stores can deliver.</summary>
internal enum StateOfChargeRule
{
    /// <summary>A curve's steps are costs on its store's energy balance.</summary>
    Enforced,

    /// <summary>Each interval's curve clears on its own, so an award can be more than the store can meet.</summary>
    Ignored,
}
