using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply.History;

namespace StorageEval.Tests.Markets;

/// <summary>The audit must catch each kind of wrong statement. The true one buys 1 MWh at 10 and sells 0.8 at 50.</summary>
public class AuditTests
{
    private static readonly StorageAsset Battery = new()
    {
        Name = "b",
        ChargeMw = 1,
        DischargeMw = 1,
        EnergyMwh = 1,
        MaxMwh = 1,
        InitialMwh = 0,
        ChargeEfficiency = 0.8,
    };
    private static readonly Dispatch Cycle = new("b", [-1, 0.8], [-1, 0.8], [0.8, 0], []);
    private static readonly Earnings Earned = new(30, 0, 0, 1, 0.8);
    private static readonly ClearedMarket Market = new(1, [10, 50], [9, 50.8], [-1, 0.8]);

    [Fact]
    public void A_true_day_passes() => Assert.Empty(Violations(Battery, Cycle, Earned, Market));

    [Fact]
    public void Faults_of_an_asset_are_named()
    {
        AssertFinds("energy balance", Violations(Battery, Cycle with { SocMwh = [0.7, 0] }, Earned, Market));
        AssertFinds("energy balance", Violations(Battery, Cycle with { SocMwh = [double.NaN, 0] }, Earned, Market));
        AssertFinds("energy balance", Violations(Battery with { InitialMwh = 0.1 }, Cycle, Earned, Market));
        AssertFinds("stored energy is", Violations(Battery with { MaxMwh = 0.7 }, Cycle, Earned, Market));
        AssertFinds("physical power", Violations(Battery with { ChargeMw = 0.9 }, Cycle, Earned, Market));
        AssertFinds("physical power", Violations(Battery with { MinDischargeMw = 0.9 }, Cycle, Earned, Market));
        AssertFinds("degradation cost", Violations(Battery with { WearCostPerMwh = 1 }, Cycle, Earned, Market));
        AssertFinds("day-ahead revenue", Violations(Battery, Cycle, Earned with { DayAheadRevenue = 30.01 }, Market));
    }

    [Fact]
    public void An_award_that_is_taken_back_is_named_where_real_time_only_adds()
    {
        var (cut, log) = (Cycle with { DayAheadMw = [-1, 0.9] }, new AuditLog("2024-01-01"));

        new AssetAudit(Battery, Battery.InitialMwh).Check(
            new AssetStatement(cut, Earned, default),
            new ClearedDay("2024-01-01", Market, Market, []),
            log,
            onlyAdds: true
        );

        Assert.Contains(
            "interval 2",
            Assert.Single(log.Violations, found => found.Contains("took back is 0.1 ", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Faults_of_the_market_are_named()
    {
        AssertFinds("storage power cleared", Violations(Battery, Cycle, Earned, Market with { StorageMw = [-1, 0.9] }));
        AssertFinds("the price", Violations(Battery, Cycle, Earned, Market with { BaselinePrices = [10, 50] }));
        AssertFinds("receipts", Violations(Battery, Cycle, Earned with { DayAheadRevenue = 31 }, Market));
    }

    private static void AssertFinds(string rule, List<string> violations) =>
        Assert.Contains(violations, found => found.Contains(rule, StringComparison.Ordinal));

    private static List<string> Violations(StorageAsset asset, Dispatch dispatch, Earnings earned, ClearedMarket market)
    {
        var (day, log) = (new ClearedDay("2024-01-01", market, null, []), new AuditLog("2024-01-01"));
        new AssetAudit(asset, asset.InitialMwh).Check(new AssetStatement(dispatch, earned, default), day, log);
        var setup = new MarketSetup(
            new PriceHistory("UTC", 0, 3600, [market.BaselinePrices], PriceImpact.Of(1)),
            null,
            [],
            new(1e-6, 1)
        );
        new BalanceAudit(day, [new PortfolioStatement(dispatch, [], [], [], earned, 0, [])], log).Check();
        SupplyLineAudit.Check(setup, day, 0, 0, log);
        return log.Violations;
    }
}
