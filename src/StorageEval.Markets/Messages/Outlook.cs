using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

/// <summary>What a bidder expects of one market. Its price vectors hold energy over the horizon, then each service likewise.</summary>
/// <param name="Forecast">Null when there is nothing yet to forecast from.</param>
/// <param name="Horizon">The steps from now to the end of a plan.</param>
/// <param name="Steps">How many of those are being bid for.</param>
/// <param name="StepHours">The length of each.</param>
/// <param name="Services">The reserves and regulation on sale, over the horizon.</param>
internal sealed record Outlook(double[]? Forecast, int Horizon, int Steps, double StepHours, ServiceTerms[] Services)
{
    /// <summary>The market's step in the run at which the horizon starts.</summary>
    public int FirstStep { get; set; }

    /// <summary>What holding capacity asks over the horizon, where it is sold.</summary>
    public ServiceTerms? Capacity { get; set; }

    /// <summary>The part of the energy prices here that is a carbon price, which the market does not pay.</summary>
    public double[]? CarbonPrices { get; set; }

    /// <summary>Whether the operator chooses the services of the stores that it schedules, as a grid's does.</summary>
    public bool OperatorChoosesServices { get; set; }

    /// <summary>For a bidder that allows for price impact.</summary>
    public EquilibriumView? Equilibrium { get; set; }

    /// <summary>For a bidder that allows for prices straying from the forecast.</summary>
    public PriceChain? Chain { get; set; }

    /// <summary>What one more MW is worth to the bidder.</summary>
    public double[]? MarginalPrices() => Equilibrium?.MarginalPrices ?? Forecast;

    /// <summary>What the bidder expects the market to pay.</summary>
    public double[]? ExpectedPrices() =>
        (Equilibrium?.ClearingPrices ?? Forecast) is { } prices ? Vectors.Plus(prices, CarbonPrices, -1) : null;

    /// <summary>The services and then capacity, in the order of an asset's awards.</summary>
    public ServiceTerms[] AllTerms() => Capacity is null ? Services : [.. Services, Capacity];
}

/// <summary>An equilibrium as one bidder sees it.</summary>
/// <param name="Blend">The bidder plans the weighted mean of its best replies to these prices.</param>
/// <param name="ClearingPrices">What the market then clears at.</param>
/// <param name="MarginalPrices">The same, less for a strategic owner its effect on its own sales.</param>
internal sealed record EquilibriumView(WeightedPrices[] Blend, double[] ClearingPrices, double[] MarginalPrices);

internal sealed record WeightedPrices(double[] Prices, double Weight);

/// <summary>Several assets' plans added up, laid out like their prices.</summary>
/// <param name="SoldMw">Net power, and then each service.</param>
/// <param name="Cost">Wear, less whatever the plans earn besides those prices.</param>
internal sealed record Reply(double[] SoldMw, double Cost)
{
    public static Reply Sum(IReadOnlyList<Reply> parts) =>
        new(Vectors.Sum(parts.Select(part => part.SoldMw)), Vectors.Sum([.. parts.Select(part => part.Cost)]));
}

/// <summary>How a search for an equilibrium ended.</summary>
internal sealed record Convergence(double Gap, int Iterations);

/// <summary>A portfolio's forecast over several days, and the state that each of its assets expects to start them in.</summary>
internal sealed record PlanningView(Outlook Outlook, double[] StartMwh);

/// <summary>What a longer plan asks of an asset's day: the state to end near, what missing it costs, and a new month's capacity offer.</summary>
internal sealed record Guidance(double EndMwh, EndValue? EndValue, double? CapacityMw);

/// <summary>An asset's guidance for each day from the one on which its plan was made.</summary>
internal sealed record StandingPlan(int FirstDay, Guidance[] Days);
