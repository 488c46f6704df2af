using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// What a store's room would have earned beyond its forecast on the days of a track record, trading energy alone. Each
/// day runs from and to its initial state.
/// </summary>
internal sealed class Backtest
{
    // A search asks for an asset's in every round.
    private static readonly ConditionalWeakTable<TrackRecord, ConcurrentDictionary<StorageAsset, RoomValues>> Known =
    [];

    private static readonly SolverOptions Kernel = new();

    private readonly StorageAsset _asset;
    private readonly TrackRecord _record;
    private readonly PlanFrame _frame;

    private Backtest(StorageAsset asset, TrackRecord record)
    {
        _asset = asset with { MinChargeMw = 0, MinDischargeMw = 0 };
        _record = record;
        _frame = new PlanFrame(asset.InitialMwh, asset.InitialMwh, []);
    }

    /// <summary>On the mean day of a record that has any.</summary>
    public static RoomValues MeanSurprise(StorageAsset asset, TrackRecord record) =>
        Known.GetOrCreateValue(record).GetOrAdd(asset, _ => new Backtest(asset, record).MeanSurprise());

    /// <summary>
    /// One more day is counted, on which the surprises fall evenly: a time of day that has had none may be next.
    /// </summary>
    private static double[] MeanWithEvenDay(double[][] days)
    {
        var totals = Vectors.Sum(days);
        var onEvenDay = totals.Average() / days.Length;
        return Array.ConvertAll(totals, total => (total + onEvenDay) / (days.Length + 1));
    }

    private RoomValues MeanSurprise() => RoomValues.Over(Array.ConvertAll(_record.Days, SurpriseOn), MeanWithEvenDay);

    private RoomValues SurpriseOn(ForecastDay day)
    {
        var (expected, _) = BestAt(day.Forecast);
        var (inHindsight, hindsightProfit) = BestAt(day.Baseline);

        // The store's bids capture only a share of what hindsight would, so its room earns only that share.
        var share = hindsightProfit > 0 ? Math.Clamp(ProfitOn(day) / hindsightProfit, 0, 1) : 0;
        var surprise = inHindsight.With(expected, (best, forecast) => Math.Max(0, (share * best) - forecast));

        // The fleet flattens the spikes that it meets, so room is worth no more than at the prices cleared.
        if (!day.Cleared.SequenceEqual(day.Baseline))
            surprise = surprise.With(BestAt(day.Cleared).Room, Math.Min);
        return surprise;
    }

    private (RoomValues Room, double Profit) BestAt(double[] prices)
    {
        var hours = _record.StepHours;
        var plan = new StoragePlan(new double[prices.Length], new double[prices.Length], []);
        var profit = ArbitrageSolvers
            .For(_asset, Kernel)
            .Solve(_frame.At(_asset, hours, prices), plan.TradedMw, plan.SocMwh);
        return (RoomValues.Along(_asset, plan, prices, hours, _record.StepsPerAward), profit);
    }

    /// <summary>In each step the store knows only that step's price, and values its energy on the forecast.</summary>
    private double ProfitOn(ForecastDay day)
    {
        var hours = _record.StepHours;
        var steps = day.Forecast.Length;
        var values = ArbitrageSolvers.Values(_frame.At(_asset, hours, day.Forecast), Kernel, steps, new ValueTable());
        var policy = ArbitrageSolvers.Policy(_asset, Kernel, hours, day.Forecast, _frame, values);

        var store = new StoreStep(_asset, hours);
        var socMwh = _frame.StartMwh;
        var profit = 0.0;
        for (var step = 0; step < steps; step++)
        {
            var netMw = policy.NetMw(step, socMwh, day.Baseline[step]);
            profit += store.Profit(day.Baseline[step], netMw);
            socMwh = (store.Kept * socMwh) + store.StoredMwhAt(netMw);
        }

        return profit;
    }
}
