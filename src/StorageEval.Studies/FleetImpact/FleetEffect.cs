using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Clearing;
using StorageEval.Markets.Grid;

namespace StorageEval.Studies.FleetImpact;

/// <summary>What one fleet earned, and what it did to prices and to everyone else, gathered a day at a time.</summary>
internal sealed class FleetEffect(FleetCase fleet, double years)
{
    private double _energyCostSaved;
    private double _serviceCostSaved;
    private double? _gridSurplusChange;

    public FleetCase Fleet { get; } = fleet;

    public Ledger Earned { get; set; }

    /// <summary>What it holds at the end, less at the start.</summary>
    public double StoredMwhChange { get; set; }

    public List<PriceChange> Prices { get; } = [];

    /// <summary>The first market's price at each local hour, without the fleet and with it, as sums over its intervals.</summary>
    public (double Baseline, double WithFleet, int Count)[] ByHour { get; } = new (double, double, int)[24];

    /// <summary>Null without a load.</summary>
    public double? ConsumerPaymentsChange { get; private set; }

    /// <summary>What the grid did with this fleet; null on a price history.</summary>
    public GridAccounts? Grid { get; private set; }

    public double Revenue => Earned.Profit() + Earned.WearCost;

    public double RevenuePerKwYear => Revenue / (1000 * Fleet.PowerMw * years);

    public double ProfitPerKwYear => Earned.Profit() / (1000 * Fleet.PowerMw * years);

    /// <summary>Generators are paid what consumers pay less what storage earns from energy, and save the cost of what they no longer produce.</summary>
    public double? ProducerSurplusChange =>
        _gridSurplusChange
        ?? ConsumerPaymentsChange - Earned.DayAheadRevenue - Earned.RealTimeRevenue + _energyCostSaved;

    /// <summary>What the buyers and other sellers of services gain together. A grid has no such figure apart from energy.</summary>
    public double? ServiceSurplusChange => Grid is not null ? null : _serviceCostSaved - Earned.ServiceRevenue;

    public double WelfareChange => _energyCostSaved + _serviceCostSaved - Earned.WearCost;

    /// <summary>Takes a day, given as delivery steps; <paramref name="loadMw"/> is on the first market's steps.</summary>
    public void Add(MarketSetup setup, StepRange day, DayResult result, double[]? loadMw)
    {
        var cleared = result.Grid is null ? result.Nodes[0] : MeanOf(result.Nodes);
        var (first, timeline) = (
            (cleared.DayAhead ?? cleared.RealTime)!,
            (setup.DayAhead ?? setup.RealTime)!.Timeline()
        );
        var firstStep = day.First / (day.Count / first.Prices.Length);
        for (var step = 0; step < first.Prices.Length; step++)
        {
            ref var hour = ref ByHour[timeline.LocalStartOf(firstStep + step).Hour];
            hour = (hour.Baseline + first.BaselinePrices[step], hour.WithFleet + first.Prices[step], hour.Count + 1);
            if (loadMw is not null)
                ConsumerPaymentsChange =
                    (ConsumerPaymentsChange ?? 0)
                    + (loadMw[firstStep + step] * (first.Prices[step] - first.BaselinePrices[step]) * first.StepHours);
        }

        Record(Auction.DayAhead, cleared.DayAhead);
        Record(Auction.RealTime, cleared.RealTime);
        foreach (var (terms, market) in cleared.Services.Take(setup.Services.Length))
            Record(terms.Name, market);
        if (result.Capacity is { } capacity)
            Record(
                setup.Capacity!.Terms.Name,
                new ClearedMarket(1, [capacity.Price], [capacity.BaselinePrice], [capacity.StorageMw])
            );
        if (result.Grid is { } grid)
            Grid = GridAccounts.Of(setup.Grid!.Grid, grid).After(Grid);
        else
            AddCostSaved(setup, day, cleared, Vectors.Sum(result.Dispatch.Select(unit => unit.NetMw)));
    }

    /// <summary>Takes the changes for everyone else from the grid's books with the fleet and without it.</summary>
    public void CompareWith(GridAccounts baseline, double valueOfLostLoad)
    {
        ConsumerPaymentsChange = Change(run => run.Buses.Sum(bus => bus.LoadPayments));
        _gridSurplusChange = Change(run =>
            run.Plants.Sum(plant => plant.EnergyRevenue + plant.ReserveRevenue + plant.Uplift - plant.Cost)
        );
        _energyCostSaved = -Change(run => run.ProductionCost() + (valueOfLostLoad * run.LostLoadMwh()));

        double Change(Func<GridAccounts, double> of) => of(Grid!) - of(baseline);
    }

    /// <summary>Energy prices averaged over the buses, and each reserve where it is paid most.</summary>
    private static ClearedDay MeanOf(ClearedDay[] nodes)
    {
        return nodes[0] with
        {
            DayAhead = Mean(node => node.DayAhead!),
            RealTime = nodes[0].RealTime is null ? null : Mean(node => node.RealTime!),
            Services =
            [
                .. nodes[0]
                    .Services.Select(
                        (_, index) =>
                            nodes
                                .Select(node => node.Services[index])
                                .MaxBy(service => service.Market.Prices.Sum() + service.Market.BaselinePrices.Sum())!
                    ),
            ],
        };

        ClearedMarket Mean(Func<ClearedDay, ClearedMarket> market) =>
            market(nodes[0]) with
            {
                Prices = Average(node => market(node).Prices),
                BaselinePrices = Average(node => market(node).BaselinePrices),
            };
        double[] Average(Func<ClearedDay, double[]> prices) =>
            Array.ConvertAll(Vectors.Sum(nodes.Select(prices)), sum => sum / nodes.Length);
    }

    /// <summary>What storage delivers saves the area under the supply line.</summary>
    private void AddCostSaved(MarketSetup setup, StepRange day, ClearedDay cleared, double[] deliveredMw)
    {
        var (delivery, impact) = (cleared.Delivery(), (setup.RealTime ?? setup.DayAhead)!.Impact);
        _energyCostSaved +=
            delivery.StepHours
            * deliveredMw
                .Select((mw, step) => (delivery.BaselinePrices[step] * mw) - impact.FallIntegral(day.First + step, mw))
                .Sum();
        foreach (var (index, (_, market)) in cleared.Services.Index())
        {
            // Capacity has a price by the month, of which each hour here has its share.
            var slope =
                index < setup.Services.Length
                    ? setup.Services[index].Impact.Fall(0, 1)
                    : setup.Capacity!.Impact.Fall(0, 1) / setup.DayAhead!.Timeline().HoursInMonthOf(day.Date);
            _serviceCostSaved +=
                market.StepHours
                * market.StorageMw.Zip(market.BaselinePrices, (mw, baseline) => Area(baseline, slope, mw)).Sum();
        }

        // A service's price falls along a straight line until it reaches zero.
        static double Area(double baseline, double slope, double mw)
        {
            var usefulMw = slope > 0 ? Math.Min(mw, Math.Max(baseline, 0) / slope) : mw;
            return usefulMw * (baseline - (slope * usefulMw / 2));
        }
    }

    private void Record(string name, ClearedMarket? market)
    {
        if (market is null)
            return;
        if (Prices.Find(price => price.Market == name) is not { } change)
            Prices.Add(change = new PriceChange(name));
        change.Baseline.Add(market.BaselinePrices);
        change.WithFleet.Add(market.Prices);
    }
}
