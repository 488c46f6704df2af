using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common.Services;

/// <summary>A service that is sold in a market.</summary>
internal abstract class MarketServiceSettings : Section
{
    /// <summary>How far the price falls for each MW sold in all.</summary>
    [Bounds(0, 1e9)]
    public double PriceImpact { get; set; }
}
