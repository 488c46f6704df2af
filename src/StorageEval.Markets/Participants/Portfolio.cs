using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>An aggregator's assets at one node, or a shard of them, and how they bid.</summary>
internal sealed record Portfolio(string Aggregator, Strategy Strategy, StorageAsset[] Assets, int Node = 0);

/// <summary>How an aggregator's assets plan and bid.</summary>
/// <param name="Conduct">How it allows for price impact.</param>
/// <param name="Forecast">What it expects day-ahead prices to be, those of services too.</param>
/// <param name="Bidder">Each asset bids through an instance of its own, made from this one.</param>
/// <param name="LookaheadDays">Further days in each plan.</param>
/// <param name="HorizonEnd">Where each plan ends.</param>
/// <param name="RebidSeconds">How long a real-time bid policy stands; null for the whole day.</param>
/// <param name="Solvers">How plans are solved.</param>
/// <param name="Plan">A plan over many days that steers each day's.</param>
internal sealed record Strategy(
    Conduct Conduct,
    Forecast Forecast,
    IStorageBidder Bidder,
    int LookaheadDays,
    HorizonEnd HorizonEnd,
    long? RebidSeconds,
    PlanSolvers Solvers,
    LongPlan? Plan = null
)
{
    /// <summary>What it expects real-time prices to be; by default its one forecast.</summary>
    public Forecast RealTimeForecast
    {
        get => field ?? Forecast;
        init;
    }

    public PlanningMode Planning { get; init; }

    public bool HasForesight => Forecast.IsExact && RealTimeForecast.IsExact;

    /// <summary>Whether real-time prices decide the state in which a day ends.</summary>
    public bool ChoosesEndOfDay => LookaheadDays > 0 || HorizonEnd == HorizonEnd.Free || Plan is not null;

    /// <summary>A store that the operator schedules acts a day ahead as a competitive one would.</summary>
    public Conduct DayAheadConduct => Bidder.IsScheduledByOperator ? Conduct.Competitive : Conduct;

    /// <summary>Whether a bid of this asset may take long enough to hold up other actors.</summary>
    public bool BidsSlowly(StorageAsset asset) =>
        Bidder.IsSlow
        || RealTimeForecast.Method == ForecastMethod.Stochastic
        || !ArbitrageSolvers.UsesKernel(asset, Solvers.Options);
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

/// <summary>How the day-ahead position is planned where there is a real-time market too.</summary>
internal enum PlanningMode
{
    /// <summary>On day-ahead prices alone.</summary>
    Sequential,

    /// <summary>As one with the services and the real-time dispatch that the owner expects.</summary>
    Joint,
}

/// <summary>Where the state of charge must be when a plan ends.</summary>
internal enum HorizonEnd
{
    InitialSoc,
    Free,
}
