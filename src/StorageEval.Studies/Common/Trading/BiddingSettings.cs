using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization;

namespace StorageEval.Studies.Common.Trading;

/// <summary>How assets plan and bid, whatever their conduct.</summary>
internal abstract class BiddingSettings : Section
{
    private const long LongestRebidSeconds = 12 * 3600;

    public ForecastSettings Forecast { get; set; } = new() { Method = ForecastMethod.Perfect };

    /// <summary>As <c>forecast</c>, for real time alone; by default the same.</summary>
    public ForecastSettings? RealTimeForecast { get; set; }

    public BidForm Bids { get; set; } = BidForm.Schedule;

    /// <summary>Whether the day-ahead position is planned together with real time; by default it is not.</summary>
    public PlanningMode? Planning { get; set; }

    [Bounds(0, 366)]
    public int LookaheadDays { get; set; }

    public HorizonEnd HorizonEnd { get; set; } = HorizonEnd.InitialSoc;

    /// <summary>How long a real-time bid policy stands; by default the whole day.</summary>
    public Duration? RebidInterval { get; set; }

    public LongPlanSettings? Plan { get; set; }

    /// <summary>Bids by a program's own code, given through the StorageEval library.</summary>
    public CustomBidsSettings? Strategy { get; set; }

    internal ForecastSettings ForecastInRealTime => RealTimeForecast ?? Forecast;

    internal Strategy ToStrategy(Conduct conduct, MarketSetup markets, SolverOptions solver, StudyInputs inputs)
    {
        long? rebidSeconds = RebidInterval is { } interval ? Steps.Seconds(interval) : null;
        if (rebidSeconds is { } seconds)
            CheckRebid(seconds, markets, inputs.Findings);
        if (Bids == BidForm.Operator)
            CheckOperatorBids(conduct, markets, inputs.Findings);
        if (Planning == PlanningMode.Joint)
            CheckJointPlanning(markets, inputs.Findings);
        if (Plan is not null && (LookaheadDays > 0 || HorizonEnd == HorizonEnd.Free))
            inputs.Findings.Refuse(
                PlaceOf(nameof(Plan)),
                "a plan sets where each day ends; remove 'lookahead_days' and 'horizon_end', or 'plan'."
            );

        IStorageBidder bidder = Bids switch
        {
            BidForm.Schedule => new SelfScheduleBidder(),
            BidForm.Curve => new CurveBidder(),
            _ => new OperatorScheduledBidder(),
        };
        if (RealTimeForecast is not null && markets.RealTime is null)
            inputs.Findings.Refuse(
                PlaceOf(nameof(RealTimeForecast)),
                "there is no real-time market to forecast; remove 'real_time_forecast'."
            );

        var scope = RealTimeForecast is null ? ForecastScope.BothMarkets : ForecastScope.DayAhead;
        var forecast = Forecast.Read(scope, markets, inputs);
        var strategy = new Strategy(
            conduct,
            forecast,
            bidder,
            LookaheadDays,
            HorizonEnd,
            rebidSeconds,
            new PlanSolvers(solver),
            Plan?.ToPlan(solver)
        )
        {
            Planning = Planning ?? PlanningMode.Sequential,
            RealTimeForecast = RealTimeForecast?.Read(ForecastScope.RealTime, markets, inputs) ?? forecast,
        };
        return Strategy?.AddTo(strategy, markets, inputs.Findings) ?? strategy;
    }

    private void CheckRebid(long seconds, MarketSetup markets, Findings findings)
    {
        var place = PlaceOf(nameof(RebidInterval));
        if (markets.RealTime is null)
        {
            findings.Refuse(place, "there is no real-time market to rebid in; remove 'rebid_interval'.");
        }
        else if (seconds % markets.RealTime.StepSeconds > 0 || seconds > LongestRebidSeconds)
        {
            var step = Steps.Format(markets.DeliveryTimeline().Step);
            findings.Refuse(
                place,
                $"it must be a whole number of real-time steps of {step}, and at most 12h; "
                    + "leave it out to bid once a day."
            );
        }
    }

    private void CheckJointPlanning(MarketSetup markets, Findings findings)
    {
        var place = PlaceOf(nameof(Planning));
        if (markets.DayAhead is null || markets.RealTime is null)
            findings.Refuse(
                place,
                "joint planning spans two markets; give 'market.day_ahead' and 'market.real_time', or remove this key."
            );
        else if (markets.Supply.Design != AuctionDesign.ByInterval)
            findings.Refuse(
                place,
                "a day-ahead position changes a grid's commitment, and so its real-time prices, in a way that no owner "
                    + "here foresees; joint planning needs price histories. Remove this key."
            );
        if (Strategy is not null)
            findings.Refuse(place, "a strategy makes its own bids; remove it, or this key.");
    }

    private void CheckOperatorBids(Conduct conduct, MarketSetup markets, Findings findings)
    {
        var place = PlaceOf(nameof(Bids));
        if (conduct == Conduct.Strategic)
            findings.Refuse(
                place,
                "the operator schedules stores at their true costs, so their owner cannot be strategic; "
                    + "use 'bids: curve' or another conduct."
            );
        if (markets.DayAhead is null)
            findings.Refuse(
                place,
                "the operator schedules stores a day ahead; give 'market.day_ahead', or use 'bids: curve'."
            );
    }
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
