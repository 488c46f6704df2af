using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Core;

public class StoragePhysicsTests
{
    // Over half an hour, self-discharge leaves 0.9 of the stored energy.
    private const double StepHours = 0.5;

    private static readonly StorageAsset Battery = new()
    {
        Name = "b",
        ChargeMw = 2,
        DischargeMw = 4,
        MinChargeMw = 0.5,
        MinDischargeMw = 1,
        EnergyMwh = 10,
        MinMwh = 1,
        MaxMwh = 9,
        InitialMwh = 5,
        ChargeEfficiency = 0.8,
        DischargeEfficiency = 0.5,
        SelfDischargePerHour = 0.19,
    };

    [Theory]
    [InlineData(0, 0, 0, 0, 4.5)]
    [InlineData(-2, 0, 0, 0, 5.3)]
    [InlineData(3, 0, 0, 0, 1.5)]
    [InlineData(0, 0.2, 0.5, 0, 4.5)]
    [InlineData(1, 0.2, 1, 0.4, 3.5)]
    public void A_step_that_keeps_the_rules_passes(
        double tradedMw,
        double outMw,
        double inMw,
        double lostMw,
        double closingMwh
    ) => Assert.Empty(Check(5, new StorageFlow(tradedMw, outMw, inMw) { LostMw = lostMw }, closingMwh));

    [Theory]
    [InlineData(5, -2.5, 0, 5.5, "physical power is 2.5 but should be from 0.5 to 2.")]
    [InlineData(9, 5, 0, 3.1, "physical power is 5 but should be from 1 to 4.")]
    [InlineData(5, -0.25, 0, 4.6, "physical power is 0.25 but should be from 0.5 to 2.")]
    [InlineData(5, 0.5, 0, 4, "physical power is 0.5 but should be from 1 to 4.")]
    [InlineData(9, 4, 1, 3.1, "net power with services is 5 but should be from -2 to 4.")]
    [InlineData(5, 0, 0, 5, "stored energy by the energy balance is 5 but should be 4.5.")]
    [InlineData(5, 4, 0, 0.5, "stored energy is 0.5 but should be from 1 to 9.")]
    [InlineData(10, -2, 0, 9.8, "stored energy is 9.8 but should be from 1 to 9.")]
    public void Each_broken_rule_is_named(
        double openingMwh,
        double tradedMw,
        double outMw,
        double closingMwh,
        string message
    )
    {
        var violations = Check(openingMwh, new StorageFlow(tradedMw, outMw), closingMwh);

        Assert.Equal($"Today, interval 3, b: {message}", Assert.Single(violations));
    }

    [Fact]
    public void Power_that_is_not_a_number_fails() =>
        Violations.AssertOneSays("physical power is NaN", Check(5, new StorageFlow(double.NaN), 4.5));

    [Fact]
    public void A_step_that_passes_allocates_nothing()
    {
        var log = new AuditLog("Today");
        var flow = new StorageFlow(TradedMw: 0, DeployedOutMw: 0.2, DeployedInMw: 0.5);
        new StoragePhysics(Battery, StepHours, log).CheckStep(0, 5, flow, 4.5);

        var bytesBefore = GC.GetAllocatedBytesForCurrentThread();
        for (var step = 0; step < 100; step++)
            new StoragePhysics(Battery, StepHours, log).CheckStep(step, 5, flow, 4.5);

        Assert.Equal(bytesBefore, GC.GetAllocatedBytesForCurrentThread());
    }

    private static List<string> Check(double openingMwh, StorageFlow flow, double closingMwh)
    {
        var log = new AuditLog("Today");
        new StoragePhysics(Battery, StepHours, log).CheckStep(2, openingMwh, flow, closingMwh);
        return log.Violations;
    }
}
