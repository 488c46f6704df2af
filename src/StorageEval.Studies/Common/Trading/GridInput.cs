using NodaTime;
using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Reads a scenario's grid into a <see cref="MarketSetup"/> that has no fleet yet, and zeros where the <see cref="GridBaseline"/> will put its prices.</summary>
internal sealed class GridInput(TradingScenario scenario, StudyInputs inputs)
{
    private const double DefaultMipGap = 0.01;
    private const double DefaultValueOfLostLoad = 10_000;
    private const int DefaultLookaheadHours = 12;
    private const int DefaultLookaheadSteps = 2;
    private const double DefaultQuickStartHours = 3;
    private const int MaxBranchesWithOutages = 5000;
    private const long MaxPartStepsInAuction = 2_000_000;
    private const long MaxPrices = 200_000_000;

    private readonly GridSettings _settings = scenario.Market.Grid!;
    private readonly DayAheadSettings _dayAhead = scenario.Market.DayAhead!;
    private readonly RealTimeSettings? _realTime = scenario.Market.RealTime;

    /// <summary>Throws if the input has problems.</summary>
    public MarketSetup Read()
    {
        var source = new GridSource(_settings, _realTime is not null, inputs);
        var period = source.Undated is { } undated ? UndatedPeriod(undated.Start, undated.Hours) : DatedPeriod(source);
        inputs.Findings.ThrowIfRefused();
        var rules = new GridRules
        {
            StepSeconds = Steps.Seconds(period!.Step),
            LookaheadSteps = (int)(3600 * (_dayAhead.LookaheadHours ?? 0) / Steps.Seconds(period.Step)),
            MipGap = _dayAhead.MipGap ??= DefaultMipGap,
            TimeLimitSeconds = scenario.Solve.TimeLimitSeconds,
            ValueOfLostLoad = _settings.ValueOfLostLoad ?? DefaultValueOfLostLoad,
            SurplusCost = _settings.SurplusCostPerMwh,
            IsStrict = _settings.ValueOfLostLoad is null,
            SurvivesOutages = _settings.Security == GridSecurity.NMinusOne,
            Pricing = _dayAhead.Pricing ?? PricingMethod.FixedCommitment,
            PriceLimits = _dayAhead.PriceLimits,
        };
        var delivery = _realTime is null ? period : period.WithStep(_realTime.Step!.Value);
        Check(source.Grid, rules, period, delivery);
        CheckPriceLimits(_dayAhead, rules);
        CheckPriceLimits(_realTime, rules);
        var realTime = _realTime is null
            ? null
            : new RealTimeSetup(
                Lay(source.Actuals, delivery),
                Steps.Seconds(delivery.Step),
                _realTime.LookaheadSteps ??= DefaultLookaheadSteps,
                _realTime.QuickStartHours ??= DefaultQuickStartHours
            )
            {
                PriceLimits = _realTime.PriceLimits,
            };
        var setup = MarketInput.WithSharedKeys(
            scenario,
            inputs,
            period,
            Unpriced(period),
            _realTime is null ? null : Unpriced(delivery)
        );
        setup.Supply = new GridSupplyModel(new GridSetup(source.Grid, Lay(source.Forecasts, period), rules, realTime));
        setup.StateOfCharge = _dayAhead.StateOfCharge ?? StateOfChargeRule.Enforced;
        setup.Nodes = Array.ConvertAll(source.Grid.Buses, bus => bus.Name);
        inputs.Findings.ThrowIfRefused();
        setup.Services = _settings.StorageSellsReserves
            ? Array.ConvertAll(source.Grid.Reserves, product => ServiceOf(product, period.Count, source.Grid))
            : [];
        return setup;

        PriceHistory Unpriced(Timeline timeline) =>
            PriceHistory.On(timeline, Zeros(source.Grid, timeline.Count), PriceImpact.Of(0)) with
            {
                IsOneDay = source.Undated is not null,
            };
    }

    /// <summary>Offers held beyond a penalty would make shedding load or dumping energy cheaper than trade.</summary>
    private static void CheckPriceLimits(AuctionSettings? auction, GridRules rules)
    {
        if (auction?.PriceFloor >= rules.ValueOfLostLoad)
            throw new InputException(
                auction.PlaceOf(nameof(auction.PriceFloor)),
                $"the floor must be below the grid's 'value_of_lost_load', which is {rules.ValueOfLostLoad}."
            );
        if (auction?.PriceCap <= -rules.SurplusCost)
            throw new InputException(
                auction.PlaceOf(nameof(auction.PriceCap)),
                $"the cap must be above minus the grid's 'surplus_cost_per_mwh', which is {rules.SurplusCost}."
            );
    }

    private static double[][] Zeros(PowerGrid grid, int steps) =>
        [.. Enumerable.Repeat(new double[steps], grid.Buses.Length)];

    private static ServiceMarket ServiceOf(ReserveProduct product, int steps, PowerGrid grid)
    {
        var (always, never) = (Enumerable.Repeat(1.0, steps).ToArray(), new double[steps]);
        var terms = new ServiceTerms(
            product.Name,
            product.IsUp ? always : never,
            product.IsUp ? never : always,
            never,
            never,
            product.SustainHours
        );
        return new ServiceMarket(terms, Zeros(grid, steps), PriceImpact.Of(0));
    }

    /// <summary>The shortest step among the series, where a market can trade in it.</summary>
    private static Duration? StepOf(IEnumerable<InputSeries> series) =>
        series.Select(one => one.Step).Where(step => step is { } known && AuctionSettings.Allows(known)).Min();

    private Timeline UndatedPeriod(Instant start, int hours)
    {
        const string Reason = "a snapshot or a case of fixed length runs as one day-ahead auction in hourly steps";
        var period = new Timeline(scenario.Timezone ?? DateTimeZone.Utc, start, Steps.Hour, hours);
        if (_realTime is not null)
            inputs.Findings.Refuse(_realTime.Place, $"{Reason}; remove 'real_time'.");
        if (_dayAhead.LookaheadHours > 0 || (_dayAhead.Step ?? Steps.Hour) != Steps.Hour)
            inputs.Findings.Refuse(_dayAhead.Place, $"{Reason}; remove 'lookahead_hours' and 'step'.");
        if (scenario.Period?.To is { } to && to != period.LocalStartOf(hours - 1).Date)
            inputs.Findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Period)),
                $"{Reason}, here {hours} of them; give 'from' alone to set its date."
            );
        return period;
    }

    private Timeline? DatedPeriod(GridSource source)
    {
        _settings.ValueOfLostLoad ??= DefaultValueOfLostLoad;
        _dayAhead.LookaheadHours ??= DefaultLookaheadHours;
        var step = _dayAhead.Step ??= StepOf(source.Forecasts) ?? Steps.Hour;
        _realTime?.Step ??= Steps.Common(step, StepOf(source.Actuals) ?? step);
        foreach (var auction in new AuctionSettings?[] { _dayAhead, _realTime }.OfType<AuctionSettings>())
        {
            if (!AuctionSettings.Allows(auction.Step!.Value) || Steps.Common(step, auction.Step.Value) != auction.Step)
                throw new InputException(
                    auction.PlaceOf(nameof(auction.Step)),
                    "the step must be 1min or more and divide an hour, and the real-time step must divide the day-ahead step."
                );
        }

        return inputs.Period(step, [.. source.Forecasts, .. source.Actuals]);
    }

    private void Check(PowerGrid grid, GridRules rules, Timeline period, Timeline delivery)
    {
        var parts = (long)grid.Buses.Length + grid.Generators.Length + grid.Renewables.Length;
        var auctionSteps =
            (_dayAhead.LookaheadHours is null ? period.Count : period.Days().Max(day => day.Count))
            + rules.LookaheadSteps;
        if (parts * auctionSteps > MaxPartStepsInAuction)
            throw new InputException(
                _settings.Place,
                $"{parts:N0} buses and units over {auctionSteps:N0} steps make too large an auction; the limit for their product is {MaxPartStepsInAuction:N0}."
            );
        if ((long)grid.Buses.Length * delivery.Count > MaxPrices)
            throw new InputException(
                _settings.Place,
                $"{grid.Buses.Length:N0} buses over {delivery.Count:N0} intervals make over {MaxPrices:N0} prices, which is the limit; shorten 'period'."
            );
        MarketMemory.AddAuction(inputs.Memory, grid, auctionSteps - rules.LookaheadSteps);
        if (rules.SurvivesOutages && grid.Branches.Length is 0 or > MaxBranchesWithOutages)
            throw new InputException(
                _settings.PlaceOf(nameof(_settings.Security)),
                $"outages can be studied on 1 to {MaxBranchesWithOutages:N0} branches, and the grid has {grid.Branches.Length:N0}."
            );
        if (_settings.StorageSellsReserves && grid.Reserves.Length == 0)
            throw new InputException(
                _settings.PlaceOf(nameof(_settings.StorageSellsReserves)),
                "the grid has no reserves to sell; add them under 'reserves', or remove this key."
            );
        if (rules.IsStrict && _settings.Reserves.Find(reserve => reserve.ShortagePrice is not null) is { } priced)
            throw new InputException(
                priced.Place,
                "a case without dates allows no shortage unless 'value_of_lost_load' is set; set that too, or remove 'shortage_price'."
            );
    }

    /// <summary>Each series over the period, and over as much of the look-ahead after it as it covers.</summary>
    private GridSeries[] Lay(List<InputSeries> series, Timeline period)
    {
        var wantedEnd = period.End + Duration.FromHours(_dayAhead.LookaheadHours ?? 0);
        var end = series.Select(one => one.Span?.End ?? wantedEnd).Append(wantedEnd).Min();
        var timeline = period with { Count = Math.Max(period.Count, period.IndexOf(end)) };
        inputs.Memory.ReserveSeries(series.Count, timeline, "use a shorter 'period' or a longer 'step'");
        return [.. series.Select(one => new GridSeries(Steps.Seconds(period.Step), one.On(timeline) ?? []))];
    }
}
