using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.DemandResponse;

/// <summary>
/// Reads the zones and reduces each load to its monthly revenue, since only then is it known whether the load can be
/// used.
/// </summary>
internal sealed class DemandResponseInput
{
    private const double LeastLoadKw = 1e-9;
    private const double SmallShareOfPeak = 0.1;
    private const int MaxProfileHours = 100 * 8784;

    private readonly DemandResponseScenario _scenario;
    private readonly StudyInputs _inputs;
    private readonly Dictionary<SeriesSettings, InputSeries> _series = [];
    private readonly Timeline _period;

    private DemandResponseInput(DemandResponseScenario scenario, StudyInputs inputs)
    {
        _scenario = scenario;
        _inputs = inputs;
        List<InputSeries?> ofPeriod = [];
        foreach (var zone in scenario.Zones)
        {
            ofPeriod.AddRange([Read(zone.ReservePrices, Quantity.PricePerMwh), .. ReadWeather(zone.Weather)]);
            ReadWeather(zone.ProfileWeather);
            foreach (var load in zone.Loads)
                ofPeriod.Add(
                    Read(load.LoadKw, Quantity.PowerKw) is { } series && load.Move == ProfileMove.None ? series : null
                );
        }

        inputs.Findings.ThrowIfRefused();
        _period = Checked(inputs.Period(Steps.Hour, [.. ofPeriod.OfType<InputSeries>()]));
    }

    public static DemandResponseStudy Read(DemandResponseScenario scenario, StudyInputs inputs)
    {
        var reader = new DemandResponseInput(scenario, inputs);
        inputs.Memory.ReserveSeries(scenario.Zones.Count, reader._period, "use fewer 'zones' or a shorter 'period'");
        var zones = scenario
            .Zones.OrderBy(zone => zone.Name, StringComparer.Ordinal)
            .Select(zone => (Zone: zone, Prices: reader.On(zone.ReservePrices, reader._period)))
            .ToList();
        foreach (var estimated in scenario.Carbon.Where(one => one.ShareOfHours is null))
            estimated.ShareOfHours = zones.Average(zone =>
                1 - ((double)zone.Prices.Count(zone.Prices.Min().Equals) / zone.Prices.Length)
            );
        return new DemandResponseStudy(
            scenario,
            reader._period,
            [.. zones.SelectMany(zone => reader.Offers(zone.Zone, zone.Prices))]
        );
    }

    private IEnumerable<ReserveOffer> Offers(ZoneSettings zone, double[] prices)
    {
        var hours = WeatherOn(zone.Weather, _period);
        var temperatureF = zone.Weather is null ? null : hours.Select(hour => hour.TemperatureF).ToArray();
        return zone
            .Loads.OrderBy(load => load.Segment, StringComparer.Ordinal)
            .ThenBy(load => load.EndUse, StringComparer.Ordinal)
            .Select(load =>
            {
                var loadKw = load.Move == ProfileMove.None ? LoadOn(load, _period) : Moved(load, zone, hours);
                var referenceKw = load.ReferenceKw
                    ?? ReserveOffer.ReferenceLoadKw(_period, loadKw, temperatureF ?? loadKw, _scenario.ReferenceHours);
                if (Math.Min(referenceKw, loadKw.Max()) < LeastLoadKw)
                    throw new InputException(
                        load.Place,
                        "this load is 0 in the reference hours, so it has no revenue per kW; "
                            + "give its size as 'reference_kw', or leave it out."
                    );
                if (referenceKw < SmallShareOfPeak * loadKw.Max())
                    _inputs.Findings.Warn(
                        $"{zone.Name}, {load.Segment}, {load.EndUse}: its reference load is only "
                            + $"{100 * referenceKw / loadKw.Max():0.##}% of its peak, "
                            + "which inflates its revenue per kW. See 'reference_kw'."
                    );
                return new ReserveOffer(
                    zone.Name,
                    load.Segment,
                    load.EndUse,
                    referenceKw,
                    loadKw.Max(),
                    ReserveOffer.MonthlyRevenuePerKw(_period, loadKw, prices, referenceKw)
                );
            });
    }

    private double[] Moved(LoadSettings load, ZoneSettings zone, HourOfWeather[] wanted)
    {
        if (_series[load.LoadKw].Span is not { Duration.TotalHours: >= 1 and <= MaxProfileHours } span)
            throw new InputException(
                load.PlaceOf(nameof(load.Move)),
                "only a dated profile of 1 hour to 100 years can be moved, not a constant or a repeating one; "
                    + "remove 'move' or 'repeat'."
            );

        // A meter's file may start at any quarter, but its hours must be the clock's.
        var first = _period.IndexOf(span.Start - Duration.FromSeconds(1)) + 1;
        var profile = _period.Slice(first, _period.IndexOf(span.End) - first);
        var byWeather = load.Move == ProfileMove.Weather;
        var mover = new ProfileMover(
            WeatherOn(byWeather ? zone.ProfileWeather : null, profile),
            LoadOn(load, profile),
            load.LoadKw.Place
        );
        return byWeather ? mover.ByWeather(wanted) : mover.ByCalendar(wanted);
    }

    private double[] LoadOn(LoadSettings load, Timeline timeline)
    {
        var loadKw = On(load.LoadKw, timeline);
        return Array.FindIndex(loadKw, kw => kw < 0) is >= 0 and var hour
            ? throw new InputException(
                load.LoadKw.Place,
                $"the load is {loadKw[hour]:G6} kW at {timeline.Stamp(hour)}; it must not be negative. "
                    + "Give consumption before any generation."
            )
            : loadKw;
    }

    private HourOfWeather[] WeatherOn(WeatherSettings? weather, Timeline timeline) =>
        HourOfWeather.On(
            timeline,
            weather is null ? null : On(weather.TemperatureF, timeline),
            weather?.RelativeHumidity is { } humidity ? On(humidity, timeline) : null
        );

    private double[] On(SeriesSettings settings, Timeline timeline) => Checked(_series[settings].On(timeline));

    private InputSeries?[] ReadWeather(WeatherSettings? weather) =>
        [Read(weather?.TemperatureF, Quantity.Plain), Read(weather?.RelativeHumidity, Quantity.Plain)];

    private InputSeries? Read(SeriesSettings? settings, Quantity quantity) =>
        settings is not null && _inputs.Read(settings, quantity) is { } series ? _series[settings] = series : null;

    /// <summary>A step gives null only after reporting a problem.</summary>
    private T Checked<T>(T? result)
        where T : class
    {
        _inputs.Findings.ThrowIfRefused();
        return result!;
    }
}
