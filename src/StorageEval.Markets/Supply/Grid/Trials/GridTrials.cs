using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Beliefs.Trials;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Storage;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>Runs owners' trials of a grid's day-ahead auction, and keeps what one day's leave to the next.</summary>
internal sealed class GridTrials(GridMarket market, MarketClock clock, StorageTerms terms)
{
    private const string PlannedPrefix = "planned_";
    private const string ExpectedPricesName = "expected_prices";

    /// <summary>How the last day-ahead auction left the units, which is all that is known of that at gate closure.</summary>
    private GridState? _planned;

    /// <summary>
    /// By step and then bus, what yesterday's trial with foresight expected of today. Owners paid for their energy by
    /// those prices, so where several clear they go on expecting them.
    /// </summary>
    private double[] _expectedToday = [];

    private double[] _expectedTomorrow = [];

    /// <summary>Today's trial on the true conditions, if there was one.</summary>
    public TrueTrial? TrueTrial { get; private set; }

    /// <summary>Null if the owners know too little yet.</summary>
    public TrialOutcome? Run(Trial trial, GridState state)
    {
        if (WindowOf(trial, state) is not { } window)
            return null;

        var clearing = new TrialClearing(market, window, trial.Steps, terms);
        var seesAhead = trial.Forecast.SeesPastGateClosure;
        var offers = trial.Bidders.SelectMany(
            bidder => bidder.Offers,
            (bidder, offer) => new PlacedOffer(bidder.Node, seesAhead ? StillExpecting(offer, bidder.Node) : offer)
        );
        var round = clearing.Clear([.. offers]);

        Convergence? convergence = null;
        if (StrategicOwners(trial) is { Length: > 0 } owners)
            (round, convergence) = new StrategicSearch(clearing, round, owners).Run();

        var intervals = round.Cleared.Dispatched.Intervals;
        if (seesAhead)
        {
            TrueTrial = new TrueTrial(round, trial.Steps);
            var daySteps = clock.Days[trial.Day].Count;
            if (trial.Steps > daySteps)
                _expectedTomorrow = [.. intervals[daySteps..trial.Steps].SelectMany(step => step.Prices)];
        }

        var schedules = new Queue<StoreSchedule>(round.Schedules);
        return new TrialOutcome(
            Array.ConvertAll(trial.Bidders, bidder => Array.ConvertAll(bidder.Offers, _ => schedules.Dequeue())),
            [.. window.Grid.Buses.Select((_, bus) => clearing.PricesAt(bus, intervals))],
            convergence
        );
    }

    public void CloseDay(GridState plannedEnd)
    {
        _planned = plannedEnd;
        _expectedToday = _expectedTomorrow;
        _expectedTomorrow = [];
        TrueTrial = null;
    }

    public void SaveTo(Dictionary<string, double[]> saved)
    {
        saved[ExpectedPricesName] = _expectedToday;
        foreach (var (name, column) in _planned is null ? [] : SavedUnitStates.Of(_planned).ByName)
            saved[PlannedPrefix + name] = column;
    }

    public void Restore(SavedValues saved)
    {
        _expectedToday = saved.ByName.GetValueOrDefault(ExpectedPricesName, []);
        var planned = saved
            .ByName.Where(column => column.Key.StartsWith(PlannedPrefix, StringComparison.Ordinal))
            .ToDictionary(column => column.Key[PlannedPrefix.Length..], column => column.Value);
        _planned = planned.Count == 0 ? null : SavedUnitStates.ToState(new SavedValues(planned), market.Setup.Grid);
    }

    /// <summary>For each strategic owner, the indexes of its offers among the whole fleet's.</summary>
    private static int[][] StrategicOwners(Trial trial)
    {
        var ownerOfEach = trial.Bidders.SelectMany(bidder => bidder.Offers, (bidder, _) => bidder).Index();
        return
        [
            .. ownerOfEach
                .Where(one => one.Item.IsStrategic)
                .GroupBy(one => one.Item.Owner, one => one.Index)
                .Select(owner => owner.ToArray()),
        ];
    }

    /// <summary>Units are committed for the day and its look-ahead. In any further days they may run in part.</summary>
    private Window? WindowOf(Trial trial, GridState state)
    {
        var day = GridDay.Of(clock.Days[trial.Day]);
        var committedSteps = day.Count + market.Setup.Rules.LookaheadSteps;
        var steps = Math.Max(trial.Steps, committedSteps);
        var series = market.Setup.Forecasts;
        if (!trial.Forecast.SeesPastGateClosure)
        {
            series = KnownConditions.Backcast(series, clock, trial.Day, trial.Forecast.Days, steps);
            state = _planned ?? state;
        }

        if (series is null)
            return null;
        return market.WindowOf(day, state, series, steps) with
        {
            Name = $"{day.Name}, the owners' trial",
            CommittedSteps = committedSteps,
        };
    }

    private StoreOffer StillExpecting(StoreOffer offer, int bus)
    {
        if (_expectedToday.Length == 0)
            return offer;
        double[] prices = [.. _expectedToday.Chunk(market.Setup.Grid.Buses.Length).Select(byBus => byBus[bus])];
        return offer with { ExpectedPrices = [prices] };
    }
}
