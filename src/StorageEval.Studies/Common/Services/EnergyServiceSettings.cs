using StorageEval.Core.Series;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>Wholesale energy.</summary>
internal sealed class EnergyServiceSettings : MarketServiceSettings
{
    /// <summary>Per MWh.</summary>
    public required SeriesSettings Prices { get; set; }

    internal OnTimeline<EnergyInput> Read(SeriesSet series)
    {
        var prices = series.Read(Prices, Quantity.PricePerMwh);
        return timeline => new(prices(timeline), PriceImpact);
    }
}
