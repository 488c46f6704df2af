using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Records;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>A meter with the store that the rule gives it.</summary>
internal sealed record FleetSite(double[] LoadKw, StorageAsset Asset);

/// <summary>
/// What a fleet needs of one site's operation. Money and cycles are over the whole period, and power is by step.
/// </summary>
internal sealed record SiteTotals(
    double BillWithout,
    double BillWith,
    double MarketRevenue,
    double EquivalentFullCycles,
    double[] ChargeMw,
    double[] DischargeMw,
    long AuditChecks,
    string[] AuditViolations
);

/// <summary>Runs one site of a fleet.</summary>
[StoredName("site-fleet")]
internal sealed record FleetWork(SiteTerms Terms, IServiceInput[] Services, double DepthExponent, SolverOptions Options)
    : IWork<FleetSite, SiteTotals>
{
    public SiteTotals Solve(FleetSite item, CancellationToken cancellation)
    {
        var operation = SiteOperation.Run(
            new Site(Terms, item.LoadKw),
            item.Asset,
            window => Services.Select(service => service.For(window.First, window.Count)),
            Options,
            cancellation
        );
        var site = operation.Site;
        var market = operation.MarketRevenue.Sum(account => account.Value);
        var cycles = operation.EquivalentFullCycles(item.Asset, DepthExponent, Terms.Calendar.StepHours);
        return new(
            site.Without.Total,
            site.With.Total,
            market,
            cycles,
            operation.ChargeMw,
            operation.DischargeMw,
            site.AuditChecks,
            site.AuditViolations
        );
    }
}
