using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>What each of a store's four kinds of room earns in an hour, in each day-ahead step of a day.</summary>
/// <param name="UpPerMw">Power to discharge.</param>
/// <param name="DownPerMw">Power to charge.</param>
/// <param name="StoredPerMwh">Being free to run empty.</param>
/// <param name="SpacePerMwh">Being free to fill up.</param>
internal sealed record RoomValues(double[] UpPerMw, double[] DownPerMw, double[] StoredPerMwh, double[] SpacePerMwh)
{
    /// <summary>The shadow prices of those limits along the best plan at some prices.</summary>
    public static RoomValues Along(
        StorageAsset asset,
        StoragePlan plan,
        double[] prices,
        double stepHours,
        int stepsPerAward
    )
    {
        var energyValues = EnergyValues.Along(asset, plan, prices, stepHours);
        var store = new StoreStep(asset, stepHours);
        return new RoomValues(
            ByAward(step => Math.Max(0, prices[step] - store.SellAbove(energyValues[step]))),
            ByAward(step => Math.Max(0, store.BuyBelow(energyValues[step]) - prices[step])),
            ByAward(step => (Math.Max(0, FallAfter(step - 1)) + Math.Max(0, FallAfter(step))) / (2 * stepHours)),
            ByAward(step => (Math.Max(0, -FallAfter(step - 1)) + Math.Max(0, -FallAfter(step))) / (2 * stepHours))
        );

        // Stored energy falls in value where the store runs empty, and rises where it is full. The steps on either side
        // share that.
        double FallAfter(int step) =>
            step < 0 || step == prices.Length - 1 ? 0 : energyValues[step] - (store.Kept * energyValues[step + 1]);

        double[] ByAward(Func<int, double> valueIn) =>
            [.. Enumerable.Range(0, prices.Length).Select(valueIn).Chunk(stepsPerAward).Select(Enumerable.Average)];
    }

    /// <summary>Makes each kind's values from that kind's on several days.</summary>
    public static RoomValues Over(RoomValues[] days, Func<double[][], double[]> combine) =>
        new(
            combine(Array.ConvertAll(days, day => day.UpPerMw)),
            combine(Array.ConvertAll(days, day => day.DownPerMw)),
            combine(Array.ConvertAll(days, day => day.StoredPerMwh)),
            combine(Array.ConvertAll(days, day => day.SpacePerMwh))
        );

    /// <summary>Combines each value with its like in another.</summary>
    public RoomValues With(RoomValues other, Func<double, double, double> combine) =>
        Over([this, other], pair => [.. pair[0].Zip(pair[1], combine)]);

    /// <summary>What a MW of a service takes of it, in a step of its terms that falls at a time of day.</summary>
    public double TakenBy(ServiceTerms terms, int step, int slot, StorageAsset asset)
    {
        var up = UpPerMw[slot] + (StoredPerMwh[slot] * terms.SustainHours / asset.DischargeEfficiency);
        var down = DownPerMw[slot] + (SpacePerMwh[slot] * terms.SustainHours * asset.ChargeEfficiency);
        return (terms.Up[step] * up) + (terms.Down[step] * down);
    }
}
