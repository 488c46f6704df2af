using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.History;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>Gathers a <see cref="FleetEffect"/> a day at a time.</summary>
/// <param name="fleet">The one that runs.</param>
/// <param name="setup">Its markets.</param>
/// <param name="loadMw">The system's, on the first market's steps, if it is known apart from a grid.</param>
internal sealed class EffectMeter(FleetCase fleet, MarketSetup setup, double[]? loadMw)
{
    private readonly Timeline _timeline = setup.FirstMarket.Timeline();
    private readonly List<PriceChange> _prices = [];
    private readonly DeliverablePrices _deliverable = new(setup);
    private readonly HourOfDay[] _byHour = new HourOfDay[24];
    private double _energyCostSaved;
    private double _serviceCostSaved;
    private double _consumerPaymentsChange;
    private GridAccounts? _grid;

    /// <summary>Takes a day, given as delivery steps.</summary>
    public void Add(StepRange day, DayResult result)
    {
        var cleared = result.Grid is null ? _deliverable.Of(result.Nodes[0], result.Dispatch) : MeanOf(result.Nodes);
        AddFirstMarket(day, (cleared.DayAhead ?? cleared.RealTime)!);
        Record(MarketNames.DayAhead, cleared.DayAhead);
        Record(MarketNames.RealTime, cleared.RealTime);
        foreach (var (terms, market) in cleared.Services.Take(setup.Services.Length))
            Record(terms.Name, market);
        if (result.Capacity is { } capacity)
            Record(
                setup.Capacity!.Terms.Name,
                new ClearedMarket(1, [capacity.Price], [capacity.BaselinePrice], [capacity.StorageMw])
            );

        if (result.Grid is { } grid)
            _grid = GridAccounts.Of(setup.Grid!.Grid, grid, result.Earned).After(_grid);
        else
            AddCostSaved(day, cleared, Vectors.Sum(result.Dispatch.Select(unit => unit.NetMw)));
    }

    public FleetEffect Finish(SavedAsset[] assets) =>
        new(
            fleet,
            Annualising.Years(setup.DeliveryTimeline()),
            Earnings.Sum(assets.Select(asset => asset.Earned)),
            setup.Assets().Zip(assets, StoredEnergy.ChangeMwh).Sum(),
            [.. _prices],
            _byHour,
            _energyCostSaved,
            _serviceCostSaved,
            loadMw is null ? null : _consumerPaymentsChange,
            OwnerResult.Of(setup, assets, _grid),
            _grid
        );

    /// <summary>Energy prices averaged over the buses, and each reserve where it is paid most.</summary>
    private static ClearedDay MeanOf(ClearedDay[] nodes)
    {
        var services = nodes[0]
            .Services.Select(
                (_, index) =>
                    nodes
                        .Select(node => node.Services[index])
                        .MaxBy(service => service.Market.Prices.Sum() + service.Market.BaselinePrices.Sum())!
            );
        return nodes[0] with
        {
            DayAhead = Mean(node => node.DayAhead!),
            RealTime = nodes[0].RealTime is null ? null : Mean(node => node.RealTime!),
            Services = [.. services],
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

    /// <summary>A service's price drops along a straight line until it reaches zero.</summary>
    private static double AreaUnderServicePrice(double baseline, double slope, double mw)
    {
        var usefulMw = slope > 0 ? Math.Min(mw, Math.Max(baseline, 0) / slope) : mw;
        return usefulMw * (baseline - (slope * usefulMw / 2));
    }

    private void AddFirstMarket(StepRange day, ClearedMarket market)
    {
        var firstStep = day.First / (day.Count / market.Prices.Length);
        for (var step = 0; step < market.Prices.Length; step++)
        {
            var price = market.Prices[step];
            var baseline = market.BaselinePrices[step];
            ref var hour = ref _byHour[_timeline.LocalStartOf(firstStep + step).Hour];
            hour = new HourOfDay(hour.Baseline + baseline, hour.WithFleet + price, hour.Count + 1);
            if (loadMw is not null)
                _consumerPaymentsChange += loadMw[firstStep + step] * (price - baseline) * market.StepHours;
        }
    }

    /// <summary>What storage delivers saves the area under the supply line. A cap or floor only moves money.</summary>
    private void AddCostSaved(StepRange day, ClearedDay cleared, double[] deliveredMw)
    {
        var delivery = cleared.Delivery();
        var impact = setup.DeliveryMarket.Impact;
        var unlimited = setup.DeliveryMarket.Baseline[0];
        var savedPerHour = deliveredMw.Select(
            (mw, step) => (unlimited[day.First + step] * mw) - impact.PriceDropIntegral(day.First + step, mw)
        );
        _energyCostSaved += delivery.StepHours * savedPerHour.Sum();

        foreach (var (index, (_, market)) in cleared.Services.Index())
        {
            // Capacity has a price by the month, of which each hour here has its share.
            var isCapacity = index == setup.Services.Length;
            var slope = isCapacity
                ? setup.Capacity!.Impact.PriceDrop(0, 1) / _timeline.HoursInMonthOf(day.Date)
                : setup.Services[index].Impact.PriceDrop(0, 1);
            var areas = market.StorageMw.Zip(market.BaselinePrices, (mw, baseline) =>
                AreaUnderServicePrice(baseline, slope, mw)
            );
            _serviceCostSaved += market.StepHours * areas.Sum();
        }
    }

    private void Record(string name, ClearedMarket? market)
    {
        if (market is null)
            return;
        var index = _prices.FindIndex(price => price.Market == name);
        if (index < 0)
        {
            index = _prices.Count;
            _prices.Add(new PriceChange(name, PriceStatistics.Empty, PriceStatistics.Empty));
        }

        var (_, baseline, withFleet) = _prices[index];
        _prices[index] = new PriceChange(name, baseline.With(market.BaselinePrices), withFleet.With(market.Prices));
    }
}
