using StorageEval.Core.Auditing;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Supply.Grid.Audit;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A grid as the rest of the market. The setup's price histories then hold its prices without the fleet.</summary>
internal sealed record GridSupplyModel(GridSetup Setup) : ISupplyModel
{
    public AuctionDesign Design => AuctionDesign.CoOptimised;

    public bool ReportsLostOpportunity => true;

    public ISupplySide Open(MarketSetup setup) => new GridSupply(Setup, setup);

    public void AuditEconomics(ISupplyReport? report, PortfolioDay[] storage, AuditLog log)
    {
        var day = ((GridReport)report!).Day;
        var claimed = GridAccounts.Of(Setup.Grid, day, Earnings.Sum(storage.Select(portfolio => portfolio.Earned)));
        new EconomicsAudit(Setup.Grid, day, storage, log).Check(claimed);
    }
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
