using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>Several stores as one, and the indexes of its members.</summary>
internal sealed record StorePool(GridStore Sum, int[] Members);

/// <summary>Merges the stores that the operator schedules.</summary>
internal static class StorePools
{
    /// <summary>Up to this many pools are committed against as they are.</summary>
    private const int MaxExactInCommitment = 30;

    /// <summary>Ratios that agree to this many decimals differ only by rounding.</summary>
    private const int RatioDecimals = 9;

    /// <summary>
    /// Stores at a bus that differ only in size. A schedule for their sum, shared by size, suits each and loses
    /// nothing.
    /// </summary>
    public static StorePool[] Exact(GridStore[] stores) => Pool(stores, store =>
        {
            var asset = store.Asset;
            return (
                store.Bus,
                store.Steps,
                store.SellsReserves,
                asset.ChargeEfficiency,
                asset.DischargeEfficiency,
                asset.SelfDischargePerHour,
                asset.WearCostPerMwh,
                PerMw(asset.ChargeMw),
                PerMw(asset.MinMwh),
                PerMw(asset.MaxMwh),
                PerMw(store.Frame.StartMwh),
                PerMw(store.Frame.EndMwh),
                store.Frame.EndValue
            );

            double? PerMw(double? value) =>
                value is null ? null : Math.Round(value.Value / SizeMw(store), RatioDecimals);
        });

    /// <summary>
    /// For a varied fleet, one store for each bus. It can do a little more than its members, so it guides the
    /// commitment and sets no award.
    /// </summary>
    public static StorePool[] ForCommitment(GridStore[] stores)
    {
        var exact = Exact(stores);
        if (exact.Length <= MaxExactInCommitment)
            return exact;
        return Pool(stores, store =>
            (store.Bus, store.Steps, store.SellsReserves, store.Frame.EndMwh is null, store.Frame.EndValue is null)
        );
    }

    public static double SizeMw(GridStore store) => store.Asset.ChargeMw + store.Asset.DischargeMw;

    private static StorePool[] Pool<TKey>(GridStore[] stores, Func<GridStore, TKey> key) =>
        [
            .. Enumerable
                .Range(0, stores.Length)
                .GroupBy(index => key(stores[index]))
                .Select(members => new StorePool(Sum([.. members.Select(index => stores[index])]), [.. members])),
        ];

    private static GridStore Sum(GridStore[] stores)
    {
        var asset = new StorageAsset
        {
            ChargeMw = stores.Sum(store => store.Asset.ChargeMw),
            DischargeMw = stores.Sum(store => store.Asset.DischargeMw),
            EnergyMwh = stores.Sum(store => store.Asset.EnergyMwh),
            MinMwh = stores.Sum(store => store.Asset.MinMwh),
            MaxMwh = stores.Sum(store => store.Asset.MaxMwh),
            InitialMwh = stores.Sum(store => store.Asset.InitialMwh),
            ChargeEfficiency = Mean(one => one.Asset.ChargeEfficiency),
            DischargeEfficiency = Mean(one => one.Asset.DischargeEfficiency),
            SelfDischargePerHour = Mean(one => one.Asset.SelfDischargePerHour),
            WearCostPerMwh = Mean(one => one.Asset.WearCostPerMwh),
        };
        var frame = new PlanFrame(
            stores.Sum(store => store.Frame.StartMwh),
            stores[0].Frame.EndMwh is null ? null : stores.Sum(store => store.Frame.EndMwh),
            [],
            stores[0].Frame.EndValue is null
                ? null
                : new EndValue(
                    Mean(one => one.Frame.EndValue!.Value.BelowPerMwh),
                    Mean(one => one.Frame.EndValue!.Value.AbovePerMwh)
                )
        );
        return stores[0] with { Asset = asset, Frame = frame };

        double Mean(Func<GridStore, double> value) =>
            stores.Sum(store => value(store) * SizeMw(store)) / stores.Sum(SizeMw);
    }
}
