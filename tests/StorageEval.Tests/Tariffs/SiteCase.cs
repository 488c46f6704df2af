using StorageEval.Core.Assets;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization;
using StorageEval.Optimization.Sites;

namespace StorageEval.Tests.Tariffs;

/// <summary>Sites and stores for tests.</summary>
internal static class SiteCase
{
    public static StorageAsset Battery(double kw, double kwh, double efficiency = 1, double initialSoc = 0.5) =>
        new()
        {
            Name = "b1",
            ChargeMw = kw / 1000,
            DischargeMw = kw / 1000,
            EnergyMwh = kwh / 1000,
            MaxMwh = kwh / 1000,
            InitialMwh = initialSoc * kwh / 1000,
            ChargeEfficiency = efficiency,
            DischargeEfficiency = efficiency,
        };

    public static Site Customer(BillingCalendar calendar, double[] loadKw) =>
        new(new SiteTerms(calendar, SiteOwner.Customer, calendar.ExportRule != ExportRule.None, null), loadKw);

    /// <summary>Fails the test if the audit does.</summary>
    public static SiteOperation Operate(this Site site, StorageAsset asset, SolverChoice solver = SolverChoice.Auto)
    {
        var operation = SiteOperation.Run(
            site,
            asset,
            _ => [],
            new SolverOptions(solver),
            TestContext.Current.CancellationToken
        );
        Assert.Empty(operation.Site.AuditViolations);
        return operation;
    }
}
