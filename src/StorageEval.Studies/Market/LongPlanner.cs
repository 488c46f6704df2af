using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>Plans one portfolio over many days from its forecast, and turns the plan into guidance for each day's bids.</summary>
/// <param name="setup">The run's.</param>
/// <param name="portfolio">One whose strategy has a long plan.</param>
/// <param name="day">The plan's first.</param>
/// <param name="view">What the aggregator knows then.</param>
internal sealed class LongPlanner(MarketSetup setup, Portfolio portfolio, int day, PlanningView view)
{
    /// <summary>Alike assets in the same state are planned as one, and a plan takes this many that differ.</summary>
    public const int MaxDistinctAssets = 200;

    // The value of stored energy is this much higher below the planned state, and lower above it, which holds a day to the plan.
    private const double Pull = 0.05;

    private readonly PriceHistory _market = (setup.DayAhead ?? setup.RealTime)!;
    private readonly LongPlan _terms = portfolio.Strategy.Plan!;
    private readonly Outlook _outlook = view.Outlook;

    /// <summary>Each asset's guidance by day, and the plan's gap.</summary>
    public async Task<(Dictionary<string, StandingPlan> Plans, double Gap)> PlanAsync(StudyContext context)
    {
        var days = _market.Days();
        var timeline = _market.Timeline().Slice(days[day].First, _outlook.Horizon);
        var kinds = portfolio
            .Assets.Zip(view.StartMwh)
            .GroupBy(pair => (Asset: pair.First with { Name = "" }, StartMwh: pair.Second), pair => pair.First)
            .ToList();
        IServiceInput[] services = [.. Services(timeline, days[day].First)];
        var scenarios =
            _terms.Scenarios == 1
                ? [new("", 1, services)]
                : PriceScenarios.Draw(services, timeline, _terms.Scenarios, _terms.DailyVolatility, setup.Seed);
        var problem = new PlanningProblem(
            timeline,
            Horizon.All,
            [.. kinds.Select(kind => Together(kind.First(), kind.Count()))],
            scenarios
        )
        {
            StartMwh = [.. kinds.Select(kind => kind.Key.StartMwh * kind.Count())],
        };
        var plan = await HorizonPlanner.PlanAsync(
            problem,
            _terms.Options,
            new PlanningContext(context.Cancellation) { Workers = context.Cluster }
        );

        var standing = kinds.SelectMany(
            (kind, store) =>
            {
                var guidance = new StandingPlan(
                    day,
                    [
                        .. days.Skip(day)
                            .Take(_terms.RenewDays)
                            .Select(later =>
                                GuidanceOf(
                                    plan,
                                    store,
                                    kind.Count(),
                                    later.End - days[day].First - 1,
                                    kind.First(),
                                    isLastDay: later == days[^1]
                                )
                            ),
                    ]
                );
                return kind.Select(asset => (asset.Name, guidance));
            }
        );
        return (standing.ToDictionary(), PlanningResult.GapOf(plan.Objective, plan.Bound, 0));
    }

    private static StorageAsset Together(StorageAsset asset, int count) =>
        asset with
        {
            ChargeMw = count * asset.ChargeMw,
            DischargeMw = count * asset.DischargeMw,
            EnergyMwh = count * asset.EnergyMwh,
            MinMwh = count * asset.MinMwh,
            MaxMwh = count * asset.MaxMwh,
            InitialMwh = count * asset.InitialMwh,
        };

    /// <summary>On the run's last day, energy left over would be worth nothing, so the asset heads for its initial state at any cost.</summary>
    private Guidance GuidanceOf(
        PlanningResult plan,
        int store,
        int count,
        int lastStep,
        StorageAsset asset,
        bool isLastDay
    )
    {
        var capacityMw = setup.Capacity is null ? (double?)null : Math.Max(0, Mean(CapacityService.Offered) / count);
        if (isLastDay)
            return new Guidance(asset.InitialMwh, null, capacityMw);
        var value = Mean(Quantities.EnergyValue);
        var pull = Pull * Math.Max(Math.Abs(value), _outlook.Forecast!.Take(_outlook.Horizon).Average(Math.Abs));
        return new Guidance(Mean(Quantities.Soc) / count, new EndValue(value + pull, value - pull), capacityMw);

        double Mean(string quantity) =>
            plan.Schedules.Average(schedule => schedule.Quantity(quantity, store)[lastStep]);
    }

    private IEnumerable<IServiceInput> Services(Timeline timeline, int first)
    {
        yield return new EnergyInput(PricesOf(0), Felt(_market.Impact, first, timeline.Count));
        foreach (
            var (index, terms) in _outlook
                .Services.Index()
                .Where(service => service.Item.Up.Concat(service.Item.Down).Any(share => share > 0))
        )
        {
            var (prices, impact) = (PricesOf(index + 1), Felt(setup.Services[index].Impact, first, timeline.Count));
            var (isUp, isDown) = (terms.Up.Max() > 0, terms.Down.Max() > 0);
            yield return isUp && isDown
                ? new RegulationInput(
                    new(1, terms.SustainHours, true),
                    [.. terms.DeployedUp.Zip(terms.DeployedDown, (up, down) => new SignalMeans(up, down))],
                    prices,
                    new double[prices.Length],
                    prices,
                    impact
                )
                : new ReserveInput(
                    new(
                        terms.Name,
                        isUp ? ReserveDirection.Up : ReserveDirection.Down,
                        terms.DeployedUp.Max() + terms.DeployedDown.Max(),
                        terms.SustainHours
                    ),
                    prices,
                    impact
                );
        }

        if (setup.Capacity is { } capacity)
            yield return CapacityOf(capacity, timeline, first);
    }

    /// <summary>Without foresight, later months are expected to pay what this one does.</summary>
    private CapacityInput CapacityOf(CapacityMarket capacity, Timeline timeline, int first)
    {
        var (months, thisMonth) = (
            timeline.Months(),
            _market.Timeline().Months().Count(month => month.First <= first) - 1
        );
        var seesAhead = portfolio.Strategy.Forecast.Method is ForecastMethod.Perfect or ForecastMethod.Noise;
        return new CapacityInput(
            new CapacityTerms(capacity.Terms.SustainHours),
            [.. months.Select(month => new CapacityPeriod(month.First, month.Count, timeline.ShareOfMonth(month)))],
            [.. months.Select((_, later) => capacity.Baseline[thisMonth + (seesAhead ? later : 0)])],
            Array.ConvertAll(_outlook.Capacity!.Up, share => share > 0),
            Felt(capacity.Impact, 0, 1)
        );
    }

    private double[] PricesOf(int product) =>
        _outlook.Forecast!.AsSpan(product * _outlook.Horizon, _outlook.Horizon).ToArray();

    /// <summary>
    /// The slope at which one owner's best plan is its part of the equilibrium: the market's own for a strategic owner, and
    /// for a competitive one half of that, taking its competitive rivals to trade in proportion to it.
    /// </summary>
    private double Felt(PriceImpact impact, int first, int steps)
    {
        var (conduct, ownMw) = (portfolio.Strategy.Conduct, portfolio.Assets.Sum(asset => asset.DischargeMw));
        var alikeMw = setup
            .Portfolios.Where(other =>
                conduct == Conduct.Strategic
                    ? other.Aggregator == portfolio.Aggregator
                    : other.Strategy.Conduct == conduct
            )
            .SelectMany(other => other.Assets)
            .Sum(asset => asset.DischargeMw);
        var slope = Enumerable
            .Range(first, steps)
            .Average(step => (impact.Fall(step, alikeMw) - impact.Fall(step, -alikeMw)) / (2 * ownMw));
        return (portfolio.Strategy.Bids == BidForm.Operator ? Conduct.Competitive : conduct) switch
        {
            Conduct.Strategic => slope,
            Conduct.Competitive => slope / 2,
            _ => 0,
        };
    }
}
