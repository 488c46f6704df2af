using System.Runtime.Serialization;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Markets;
using StorageEval.Markets.Beliefs.Forecasts;

namespace StorageEval.Studies.Common.Trading;

/// <summary>A forecast: the name of a method, or a mapping with its terms.</summary>
internal sealed class ForecastSettings : Section
{
    private const int DaysFitted = 60;

    [Shorthand]
    public required ForecastMethod Method { get; set; }

    /// <summary>The past days that a backcast averages, or that the stochastic model is fitted to.</summary>
    [Bounds(1, 3660)]
    public int? Days { get; set; }

    /// <summary>Twice the standard deviation of the noise, in percent of the price.</summary>
    [Bounds(0, 1000)]
    public double? ErrorPercent { get; set; }

    /// <summary>The noise grows in proportion to the lead time, up to this one.</summary>
    public Duration? FullErrorAfter { get; set; }

    public SeriesSettings? DayAhead { get; set; }

    public SeriesSettings? RealTime { get; set; }

    /// <summary>By the name of each reserve, and <c>regulation</c>.</summary>
    public Dictionary<string, SeriesSettings>? Services { get; set; }

    /// <summary>Of a custom forecast, which a program gives through the StorageEval library.</summary>
    public string? Name { get; set; }

    /// <summary>The code that the program gave under that name.</summary>
    [IgnoreDataMember]
    internal CustomForecast? Custom { get; set; }

    internal override void Complete(Findings findings)
    {
        OnlyFor(nameof(Days), ForecastMethod.Backcast, ForecastMethod.Stochastic);
        foreach (var key in new[] { nameof(ErrorPercent), nameof(FullErrorAfter) })
            OnlyFor(key, ForecastMethod.Noise);
        foreach (var key in new[] { nameof(DayAhead), nameof(RealTime), nameof(Services) })
            OnlyFor(key, ForecastMethod.File);
        OnlyFor(nameof(Name), ForecastMethod.Custom);
        if (Method == ForecastMethod.Custom && Name is null)
            findings.Refuse(Place, "a custom forecast needs its name; write 'forecast: {method: custom, name: mine}'.");
        if (Method == ForecastMethod.Noise && ErrorPercent is null)
            findings.Refuse(Place, "noise needs its size; write 'forecast: {method: noise, error_percent: 20}'.");
        if (Method == ForecastMethod.Stochastic)
            Days ??= DaysFitted;

        void OnlyFor(string property, params ForecastMethod[] methods)
        {
            if (Has(property) && !methods.Contains(Method))
                findings.Refuse(
                    PlaceOf(property),
                    $"this key applies only to the method {string.Join(" or ", methods.Select(method => SettingKey.NameOf(method)))}; remove it."
                );
        }
    }

    internal Forecast Read(ForecastScope scope, MarketSetup markets, StudyInputs inputs)
    {
        if (Method == ForecastMethod.Custom && Custom is null)
        {
            inputs.Findings.Refuse(
                PlaceOf(nameof(Name)),
                $"no forecast named {Spelling.Quote(Name!)} was given. A custom forecast is code that a program adds to "
                    + "SimulationOptions.Forecasts in the StorageEval library; from the command, use 'method: file'."
            );
        }

        return new(
            Method,
            Days ?? 1,
            (ErrorPercent ?? 0) / 200,
            FullErrorAfter?.TotalHours,
            Method == ForecastMethod.File ? ReadGiven(scope, markets, inputs) : null
        )
        {
            Custom = Custom,
        };
    }

    private Dictionary<string, double[]> ReadGiven(ForecastScope scope, MarketSetup markets, StudyInputs inputs)
    {
        Dictionary<string, double[]> given = [];
        Add(MarketNames.DayAhead, MarketNames.DayAhead, DayAhead, markets.DayAhead);
        Add(MarketNames.RealTime, MarketNames.RealTime, RealTime, markets.RealTime);
        string[] sold = [.. markets.Services.Select(service => service.Terms.Name)];
        foreach (var name in sold.Union(Services?.Keys.AsEnumerable() ?? []))
        {
            var market = sold.Contains(name) ? markets.DayAhead : null;
            Add(name, $"services.{name}", Services?.GetValueOrDefault(name), market);
        }

        return given;

        void Add(string name, string key, SeriesSettings? series, PriceHistory? market)
        {
            var isRealTime = key == MarketNames.RealTime;
            var isInScope = scope != (isRealTime ? ForecastScope.DayAhead : ForecastScope.RealTime);
            if (series is null)
            {
                if (market is not null && isInScope)
                    inputs.Findings.Refuse(
                        Place,
                        $"the key '{key}' is missing; a forecast from files needs a series for each price."
                    );
            }
            else if (market is null)
            {
                inputs.Findings.Refuse(series.Place, $"the scenario has no market for '{key}'; remove this forecast.");
            }
            else if (!isInScope)
            {
                var owner = isRealTime ? "real_time_forecast" : "forecast";
                inputs.Findings.Refuse(series.Place, $"'{owner}' forecasts '{key}'; move this series there.");
            }
            else if (inputs.Read(series, Quantity.PricePerMwh)?.On(market.Timeline()) is { } prices)
            {
                given[name] = prices;
            }
        }
    }
}

/// <summary>The markets that a forecast is made for. Services belong to the day-ahead market.</summary>
internal enum ForecastScope
{
    BothMarkets,
    DayAhead,
    RealTime,
}
