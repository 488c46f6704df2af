namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>Divides stores into clusters that are as alike as may be, by halving them where they differ most.</summary>
internal static class StoreClusters
{
    /// <summary>A tenth more of losses changes a schedule about as much as twice the duration does.</summary>
    private const double WeightOfLosses = 7;

    /// <summary>Degradation counts as the losses that would cost as much at this price per MWh.</summary>
    private const double TypicalPrice = 30;

    private static readonly Func<GridStore, double>[] Traits =
    [
        store => Math.Log(store.Asset.EnergyMwh / store.SizeMw),
        store => WeightOfLosses * LossShare(store),
        store => (store.Asset.ChargeMw - store.Asset.DischargeMw) / store.SizeMw,
        store => (store.StartMwh - store.Asset.MinMwh) / store.Asset.EnergyMwh,
    ];

    /// <summary>The members are indexes of stores, and so are the clusters'.</summary>
    public static IEnumerable<int[]> Split(GridStore[] stores, int[] members, int clusters)
    {
        clusters = Math.Min(clusters, members.Length);
        if (clusters == 1)
            return [members];

        var widest = Traits.MaxBy(trait => Variance(Array.ConvertAll(members, index => trait(stores[index]))))!;
        int[] ordered = [.. members.OrderBy(index => widest(stores[index]))];
        var lowerClusters = clusters / 2;
        var lowerCount = members.Length * lowerClusters / clusters;
        return Split(stores, ordered[..lowerCount], lowerClusters)
            .Concat(Split(stores, ordered[lowerCount..], clusters - lowerClusters));
    }

    private static double LossShare(GridStore store)
    {
        var asset = store.Asset;
        var roundTrip = asset.ChargeEfficiency * asset.DischargeEfficiency;
        return 1 - roundTrip + (2 * asset.WearCostPerMwh / TypicalPrice);
    }

    private static double Variance(double[] values)
    {
        var mean = values.Average();
        return values.Average(value => (value - mean) * (value - mean));
    }
}
