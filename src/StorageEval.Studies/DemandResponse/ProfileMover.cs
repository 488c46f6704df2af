using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Studies.DemandResponse;

/// <summary>An hour's place in the calendar and its weather, where that is known.</summary>
internal readonly record struct HourOfWeather(LocalDateTime Time, double TemperatureF = 0, double Humidity = 0)
{
    /// <summary>Its hour and type of day, from 0 to 47.</summary>
    public int Slot => Time.Hour + (Time.DayOfWeek >= IsoDayOfWeek.Saturday ? 24 : 0);

    /// <summary>January to April, May to October, or November and December.</summary>
    public int Season =>
        Time.Month switch
        {
            <= 4 => 0,
            <= 10 => 1,
            _ => 2,
        };

    public static HourOfWeather[] On(Timeline timeline, double[]? temperatureF = null, double[]? humidity = null) =>
        [
            .. Enumerable
                .Range(0, timeline.Count)
                .Select(hour => new HourOfWeather(
                    timeline.LocalStartOf(hour),
                    temperatureF?[hour] ?? 0,
                    humidity?[hour] ?? 0
                )),
        ];
}

/// <summary>Carries an hourly load profile from its own year to other hours.</summary>
internal sealed class ProfileMover(HourOfWeather[] hours, double[] loadKw, Place place)
{
    private readonly Dictionary<(int Month, int Slot), double> _means = hours
        .Zip(loadKw)
        .GroupBy(hour => (hour.First.Time.Month, hour.First.Slot), hour => hour.Second)
        .ToDictionary(alike => alike.Key, alike => alike.Average());

    public double[] ByCalendar(HourOfWeather[] wanted) => [.. wanted.Select(Mean)];

    /// <summary>
    /// A slot in which the load is mostly off has no logarithm to fit, and takes the calendar's mean.
    /// </summary>
    public double[] ByWeather(HourOfWeather[] wanted)
    {
        var fits = hours
            .Zip(loadKw)
            .GroupBy(hour => hour.First.Season)
            .ToDictionary(season => season.Key, season => new WeatherRegression(season));
        return [.. wanted.Select(hour => fits.GetValueOrDefault(hour.Season)?.Predict(hour) ?? Mean(hour))];
    }

    private double Mean(HourOfWeather hour) =>
        _means.TryGetValue((hour.Time.Month, hour.Slot), out var mean)
            ? mean
            : throw new InputException(
                place,
                $"the profile has no hour like {hour.Time:dddd uuuu-MM-dd HH:mm}; "
                    + "it needs weekdays and weekends in every month of the period."
            );
}
