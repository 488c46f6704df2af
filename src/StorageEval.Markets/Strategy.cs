using StorageEval.Markets.Bidding;
using StorageEval.Markets.Forecasting;
using StorageEval.Optimization;
using StorageEval.Optimization.Planning;

namespace StorageEval.Markets;

/// <summary>How an aggregator's assets plan and bid.</summary>
/// <param name="Conduct">How it allows for price impact.</param>
/// <param name="Forecast">What it expects prices to be.</param>
/// <param name="Bids">The form of its bids.</param>
/// <param name="LookaheadDays">Further days in each plan.</param>
/// <param name="HorizonEnd">Where each plan ends.</param>
/// <param name="RebidSeconds">How long a real-time bid policy stands; null for the whole day.</param>
/// <param name="Solver">How plans are solved.</param>
/// <param name="Plan">A plan over many days that steers each day's.</param>
internal sealed record Strategy(
    Conduct Conduct,
    Forecast Forecast,
    BidForm Bids,
    int LookaheadDays,
    HorizonEnd HorizonEnd,
    long? RebidSeconds,
    SolverOptions Solver,
    LongPlan? Plan = null
)
{
    /// <summary>Bids a day ahead in place of the optimiser.</summary>
    public CustomBidder? CustomDayAhead { get; init; }

    /// <summary>The same in real time.</summary>
    public CustomBidder? CustomRealTime { get; init; }
}

/// <summary>A plan over so many days, made afresh after so many, on price scenarios drawn around the forecast.</summary>
internal sealed record LongPlan(
    int Days,
    int RenewDays,
    int Scenarios,
    double DailyVolatility,
    PlanningOptions Options
);

/// <summary>A way to forecast, and its terms.</summary>
/// <param name="Method">Which of the other members count.</param>
/// <param name="Days">How many past days are averaged or fitted to.</param>
/// <param name="ErrorShare">The standard deviation of noise, as a share of the price.</param>
/// <param name="GrowthHours">The lead time at which noise reaches that size; null if it always has it.</param>
/// <param name="Given">The user's own forecasts, by the name of the market or service.</param>
internal sealed record Forecast(
    ForecastMethod Method,
    int Days = 1,
    double ErrorShare = 0,
    double? GrowthHours = null,
    Dictionary<string, double[]>? Given = null
)
{
    public CustomForecast? Custom { get; init; }
}

/// <summary>How an owner allows for price impact.</summary>
internal enum Conduct
{
    /// <summary>Takes as given the price that the whole fleet will cause.</summary>
    Competitive,

    /// <summary>Believes the forecast, whatever the fleet does.</summary>
    PriceTaker,

    /// <summary>Also counts its own effect on the price (Cournot).</summary>
    Strategic,
}

internal enum ForecastMethod
{
    Perfect,
    Backcast,
    Noise,
    File,
    Stochastic,
    Custom,
}

internal enum BidForm
{
    /// <summary>Quantities at any price.</summary>
    Schedule,

    /// <summary>Steps of price and quantity, from the marginal value of stored energy.</summary>
    Curve,

    /// <summary>Ratings and costs, for the operator to schedule a day ahead.</summary>
    Operator,
}

/// <summary>Where the state of charge must be when a plan ends.</summary>
internal enum HorizonEnd
{
    InitialSoc,
    Free,
}
