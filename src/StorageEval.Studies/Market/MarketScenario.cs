using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>The keys of <c>study: market</c>.</summary>
[Study("market")]
internal sealed class MarketScenario : TradingScenario
{
    public List<AggregatorSettings> Aggregators { get; set; } = [];

    /// <summary>How many times the run is repeated with fresh forecast noise.</summary>
    [Bounds(1, 10_000)]
    public int Draws { get; set; } = 1;

    public TechnologiesSettings? Technologies { get; set; }

    public FinanceSettings? Finance { get; set; }

    public EmissionSettings? Emissions { get; set; }

    public OutputSettings Output { get; set; } = new();

    internal override IStudy Prepare(StudyInputs inputs)
    {
        var markets = MarketInput.Read(this, inputs);
        var fleet = new FleetInput(this, markets, inputs);
        inputs.Findings.ThrowIfRefused();
        if (Aggregators.Count == 0)
            return new GridOnlyStudy(this, markets!);
        var setup = markets! with { Portfolios = fleet.Portfolios };
        MarketMemory.AddPolicies(inputs.Memory, setup);
        var finance = Finance?.Plan(fleet.Entries, MarketBooks.RevenueNames(setup), inputs);
        setup.WatchedAssets = [.. finance?.AssetNames ?? []];
        setup.ReportEachAsset = Output.ReportsEachOf(setup.Assets().Count());
        var emissions = EmissionInput.Read(Emissions, inputs, setup.DeliveryTimeline());
        setup.CarbonPrices = emissions?.CarbonPricePerMwh;
        if (
            setup is { Grid: not null, CarbonPrices: not null }
            && Aggregators.Find(aggregator => aggregator.Bids == BidForm.Operator) is { } scheduled
        )
            inputs.Findings.Refuse(
                scheduled.PlaceOf(nameof(scheduled.Bids)),
                "a grid's operator does not weigh a carbon price; use 'bids: curve', or remove that price."
            );
        return new MarketStudy(this, CommitmentNoise.WithRelaxedPrices(setup), finance, emissions);
    }

    internal override void Complete(Findings findings)
    {
        if (Aggregators.Count == 0 && Market.Grid is null)
            findings.Refuse(
                PlaceOf(nameof(Aggregators)),
                "there are no 'aggregators'; give at least one aggregator with its assets."
            );
        foreach (
            var key in ((string[])[nameof(Finance), nameof(Emissions), nameof(Technologies)]).Where(key =>
                Aggregators.Count == 0 && Has(key)
            )
        )
            findings.Refuse(
                PlaceOf(key),
                "this section is about storage, and there is none; remove it, or give 'aggregators'."
            );
        foreach (var twin in Aggregators.GroupBy(aggregator => aggregator.Name).SelectMany(named => named.Skip(1)))
            findings.Refuse(
                twin.PlaceOf(nameof(twin.Name)),
                $"two aggregators are named {Spelling.Quote(twin.Name)}; give each its own name."
            );
        if (Draws > 1 && !Aggregators.Exists(HasNoisyForecast))
            findings.Refuse(
                PlaceOf(nameof(Draws)),
                "no aggregator has a noisy forecast, so every draw would be the same; remove 'draws'."
            );
    }

    private bool HasNoisyForecast(AggregatorSettings aggregator) =>
        aggregator.ForecastInRealTime.Method == ForecastMethod.Noise
        || (Market.DayAhead is not null && aggregator.Forecast.Method == ForecastMethod.Noise);
}

internal sealed class OutputSettings : Section
{
    private const int MaxAssetsReportedSingly = 100;

    public DispatchDetail Dispatch { get; set; } = DispatchDetail.Auto;

    internal bool ReportsEachOf(int assets) =>
        Dispatch == DispatchDetail.Auto ? assets <= MaxAssetsReportedSingly : Dispatch == DispatchDetail.Assets;
}

internal enum DispatchDetail
{
    Auto,
    Assets,
    Aggregators,
}
