using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Markets.Participants.LongPlans;

/// <summary>Plans one portfolio over many days from its forecast, and turns the plan into a target for each day.</summary>
/// <param name="setup">The run's.</param>
/// <param name="portfolio">One whose strategy has a long plan.</param>
/// <param name="day">The plan's first.</param>
/// <param name="known">What the aggregator knows then.</param>
internal sealed class LongPlanner(MarketSetup setup, Portfolio portfolio, int day, LongView known)
{
    /// <summary>Alike assets in the same state are planned as one, and a plan takes this many that differ.</summary>
    public const int MaxDistinctAssets = 200;

    /// <summary>Stored energy is worth this share more below the planned state and less above it, to hold a day to the plan.</summary>
    private const double PullShare = 0.05;

    private readonly LongPlan _terms = portfolio.Strategy.Plan!;
    private readonly MarketView _view = known.View;
    private readonly IReadOnlyList<StepRange> _days = setup.FirstMarket.Days();

    /// <summary>Each asset's targets, by its name, and the plan's gap.</summary>
    public async Task<(Dictionary<string, DailyTargets> Targets, double Gap)> PlanAsync(PlanningContext context)
    {
        var kinds = portfolio
            .Assets.Zip(known.StartMwh, known.CapacitySoldMw ?? new double[known.StartMwh.Length])
            .GroupBy(
                one => (Ratings: one.First with { Name = "" }, StartMwh: one.Second, SoldMw: one.Third),
                one => one.First
            )
            .Select(alike => new Kind([.. alike], alike.Key.StartMwh, alike.Key.SoldMw))
            .ToList();
        var plan = await HorizonPlanner.PlanAsync(ProblemOf(kinds), _terms.Options, context);

        Dictionary<string, DailyTargets> targets = [];
        foreach (var (store, kind) in kinds.Index())
        {
            var days = _days.Skip(day).Take(_terms.RenewDays).Select(later => TargetOf(plan, store, kind, later));
            var shared = new DailyTargets(day, [.. days]);
            foreach (var asset in kind.Assets)
                targets[asset.Name] = shared;
        }

        return (targets, PlanningResult.GapOf(plan.Objective, plan.Bound, 0));
    }

    private PlanningProblem ProblemOf(List<Kind> kinds)
    {
        var timeline = setup.FirstMarket.Timeline().Slice(_days[day].First, _view.Horizon);
        var soldMw = known.CapacitySoldMw is null
            ? null
            : kinds.ToDictionary(kind => kind.Assets[0].Name, kind => kind.Count * kind.CapacitySoldMw);
        var services = new LongPlanServices(setup, portfolio, _view, timeline, _days[day].First).All(soldMw);
        var scenarios =
            _terms.Scenarios == 1
                ? [new("", 1, services)]
                : PriceScenarios.Draw(services, timeline, _terms.Scenarios, _terms.DailyVolatility, setup.Seed);
        return new PlanningProblem(timeline, Horizon.All, [.. kinds.Select(kind => kind.Together())], scenarios)
        {
            StartMwh = [.. kinds.Select(kind => kind.StartMwh * kind.Count)],
        };
    }

    private DailyTarget TargetOf(PlanningResult plan, int store, Kind kind, StepRange later)
    {
        var lastStep = later.End - _days[day].First - 1;

        // A plan is renewed for each auction, so one made after its month's has no offer to make.
        var hasOfferToMake = setup.Capacity is not null && known.CapacitySoldMw is null;
        double? capacityMw = hasOfferToMake ? Math.Max(0, Mean(CapacityService.Offered) / kind.Count) : null;

        // Energy left over at the run's end would be worth nothing, so the asset heads for its initial state at any cost.
        if (later == _days[^1])
            return new DailyTarget(kind.Assets[0].InitialMwh, null, capacityMw);

        var value = Mean(Quantities.EnergyValue);
        var typicalPrice = _view.Forecast!.Take(_view.Horizon).Average(Math.Abs);
        var pull = PullShare * Math.Max(Math.Abs(value), typicalPrice);
        return new DailyTarget(Mean(Quantities.Soc) / kind.Count, new EndValue(value + pull, value - pull), capacityMw);

        double Mean(string quantity) =>
            plan.Schedules.Average(schedule => schedule.Quantity(quantity, store)[lastStep]);
    }

    /// <summary>Assets with the same ratings, the same start and the same capacity sold.</summary>
    private sealed record Kind(StorageAsset[] Assets, double StartMwh, double CapacitySoldMw)
    {
        public int Count => Assets.Length;

        public StorageAsset Together()
        {
            var asset = Assets[0];
            return asset with
            {
                ChargeMw = Count * asset.ChargeMw,
                DischargeMw = Count * asset.DischargeMw,
                EnergyMwh = Count * asset.EnergyMwh,
                MinMwh = Count * asset.MinMwh,
                MaxMwh = Count * asset.MaxMwh,
                InitialMwh = Count * asset.InitialMwh,
            };
        }
    }
}
