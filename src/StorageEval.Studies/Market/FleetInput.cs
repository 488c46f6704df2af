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

    private const string FewerAssets = "lower the 'count' of assets under 'aggregators'";

    // The keys of an asset, and the asset that is made from them.
    private const double BytesPerDrawnAsset = 300;

    private readonly StudyInputs _inputs;
    private readonly bool _sellsCapacity;
    private readonly HashSet<string> _names = [];

    /// <summary>Without <paramref name="markets"/>, which had problems of their own, it only looks for more.</summary>
    public FleetInput(MarketScenario scenario, MarketSetup? markets, StudyInputs inputs)
    {
        _inputs = inputs;
        _sellsCapacity = markets?.Capacity is not null;
        if (ReadWithinLimits(scenario, markets) is not { } fleets)
            return;
        Entries = [.. fleets.SelectMany(fleet => fleet.Entries)];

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

    public List<AssetSettings> Entries { get; } = [];

    public Portfolio[] Portfolios { get; } = [];

    private static long StochasticIntervals(Portfolio portfolio, PriceHistory realTime) =>
        portfolio.Strategy.RealTimeForecast.Method == ForecastMethod.Stochastic
            ? portfolio.Assets.Length * ((portfolio.Strategy.RebidSeconds ?? 86_400) / realTime.StepSeconds)
            : 0;

    /// <summary>Null for a fleet that is too large, which is found before any asset is drawn.</summary>
    private List<(AggregatorSettings Aggregator, List<MarketAssetSettings> Entries)>? ReadWithinLimits(
        MarketScenario scenario,
        MarketSetup? markets
    )
    {
        var aggregators = scenario.Aggregators.OrderBy(aggregator => aggregator.Name, StringComparer.Ordinal).ToList();
        var drawnCount = aggregators.Sum(aggregator => (long?)aggregator.Assets.Generate?.Count ?? 0);
        var count = drawnCount;
        Dictionary<AggregatorSettings, List<MarketAssetSettings>> listed = [];
        var unread = new Queue<AggregatorSettings>(aggregators.Where(aggregator => aggregator.Assets.Generate is null));
        while (count <= AssetSettings.MaxAssets && unread.TryDequeue(out var aggregator))
        {
            listed[aggregator] = Read(aggregator);
            count += listed[aggregator].Sum(entry => (long)entry.Count);
        }

        if (count > AssetSettings.MaxAssets)
        {
            var counted = unread.Count > 0 ? $"over {count:N0}" : $"{count:N0}";
            _inputs.Findings.Refuse(
                scenario.PlaceOf(nameof(scenario.Aggregators)),
                $"the fleet has {counted} assets; the limit is {AssetSettings.MaxAssets:N0}."
            );
            return null;
        }

        _inputs.Memory.Reserve(new(BytesPerDrawnAsset * drawnCount, $"drawing {drawnCount:N0} assets", FewerAssets));
        if (markets is not null)
            MarketMemory.AddAssets(_inputs.Memory, markets, count, FewerAssets);
        return aggregators.ConvertAll(aggregator =>
            (aggregator, listed.GetValueOrDefault(aggregator) ?? Draw(aggregator, markets))
        );
    }

    private List<MarketAssetSettings> Read(AggregatorSettings aggregator)
    {
        var findings = _inputs.Findings;
        var problemsBefore = findings.ProblemCount;
        var entries = aggregator.Assets.Read(_inputs);
        if (entries.Count == 0 && findings.ProblemCount == problemsBefore)
            findings.Refuse(aggregator.Assets.Place, "there are no assets; give at least one.");
        CheckPlanTakes(entries.Count, aggregator);
        return entries;
    }

    private List<MarketAssetSettings> Draw(AggregatorSettings aggregator, MarketSetup? markets)
    {
        var generator = aggregator.Assets.Generate!;
        if (!CheckPlanTakes(generator.Count, aggregator))
            return [];
        return _inputs.Findings.Attempt(() => generator.Draw(aggregator.Name, _inputs.Scenario.Seed, markets)) ?? [];
    }

    private bool CheckPlanTakes(int entries, AggregatorSettings aggregator)
    {
        if (aggregator.Plan is null || entries <= LongPlanner.MaxDistinctAssets)
            return true;
        _inputs.Findings.Refuse(
            aggregator.Assets.Place,
            $"there are {entries:N0} entries; an aggregator with a 'plan' takes {LongPlanner.MaxDistinctAssets}, "
                + "each with any 'count'."
        );
        return false;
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
