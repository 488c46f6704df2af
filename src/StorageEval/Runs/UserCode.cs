using StorageEval.Core.Input;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Runs;

/// <summary>A library user's own forecasts and bidding strategies, by the names that a scenario gives them.</summary>
internal sealed record UserCode(Dictionary<string, CustomForecast> Forecasts, Dictionary<string, OrderMaker> Strategies)
{
    public bool IsEmpty => Forecasts.Count + Strategies.Count == 0;

    /// <summary>Hands each to the sections that name it. Code that none names would be ignored, so it is refused.</summary>
    public void SupplyTo(StudySettings settings, Findings findings)
    {
        var forecasts = settings.Within<ForecastSettings>().Where(forecast => forecast.Name is not null).ToList();
        forecasts.ForEach(forecast => forecast.Custom = Forecasts.GetValueOrDefault(forecast.Name!));
        foreach (var unused in Forecasts.Keys.Except(forecasts.Select(forecast => forecast.Name!)))
            findings.Refuse(
                settings.Place,
                $"nothing uses the forecast {Spelling.Quote(unused)}; give an aggregator 'forecast: {{method: custom, name: NAME}}' with that name."
            );

        var strategies = settings.Within<CustomBidsSettings>().ToList();
        strategies.ForEach(strategy => strategy.Given = Strategies);
        foreach (var unused in Strategies.Keys.Except(strategies.SelectMany(strategy => strategy.Names)))
            findings.Refuse(
                settings.Place,
                $"nothing uses the strategy {Spelling.Quote(unused)}; give an aggregator 'strategy: {{day_ahead: NAME}}' or 'strategy: {{real_time: NAME}}' with that name."
            );
    }
}
