using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Optimization;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>How assets plan and bid, whatever their conduct.</summary>
internal abstract class BiddingSettings : Section
{
    public ForecastSettings Forecast { get; set; } = new() { Method = ForecastMethod.Perfect };

    public BidForm Bids { get; set; } = BidForm.Schedule;

    [Bounds(0, 366)]
    public int LookaheadDays { get; set; }

    public HorizonEnd HorizonEnd { get; set; } = HorizonEnd.InitialSoc;

    /// <summary>How long a real-time bid policy stands; by default the whole day.</summary>
    public Duration? RebidInterval { get; set; }

    public LongPlanSettings? Plan { get; set; }

    /// <summary>Bids by a program's own code, given through the StorageEval library.</summary>
    public CustomBidsSettings? Strategy { get; set; }

    internal Strategy ToStrategy(Conduct conduct, MarketSetup markets, SolverOptions solver, StudyInputs inputs)
    {
        var rebidSeconds = RebidInterval is { } interval ? Steps.Seconds(interval) : (long?)null;
        if (rebidSeconds is not null && markets.RealTime is null)
            inputs.Findings.Refuse(
                PlaceOf(nameof(RebidInterval)),
                "there is no real-time market to rebid in; remove 'rebid_interval'."
            );
        else if (rebidSeconds % markets.RealTime?.StepSeconds > 0 || rebidSeconds > 12 * 3600)
            inputs.Findings.Refuse(
                PlaceOf(nameof(RebidInterval)),
                $"it must be a whole number of real-time steps of {Steps.Format(markets.DeliveryTimeline().Step)}, and at most 12h; leave it out to bid once a day."
            );
        if (Bids == BidForm.Operator && conduct == Conduct.Strategic)
            inputs.Findings.Refuse(
                PlaceOf(nameof(Bids)),
                "the operator schedules stores at their true costs, so their owner cannot be strategic; use 'bids: curve' or another conduct."
            );
        if (Bids == BidForm.Operator && markets.DayAhead is null)
            inputs.Findings.Refuse(
                PlaceOf(nameof(Bids)),
                "the operator schedules stores a day ahead; give 'market.day_ahead', or use 'bids: curve'."
            );
        if (Plan is not null && (LookaheadDays > 0 || HorizonEnd == HorizonEnd.Free))
            inputs.Findings.Refuse(
                PlaceOf(nameof(Plan)),
                "a plan sets where each day ends; remove 'lookahead_days' and 'horizon_end', or 'plan'."
            );
        var strategy = new Strategy(
            conduct,
            Forecast.Read(markets, inputs),
            Bids,
            LookaheadDays,
            HorizonEnd,
            rebidSeconds,
            solver,
            Plan?.ToPlan(solver)
        );
        return Strategy?.AddTo(strategy, markets, inputs.Findings) ?? strategy;
    }
}

internal sealed class AggregatorSettings : BiddingSettings
{
    public required string Name { get; set; }

    public Conduct Conduct { get; set; } = Conduct.Competitive;

    public required FleetSettings Assets { get; set; }
}

/// <summary>Assets written in place, the path of a table with the same keys as columns, or distributions to draw them from.</summary>
internal sealed class FleetSettings : RowsSettings<MarketAssetSettings>
{
    public FleetGenerator? Generate { get; set; }

    internal override void Complete(Findings findings)
    {
        if (new object?[] { List, File, Generate }.Count(form => form is not null) != 1)
            findings.Refuse(Place, "give a list of assets, the path of a table, or 'generate'.");
    }
}
