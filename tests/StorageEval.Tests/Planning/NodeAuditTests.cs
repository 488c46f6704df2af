using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Studies.NodeScreening;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Planning;

/// <summary>An empty store buys 1 MWh at 10 and sells 0.8 MWh at 50, with a degradation cost of 1 on each MWh.</summary>
public class NodeAuditTests
{
    private static readonly StorageAsset Battery = new()
    {
        Name = "node",
        ChargeMw = 1,
        DischargeMw = 1,
        EnergyMwh = 2,
        MaxMwh = 2,
        InitialMwh = 0,
        ChargeEfficiency = 0.8,
        WearCostPerMwh = 1,
    };

    [Fact]
    public void The_true_plan_passes() => Assert.Empty(Audit([-1, 0.8], [0.8, 0], profit: 28.2));

    [Theory]
    [InlineData(-1, 0.8, 0.8, 0, 30, "the day's profit is 30 but should be 28.2")]
    [InlineData(-1, 1, 1, 0, 38, "energy balance is 1 but should be 0.8")]
    [InlineData(-1.25, 1, 1, 0, 35.25, "physical power is 1.25")]
    [InlineData(1, -1, -1, -0.2, -42, "stored energy is -1")]
    [InlineData(-1, 0, 0.8, 0.8, -11, "stored energy at the day's end is 0.8")]
    public void A_planted_fault_is_caught(
        double firstMw,
        double secondMw,
        double firstMwh,
        double secondMwh,
        double profit,
        string words
    ) => Violations.AssertOneSays(words, Audit([firstMw, secondMw], [firstMwh, secondMwh], profit));

    private static List<string> Audit(double[] netMw, double[] socMwh, double profit)
    {
        double[] prices = [10, 50];
        var day = new ArbitrageProblem
        {
            Asset = Battery,
            StepHours = 1,
            Prices = prices,
            StartMwh = 0,
            EndMwh = 0,
        };
        var log = new AuditLog("The period");
        new NodeAudit(Battery, log).CheckDay(0, day, netMw, socMwh, profit);
        return log.Violations;
    }
}
