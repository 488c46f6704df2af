using StorageEval.Core.Assets;
using StorageEval.Markets;
using StorageEval.Markets.Participants.Storage;

namespace StorageEval.Tests.Markets;

public class TradingRoomTests
{
    [Fact]
    public void A_purchase_beyond_the_power_that_services_leave_backs_no_later_sale()
    {
        var asset = new StorageAsset
        {
            ChargeMw = 10,
            DischargeMw = 10,
            EnergyMwh = 10,
            MaxMwh = 10,
            InitialMwh = 0,
            ChargeEfficiency = 1,
            DischargeEfficiency = 1,
        };
        var down = new ServiceTerms("down", [0, 0], [1, 1], [0, 0], [0, 0], SustainHours: 0);
        double[] heldMw = [4, 0];
        var room = new TradingRoom(asset, startMwh: 0, [down], [heldMw], steps: 2, stepHours: 1);

        Assert.Equal([-6, 6], room.Follow([-7, 7]).TradedMw);
    }
}
