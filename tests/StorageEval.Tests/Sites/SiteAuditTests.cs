using NodaTime;
using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Sites;
using StorageEval.Tests.Support;
using StorageEval.Tests.Tariffs;

namespace StorageEval.Tests.Sites;

/// <summary>A day of a 10 kW load at 0.10 a kWh, with a half-full store of 100 kW and 200 kWh.</summary>
public class SiteAuditTests
{
    private const int Hours = 24;

    private static readonly StorageAsset Battery = SiteCase.Battery(kw: 100, kwh: 200);

    private static readonly Site Site = SiteCase.Customer(
        TariffCase.Read("energy: 0.1").On(TariffCase.Days(new LocalDate(2023, 2, 1), 1)),
        [.. Enumerable.Repeat(10.0, Hours)]
    );

    [Fact]
    public void A_true_dispatch_passes() => Assert.Empty(AuditDispatch([0.1, -0.1], [0, 0.1]));

    [Theory]
    [InlineData(0.1, -0.1, 0.05, 0.15, "interval 1, b1: stored energy by the energy balance is 0.05")]
    [InlineData(0.1, -0.15, 0, 0.15, "interval 2, b1: physical power is 0.15")]
    [InlineData(0.1, 0.05, 0, -0.05, "interval 2, b1: stored energy is -0.05")]
    public void A_fault_in_the_dispatch_is_caught(
        double firstMw,
        double secondMw,
        double firstMwh,
        double secondMwh,
        string words
    ) => Violations.AssertOneSays(words, AuditDispatch([firstMw, secondMw], [firstMwh, secondMwh]));

    [Fact]
    public void A_planned_bill_is_held_to_the_calculators()
    {
        var idleMw = new double[Hours];

        var right = SiteHorizons.Settle(Site, idleMw, [new PlannedBill(Month: 0, Amount: 24, Slack: 0)]);
        var wrong = SiteHorizons.Settle(Site, idleMw, [new PlannedBill(Month: 0, Amount: 23, Slack: 0)]);

        Assert.Empty(right.AuditViolations);
        Violations.AssertOneSays("the optimiser's bill is 23 but should be 24", wrong.AuditViolations);
    }

    [Fact]
    public void An_export_that_the_site_forbids_is_caught()
    {
        var run = new SiteRun(Site);
        using var model = new DispatchModel([Battery], Hours, 1, [run.Service], new SolverOptions());
        var plan = model.Solve();
        plan.Solution.Values[model.Stores[0].ChargeMw[0].Index] = 0;
        plan.Solution.Values[model.Stores[0].DischargeMw[0].Index] = 0.05;

        run.Record(plan, Hours);

        Violations.AssertOneSays(
            "interval 1, storage: discharge without exports, in kW, is 50",
            run.Finish().AuditViolations
        );
    }

    private static List<string> AuditDispatch(double[] netMw, double[] socMwh)
    {
        var dispatch = new SiteDispatch(Battery, netMw.Length, stepHours: 1);
        dispatch.Keep(new PlanWindow(0, netMw.Length, netMw.Length), new KernelBillPlan(netMw, socMwh, null));
        return dispatch.Audit().Violations;
    }
}
