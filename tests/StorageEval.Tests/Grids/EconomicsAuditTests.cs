using StorageEval.Core.Auditing;
using StorageEval.Markets;
using StorageEval.Markets.Supply;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Audit;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

/// <summary>
/// A day of one hour, written out by hand. Storage is awarded 10 MW at 20 and 5 MW of reserve at 3, and in real time
/// delivers 8 MW at 30. Each test spoils one payment.
/// </summary>
public class EconomicsAuditTests
{
    private static readonly GridSetup Setup = Of(
            [
                [100],
            ],
            [Unit(200, 25)]
        )
        .WithReserve(5);

    private static readonly Earnings Paid = new()
    {
        DayAheadRevenue = 200,
        RealTimeRevenue = -60,
        ServiceRevenue = 15,
        DegradationCost = 8,
        DischargedMwh = 8,
    };

    private static readonly Dictionary<string, Earnings> WrongPay = new()
    {
        ["what its assets were paid a day ahead"] = Paid with { DayAheadRevenue = 201, RealTimeRevenue = -61 },
        ["what its assets were paid in real time"] = Paid with { RealTimeRevenue = 0 },
        ["what its assets were paid for reserves"] = Paid with { ServiceRevenue = 16 },
        ["the sum of all surpluses"] = Paid with { DayAheadRevenue = 201 },
    };

    private static readonly Dictionary<string, Func<GridAccounts, GridAccounts>> WrongAccounts = new()
    {
        ["what they pay for storage's reserves"] = accounts => accounts with { StorageReservePayments = 0 },
        ["what they pay for dumped energy and imbalances"] = accounts => accounts with { OtherPayments = 1 },
        ["the sum of all surpluses"] = accounts =>
            accounts with
            {
                Plants = [accounts.Plants[0] with { EnergyRevenue = 1 }],
            },
    };

    public static TheoryData<string> PayRules => [.. WrongPay.Keys];

    public static TheoryData<string> AccountRules => [.. WrongAccounts.Keys];

    [Fact]
    public void The_true_day_passes()
    {
        var day = Day(hasRealTime: true);
        var accounts = GridAccounts.Of(Setup.Grid, day, Paid);

        // The unit makes 92 MWh at a cost of 2,300, and is paid 1,860 for them.
        Assert.Equal(2000 + 15 + 440, accounts.ConsumerPayments(), 1e-9);
        Assert.Empty(Audit(day, Paid, accounts));
    }

    [Theory]
    [MemberData(nameof(PayRules))]
    public void A_wrong_payment_to_an_asset_is_found(string rule)
    {
        var day = Day(hasRealTime: true);

        var violations = Audit(day, WrongPay[rule], GridAccounts.Of(Setup.Grid, day, WrongPay[rule]));

        Assert.Contains(violations, violation => violation.Contains(rule, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(AccountRules))]
    public void A_wrong_account_is_found(string rule)
    {
        var day = Day(hasRealTime: true);

        var violations = Audit(day, Paid, WrongAccounts[rule](GridAccounts.Of(Setup.Grid, day, Paid)));

        Assert.Contains(violations, violation => violation.Contains(rule, StringComparison.Ordinal));
    }

    [Fact]
    public void Energy_that_the_grid_counts_and_no_asset_delivered_is_found()
    {
        var day = Day(hasRealTime: false) with { Replacement = null };

        var violations = Audit(day, Paid, GridAccounts.Of(Setup.Grid, day, Paid));

        Assert.Contains(violations, violation =>
            violation.Contains("the power that the grid counts is 10 but should be 8", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Imbalance_charges_go_to_consumers()
    {
        var day = Day(hasRealTime: false);
        var charged = Paid with { ShortfallMwh = 2 };

        var accounts = GridAccounts.Of(Setup.Grid, day, charged);

        // It paid 30 for each of the 2 MWh that the grid replaced at 20.
        Assert.Equal(-20, accounts.OtherPayments, 1e-9);
        Assert.Empty(Audit(day, charged, accounts));
        Assert.NotEmpty(Audit(day, charged, accounts with { OtherPayments = 0 }));
    }

    private static List<string> Audit(GridDayResult day, Earnings earned, GridAccounts claimed)
    {
        var log = new AuditLog("test");
        var dispatch = new Dispatch(
            "owner",
            [10],
            [8],
            [0],
            [
                [5],
            ]
        );
        new EconomicsAudit(Setup.Grid, day, [new PortfolioDay(0, dispatch, earned)], log).Check(claimed);
        return log.Violations;
    }

    private static GridDayResult Day(bool hasRealTime)
    {
        var cleared = Setup.ClearDays(1, stepsPerDay: 1)[0];
        return cleared with
        {
            DayAhead = Market(price: 20, storageMw: 10),
            RealTime = hasRealTime ? Market(price: 30, storageMw: 8) : null,
            Replacement = hasRealTime ? null : Market(price: 20, storageMw: 8),
        };

        ClearedGrid Market(double price, double storageMw)
        {
            var interval = cleared.DayAhead.Intervals[0] with
            {
                Prices = [price],
                UnitMw = [100 - storageMw],
                StorageMw = [storageMw],
                Reserves = [new ClearedReserve(3, [0], [], StorageMw: 5, ShortageMw: 0)],
            };
            return cleared.DayAhead with { Intervals = [interval] };
        }
    }
}
