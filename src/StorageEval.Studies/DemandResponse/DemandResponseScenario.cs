using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.DemandResponse;

/// <summary>The keys of <c>study: demand-response</c>.</summary>
[Study("demand-response")]
internal sealed class DemandResponseScenario : StudySettings
{
    private const int MaxLoads = 20_000;
    private const int MaxCarbonEntries = 100;

    public required List<ZoneSettings> Zones { get; set; }

    /// <summary>A load's size is its mean in this many of each year's hottest hours.</summary>
    [Bounds(1, 8784)]
    public int ReferenceHours { get; set; } = 50;

    [Bounds(0, 1e6)]
    public double ControlCostPerKw { get; set; } = 180;

    [Bounds(0, 1e6)]
    public double TelemetryCostPerKw { get; set; } = 50;

    /// <summary>Customer payments, upkeep and administration.</summary>
    [Bounds(0, 1e6)]
    public double RunningCostPerKwYear { get; set; }

    [Bounds(0, 100, AboveMin = true)]
    public double PaybackLimitYears { get; set; } = 5;

    [Bounds(0, 1e5)]
    public List<double> CarbonPricesPerTonne { get; set; } = [37, 12];

    /// <summary>By default the published cases for California. The first heads the results.</summary>
    public List<CarbonCase> Carbon { get; set; } =
    [
        new()
        {
            Name = "base",
            ReserveMw = 500,
            ShareOfHours = 0.77,
        },
        new()
        {
            Name = "low",
            ReserveMw = 250,
            ReservePerPlantMw = 100,
            NoLoadTonnesPerHour = 14,
            ShareOfHours = 0.74,
        },
        new()
        {
            Name = "high",
            ReserveMw = 750,
            ReservePerPlantMw = 40,
            NoLoadTonnesPerHour = 21,
            ShareOfHours = 0.8,
        },
    ];

    internal double EnablementCostPerKw => ControlCostPerKw + TelemetryCostPerKw;

    internal override IStudy Prepare(StudyInputs inputs) => DemandResponseInput.Read(this, inputs);

    internal override void Complete(Findings findings)
    {
        if (
            Zones.Count == 0
            || Zones.Sum(zone => zone.Loads.Count) > MaxLoads
            || Zones.DistinctBy(zone => zone.Name).Count() < Zones.Count
        )
            findings.Refuse(
                PlaceOf(nameof(Zones)),
                $"give at least one zone, each with its own name, and at most {MaxLoads:N0} loads in all."
            );
        if (Carbon.Count > MaxCarbonEntries || Carbon.DistinctBy(one => one.Name).Count() < Carbon.Count)
            findings.Refuse(PlaceOf(nameof(Carbon)), $"give at most {MaxCarbonEntries} cases, each with its own name.");
        if (CarbonPricesPerTonne.Count is 0 or > MaxCarbonEntries)
            findings.Refuse(PlaceOf(nameof(CarbonPricesPerTonne)), $"give 1 to {MaxCarbonEntries} prices.");
    }
}

/// <summary>Loads that share a reserve price and the weather.</summary>
internal sealed class ZoneSettings : Section
{
    public required string Name { get; set; }

    /// <summary>Per MW and hour.</summary>
    public required SeriesSettings ReservePrices { get; set; }

    /// <summary>During the period studied.</summary>
    public WeatherSettings? Weather { get; set; }

    /// <summary>During the year of the loads that are moved by weather.</summary>
    public WeatherSettings? ProfileWeather { get; set; }

    public required List<LoadSettings> Loads { get; set; }

    internal override void Complete(Findings findings)
    {
        if (Loads.Count == 0)
            findings.Refuse(PlaceOf(nameof(Loads)), "the list is empty; give at least one load.");
        foreach (var twin in Loads.GroupBy(load => (load.Segment, load.EndUse)).SelectMany(alike => alike.Skip(1)))
            findings.Refuse(
                twin.Place,
                $"two loads of this zone are {Spelling.Quote(twin.EndUse)} in {Spelling.Quote(twin.Segment)}; "
                    + "give each its own segment or end_use."
            );
        if (!Loads.Exists(load => load.Move == ProfileMove.Weather))
        {
            if (ProfileWeather is not null || Weather?.RelativeHumidity is not null)
                findings.Refuse(
                    Place,
                    "'profile_weather' and 'relative_humidity' apply only to loads with 'move: weather'; remove them."
                );
        }
        else if (
            Weather is null
            || ProfileWeather is null
            || (Weather.RelativeHumidity is null) != (ProfileWeather.RelativeHumidity is null)
        )
        {
            findings.Refuse(
                Place,
                "a load with 'move: weather' needs the zone's 'weather' and 'profile_weather', "
                    + "with relative_humidity in both or in neither."
            );
        }
    }
}

internal sealed class WeatherSettings : Section
{
    /// <summary>Degrees Fahrenheit.</summary>
    public required SeriesSettings TemperatureF { get; set; }

    public SeriesSettings? RelativeHumidity { get; set; }
}

internal sealed class LoadSettings : Section
{
    public string Segment { get; set; } = "all";

    public string EndUse { get; set; } = "all";

    public required SeriesSettings LoadKw { get; set; }

    public ProfileMove Move { get; set; } = ProfileMove.None;

    /// <summary>The size that results are given per kW of, in place of the load in the reference hours.</summary>
    [Bounds(1e-6, 1e12)]
    public double? ReferenceKw { get; set; }
}

/// <summary>How a load from another year is carried to the period studied.</summary>
internal enum ProfileMove
{
    /// <summary>It covers the period as it stands.</summary>
    None,

    /// <summary>By its mean in the same month, hour and type of day.</summary>
    Calendar,

    /// <summary>By a regression on the weather.</summary>
    Weather,
}
