using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Operator;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A grid as the rest of the market. The setup's price histories then hold its prices without the fleet.</summary>
internal sealed record GridSupplyModel(GridSetup Setup) : ISupplyModel
{
    public AuctionDesign Design => AuctionDesign.CoOptimised;

    public ISupplySide Open(MarketSetup setup) => new GridSupply(Setup, setup.DayAhead!.Days());
}

/// <summary>A finished day on a grid, as the market passes it on.</summary>
internal sealed record GridReport(GridDayResult Day) : ISupplyReport;

/// <summary>How a study finds the grid behind a market.</summary>
internal static class GridBehindMarket
{
    extension(MarketSetup setup)
    {
        /// <summary>Null on any other supply side.</summary>
        public GridSetup? Grid => (setup.Supply as GridSupplyModel)?.Setup;
    }

    extension(DayResult result)
    {
        /// <summary>Null on any other supply side.</summary>
        public GridDayResult? Grid => (result.Supply as GridReport)?.Day;
    }
}
