using StorageEval.Core.Assets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid.Storage;

/// <summary>A store that the operator dispatches in real time, with what it has done so far today.</summary>
/// <param name="bus">Where it is.</param>
/// <param name="awardMw">Its day-ahead award, in each of the day's day-ahead steps.</param>
/// <param name="sellsReserves">Whether its reserves are cleared again.</param>
/// <param name="clock">How intervals make up those steps.</param>
internal sealed class RealTimeStore(int bus, double[] awardMw, bool sellsReserves, IntervalClock clock)
{
    /// <summary>Within this many hours at full power of its course, a store's energy has the value that it has on it.</summary>
    private const double NearCourseHours = 0.25;

    /// <summary>A store is on its course within this share of its rating, which covers the solver's tolerance.</summary>
    private const double OnCourseShare = 1e-6;

    private readonly List<StoreInterval> _done = [];
    private RealTimeStoreOffer _offer = null!;
    private int _offeredAt;
    private StoreCourse _state = null!;
    private PlannedCourse? _course;
    private bool _hasNewOffer;

    public int Bus => bus;

    public bool KnowsActuals => _offer.KnowsActuals;

    public IReadOnlyList<StoreInterval> Done => _done;

    private StorageAsset Asset => _offer.Asset;

    /// <summary>Takes the owner's offer for the rest of the day.</summary>
    public void Renew(RealTimeStoreOffer offer, int interval)
    {
        _offer = offer;
        _offeredAt = interval;
        _state = new StoreCourse(offer.Asset, offer.Frame.StartMwh, clock.IntervalHours);
        _hasNewOffer = true;
    }

    /// <summary>Whether the course last planned still holds, as an interval opens.</summary>
    public bool IsOnCourse(int interval) =>
        !_hasNewOffer
        && Math.Abs(_state.SocMwh - _course!.LevelAt(clock.StepsUntil(interval))) <= OnCourseShare * Asset.EnergyMwh;

    /// <summary>The store from a day-ahead step to the end of the day, on those steps, as its owner expects them.</summary>
    /// <param name="first">The step that is about to open.</param>
    /// <param name="dayAheadPrices">At its bus, in each of the day's steps.</param>
    public GridStore ForRestOfDay(int first, double[] dayAheadPrices)
    {
        var store = AsBid(first, dayAheadPrices);

        // The owner's view of later prices bears only on what its energy is worth now.
        var bias = InSteps(_offer.PriceBias, first);
        if (bias.Length > 0)
            bias[0] = 0;
        return store.WithBonus(bias);
    }

    /// <summary>Takes the course that the rest of the day gave, with the prices at its bus.</summary>
    public void Plan(int first, double[] dayAheadPrices, StoreAward award, double[] prices)
    {
        var levelsMwh = new StoreCourse(Asset, _state.SocMwh, clock.StepHours).Levels(award.NetMw);
        var store = WithClosedDirectionsPriced(AsBid(first, dayAheadPrices), award, prices);
        _course = new PlannedCourse(
            first,
            store,
            award.NetMw,
            [_state.SocMwh, .. levelsMwh],
            EnergyValueRanges(award),
            prices
        );
        _hasNewOffer = false;
    }

    /// <summary>The store in a window that opens now, with the value that its course puts on the energy left at the end.</summary>
    /// <param name="interval">The one about to open.</param>
    /// <param name="steps">How many the window has.</param>
    /// <param name="intervalsPerStep">How many intervals make one of them.</param>
    public GridStore ForWindow(int interval, int steps, int intervalsPerStep)
    {
        var course = _course!;
        var planned = course.Store;
        steps = Math.Min(steps, (clock.Intervals - interval) / intervalsPerStep);
        int[] courseSteps =
        [
            .. Enumerable
                .Range(0, steps)
                .Select(step => clock.StepOf(interval + (step * intervalsPerStep)) - course.First),
        ];
        var store = planned with
        {
            Steps = steps,
            Frame = planned.Frame with
            {
                StartMwh = _state.SocMwh,
                Limits = LimitsFrom(interval, steps, intervalsPerStep),
            },
            ChargeCosts = Pick(planned.ChargeCosts),
            DischargeCosts = Pick(planned.DischargeCosts),
            PreferredMw = Pick(_offer.HoldsAward ? planned.PreferredMw : course.NetMw),
            GuideMw = Pick(course.NetMw),
        };

        var end = interval + (steps * intervalsPerStep);
        if (end == clock.Intervals)
            return store;

        // Far from its course, the store gives up its best later use of energy, or is left with its worst.
        var laterValues = course.EnergyValues[courseSteps[^1]..];
        var farValue = new EndValue(
            laterValues.Max(value => value.BelowPerMwh),
            laterValues.Min(value => value.AbovePerMwh)
        );
        return store with
        {
            Frame = store.Frame with { EndMwh = course.LevelAt(clock.StepsUntil(end)), EndValue = farValue },
            NearEndMwh = NearCourseHours * Asset.DischargeMw,
            NearEndValue = laterValues[0],
        };

        double[] Pick(double[] byCourseStep) =>
            byCourseStep.Length == 0 ? [] : Array.ConvertAll(courseSteps, step => byCourseStep[step]);
    }

    /// <summary>
    /// The store in a window of day-ahead steps in which units may be started. A start is lumpy and takes the store far
    /// from its course, so energy that it adds is worth only the least that it could fetch later. No unit is started
    /// just to overfill the store at midnight.
    /// </summary>
    public GridStore ForStarts(int first, int steps)
    {
        var store = ForWindow(first * clock.IntervalsPerStep, steps, clock.IntervalsPerStep) with { NearEndMwh = 0 };
        if (store.Frame.EndValue is not { } value)
            return store;

        var laterPrices = _course!.Prices[(first + store.Steps - _course.First)..];
        var soldLater =
            laterPrices.Length == 0 ? 0 : (laterPrices.Min() - Asset.WearCostPerMwh) * Asset.DischargeEfficiency;
        var keptToMidnight = _course.Store.Frame.EndValue?.AbovePerMwh ?? soldLater;
        var least = Math.Min(value.AbovePerMwh, Math.Min(soldLater, keptToMidnight));
        return store with { Frame = store.Frame with { EndValue = value with { AbovePerMwh = least } } };
    }

    /// <summary>Carries out the first step of an award.</summary>
    public void Run(int interval, StoreAward award)
    {
        var limits =
            _offer.Frame.Limits.Length == 0 ? StepLimits.Of(Asset) : _offer.Frame.Limits[interval - _offeredAt];
        var netMw = _state.Run(award.NetMw[0], limits);
        var reserveMw = sellsReserves ? Array.ConvertAll(award.ReserveMw, product => product[0]) : [];
        _done.Add(new StoreInterval(netMw, reserveMw, ExpectedEndMwh: _course!.LevelsMwh[^1]));
    }

    /// <summary>
    /// What energy is worth at the close of each step. Part of that may sustain the step's own reserves, and a window
    /// that covers the step counts that part itself. So the value lies between the whole and the rest.
    /// </summary>
    private static EndValue[] EnergyValueRanges(StoreAward award) =>
        [
            .. award.EnergyValues.Zip(award.ValuesForReserves, (whole, forReserves) =>
                new EndValue(
                    Math.Max(whole, whole - forReserves) + GridStore.TargetMargin,
                    Math.Min(whole, whole - forReserves) - GridStore.TargetMargin
                )
            ),
        ];

    /// <summary>
    /// A direction that the course closed would pay at its prices, and so undo it. It is offered at no better than
    /// those prices, so that it is used only when they change.
    /// </summary>
    private static GridStore WithClosedDirectionsPriced(GridStore store, StoreAward award, double[] prices)
    {
        if (award.Directions.All(direction => direction == StoreDirection.Either))
            return store;

        var asset = store.Asset;
        var priced = store.WithBonus(new double[store.Steps]);
        foreach (var (step, direction) in award.Directions.Index())
        {
            var value = award.EnergyValues[step];
            var breakEvenDischargeCost = prices[step] - (value / asset.DischargeEfficiency) - asset.WearCostPerMwh;
            var breakEvenChargeCost = (value * asset.ChargeEfficiency) - prices[step] - asset.WearCostPerMwh;
            if (direction == StoreDirection.ChargeOnly)
                priced.DischargeCosts[step] = Math.Max(
                    priced.DischargeCosts[step],
                    breakEvenDischargeCost + GridStore.TargetMargin
                );
            if (direction == StoreDirection.DischargeOnly)
                priced.ChargeCosts[step] = Math.Max(
                    priced.ChargeCosts[step],
                    breakEvenChargeCost + GridStore.TargetMargin
                );
        }

        return priced;
    }

    private GridStore AsBid(int first, double[] dayAheadPrices)
    {
        var steps = clock.Steps - first;
        var limits = LimitsFrom(first * clock.IntervalsPerStep, steps, clock.IntervalsPerStep);
        var store = new GridStore(
            bus,
            Asset,
            _offer.Frame with
            {
                StartMwh = _state.SocMwh,
                Limits = limits,
            },
            steps,
            sellsReserves
        )
        {
            PreferredMw = _offer.PlannedMw.Length > 0 ? InSteps(_offer.PlannedMw, first) : awardMw[first..],
            DeviationPrice = _offer.HoldsAward ? MarkUp(dayAheadPrices) : GridStore.TiePrice,
        };
        return store.WithEnergyValues(InSteps(_offer.EnergyValues, first)).WithBonus(InSteps(_offer.PriceBonus, first));
    }

    /// <summary>The most that a MWh more or less could gain at the day-ahead prices, so that only news moves the store.</summary>
    private double MarkUp(double[] dayAheadPrices)
    {
        var lossShare = 1 - (Asset.ChargeEfficiency * Asset.DischargeEfficiency);
        var gainByWaste = Math.Max(0, -dayAheadPrices.Min()) * lossShare;
        return dayAheadPrices.Max() - dayAheadPrices.Min() + gainByWaste + GridStore.TiePrice;
    }

    /// <summary>One of the offer's arrays, as its mean in each day-ahead step from one on.</summary>
    private double[] InSteps(double[] byInterval, int first)
    {
        if (byInterval.Length == 0)
            return [];
        var left = byInterval[((first * clock.IntervalsPerStep) - _offeredAt)..(clock.Intervals - _offeredAt)];
        return [.. left.Chunk(clock.IntervalsPerStep).Select(within => within.Average())];
    }

    /// <summary>The offer's limits at the close of each step of a window.</summary>
    private StepLimits[] LimitsFrom(int interval, int steps, int intervalsPerStep)
    {
        var limits = _offer.Frame.Limits;
        if (limits.Length == 0)
            return [];
        return
        [
            .. Enumerable.Range(1, steps).Select(step => limits[interval - _offeredAt + (step * intervalsPerStep) - 1]),
        ];
    }

    /// <summary>What a store is to do for the rest of the day, in day-ahead steps.</summary>
    /// <param name="First">The first of them, counted from the day's.</param>
    /// <param name="Store">As it was bid.</param>
    /// <param name="NetMw">In each.</param>
    /// <param name="LevelsMwh">As the first opens, and then as each closes.</param>
    /// <param name="EnergyValues">At the close of each.</param>
    /// <param name="Prices">At its bus, in each.</param>
    private sealed record PlannedCourse(
        int First,
        GridStore Store,
        double[] NetMw,
        double[] LevelsMwh,
        EndValue[] EnergyValues,
        double[] Prices
    )
    {
        /// <summary>The stored energy so many steps into the day, whole or not.</summary>
        public double LevelAt(double stepsIntoDay)
        {
            var step = Math.Min((int)stepsIntoDay - First, NetMw.Length - 1);
            return double.Lerp(LevelsMwh[step], LevelsMwh[step + 1], stepsIntoDay - First - step);
        }
    }
}

/// <summary>A day as day-ahead steps, each of so many real-time intervals.</summary>
internal sealed record IntervalClock(int Steps, int IntervalsPerStep, double StepHours)
{
    public int Intervals => Steps * IntervalsPerStep;

    public double IntervalHours => StepHours / IntervalsPerStep;

    public int StepOf(int interval) => interval / IntervalsPerStep;

    /// <summary>How many steps, whole or not, have passed as an interval opens.</summary>
    public double StepsUntil(int interval) => (double)interval / IntervalsPerStep;
}
