using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Markets;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>Reads a market scenario's aggregators and their assets.</summary>
internal sealed class FleetInput
{
    // A stochastic bid policy takes about 12 kB for each asset and interval.
    private const long MaxStochasticIntervals = 300_000;

    private readonly StudyInputs _inputs;
    private readonly bool _sellsCapacity;
    private readonly HashSet<string> _names = [];

    /// <summary>Without <paramref name="markets"/>, which had problems of their own, it only looks for more.</summary>
    public FleetInput(MarketScenario scenario, MarketSetup? markets, StudyInputs inputs)
    {
        (_inputs, _sellsCapacity) = (inputs, markets?.Capacity is not null);
        var fleets = scenario
            .Aggregators.OrderBy(aggregator => aggregator.Name, StringComparer.Ordinal)
            .Select(aggregator => (Aggregator: aggregator, Entries: Read(aggregator, markets)))
            .ToList();
        Entries = [.. fleets.SelectMany(fleet => fleet.Entries)];
        if (Entries.Sum(entry => (long)entry.Count) is > AssetSettings.MaxAssets and var count)
        {
            inputs.Findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Aggregators)),
                $"the fleet has {count:N0} assets; the limit is {AssetSettings.MaxAssets:N0}."
            );
            return;
        }

        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        Entries.ForEach(entry => entry.LookUpTechnology(catalogue, inputs.Findings));
        foreach (var (aggregator, entries) in fleets)
        {
            var expanded = entries.ConvertAll(entry => (Entry: entry, Assets: Expand(entry, aggregator)));
            if (markets is null)
                continue;
            var strategy = aggregator.ToStrategy(aggregator.Conduct, markets, scenario.SolverOptions, inputs);
            var atNodes = expanded
                .GroupBy(one => GridFleet.NodeOf(one.Entry, markets, inputs.Findings), one => one.Assets)
                .OrderBy(node => node.Key)
                .Select(node => new Portfolio(
                    aggregator.Name,
                    strategy,
                    [.. node.SelectMany(assets => assets).OrderBy(asset => asset.Name, StringComparer.Ordinal)],
                    node.Key
                ));
            Portfolios = [.. Portfolios, .. atNodes];
        }

        if (
            markets?.RealTime is { } realTime
            && Portfolios.Sum(portfolio => StochasticIntervals(portfolio, realTime)) > MaxStochasticIntervals
        )
        {
            inputs.Findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Aggregators)),
                $"assets with a stochastic forecast, times the real-time intervals between their rebids, "
                    + $"must not exceed {MaxStochasticIntervals:N0}; set a shorter 'rebid_interval', or use fewer such assets."
            );
        }
    }

    public List<AssetSettings> Entries { get; }

    public Portfolio[] Portfolios { get; } = [];

    private static long StochasticIntervals(Portfolio portfolio, PriceHistory realTime) =>
        portfolio.Strategy.RealTimeForecast.Method == ForecastMethod.Stochastic
            ? portfolio.Assets.Length * ((portfolio.Strategy.RebidSeconds ?? 86_400) / realTime.StepSeconds)
            : 0;

    private List<MarketAssetSettings> Read(AggregatorSettings aggregator, MarketSetup? markets)
    {
        var (fleet, findings, problemsBefore) = (aggregator.Assets, _inputs.Findings, _inputs.Findings.ProblemCount);
        var entries = fleet.Generate is { } generator
            ? findings.Attempt(() => generator.Draw(aggregator.Name, _inputs.Scenario.Seed, markets)) ?? []
            : fleet.Read(_inputs);
        if (entries.Count == 0 && findings.ProblemCount == problemsBefore)
            findings.Refuse(fleet.Place, "there are no assets; give at least one.");
        if (aggregator.Plan is not null && entries.Count > LongPlanner.MaxDistinctAssets)
            findings.Refuse(
                fleet.Place,
                $"there are {entries.Count:N0} entries; an aggregator with a 'plan' takes {LongPlanner.MaxDistinctAssets}, each with any 'count'."
            );
        return entries;
    }

    private StorageAsset[] Expand(AssetSettings entry, AggregatorSettings aggregator)
    {
        StorageAsset[] assets = [.. entry.ToAssets()];
        if (Array.Find(assets, asset => !_names.Add(asset.Name)) is { } twin)
            _inputs.Findings.Refuse(
                entry.PlaceOf(nameof(entry.Name)),
                $"two assets are named {Spelling.Quote(twin.Name)}; give each its own name."
            );
        if (
            assets[0].HasMinimumPower
            && (
                aggregator.Bids != BidForm.Schedule
                || aggregator.ForecastInRealTime.Method == ForecastMethod.Stochastic
                || aggregator.Plan is not null
                || aggregator.Strategy is not null
            )
        )
            _inputs.Findings.Refuse(
                entry.Place,
                $"asset '{entry.Name}' has a minimum power, so it needs 'bids: schedule', no 'plan' or 'strategy', and a forecast other than 'stochastic'."
            );
        if (assets[0] is { HasMinimumPower: true, SelfDischargePerHour: > 0 } && _sellsCapacity)
            _inputs.Findings.Refuse(
                entry.Place,
                $"asset '{entry.Name}' cannot top up its self-discharge below its minimum power, so it cannot hold capacity; remove one of the three."
            );
        return assets;
    }
}
