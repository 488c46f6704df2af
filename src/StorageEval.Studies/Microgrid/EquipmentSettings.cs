using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;
using StorageEval.Optimization.Microgrid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Microgrid;

/// <summary>What one piece of equipment costs as a whole.</summary>
internal sealed class CostSettings : Section
{
    [Bounds(0, 1e13)]
    public required double Capital { get; set; }

    [Bounds(0, 1e13)]
    public double OmPerYear { get; set; }

    [Bounds(1, 1000)]
    public required double LifeYears { get; set; }

    /// <summary>As one kW of equipment that is renewed whole at the end of its life.</summary>
    internal Project ToProject() =>
        new()
        {
            PowerKw = 1,
            EnergyKwh = 0,
            Costs = new CostsAndLife
            {
                PowerCostPerKw = Capital,
                FixedOmPerKwYear = OmPerYear,
                PowerLifeYears = LifeYears,
            },
            Years = 0,
            Revenue = [],
        };
}

internal sealed class BatterySettings : AssetSettings
{
    /// <summary>Of each unit; by default its technology's.</summary>
    public CostSettings? Cost { get; set; }
}

internal sealed class ProjectPvSettings : Section
{
    /// <summary>What the capacity credit applies to.</summary>
    [Bounds(0, 1e9, AboveMin = true)]
    public required double RatingKw { get; set; }

    public CostSettings? Cost { get; set; }
}

/// <inheritdoc cref="FlexibleBuilding"/>
internal sealed class BuildingSettings : Section
{
    public required string Name { get; set; }

    public required SeriesSettings ShedKw { get; set; }

    public required SeriesSettings AddKw { get; set; }

    public required SeriesSettings MaxStoredKwh { get; set; }

    public required SeriesSettings MaxOwedKwh { get; set; }

    [Bounds(0, 1)]
    public double LeakPerHour { get; set; }

    /// <summary>The months in which it flexes; by default all.</summary>
    [Bounds(1, 12)]
    public List<int>? Months { get; set; }

    public CostSettings? Cost { get; set; }

    internal OnTimeline<FlexibleBuilding> Read(SeriesSet series)
    {
        var shedKw = series.Read(ShedKw, Quantity.PowerKw, min: 0);
        var addKw = series.Read(AddKw, Quantity.PowerKw, min: 0);
        var storedKwh = series.Read(MaxStoredKwh, Quantity.Plain, min: 0);
        var owedKwh = series.Read(MaxOwedKwh, Quantity.Plain, min: 0);
        return timeline =>
        {
            return new(Name, InSeason(shedKw), InSeason(addKw), InSeason(storedKwh), InSeason(owedKwh), LeakPerHour);

            double[] InSeason(OnTimeline<double[]> kilo) =>
                [
                    .. kilo(timeline)
                        .Select(
                            (limit, step) =>
                                Months?.Contains(timeline.LocalStartOf(step).Month) == false ? 0 : limit / 1000
                        ),
                ];
        };
    }

    internal override void Complete(Findings findings)
    {
        if (Months is [])
            findings.Refuse(
                PlaceOf(nameof(Months)),
                "the list is empty, so the building would never flex; leave the key out to mean all months."
            );
    }
}
