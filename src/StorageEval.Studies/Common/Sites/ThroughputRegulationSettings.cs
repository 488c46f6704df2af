using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Common.Sites;

/// <summary>Regulation that is known by its mean throughput, with the figures of Fisher 2017 as defaults.</summary>
internal sealed class ThroughputRegulationSettings : Section
{
    /// <summary>Per MW and hour.</summary>
    public required SeriesSettings Prices { get; set; }

    /// <summary>Both directions together, for each hour held.</summary>
    [Bounds(0, 1)]
    public double ThroughputKwhPerKw { get; set; } = 0.26;

    [Bounds(0, 24)]
    public double SustainUpHours { get; set; } = 0.05;

    [Bounds(0, 24)]
    public double SustainDownHours { get; set; } = 0.025;

    public RegulationLosses Losses { get; set; } = RegulationLosses.Published;

    internal OnTimeline<ThroughputRegulationInput> Read(SeriesSet series)
    {
        var prices = series.Read(Prices, Quantity.PricePerMwh);
        return timeline => new(new(ThroughputKwhPerKw, SustainUpHours, SustainDownHours, Losses), prices(timeline));
    }
}
