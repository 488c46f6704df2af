using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>Several stores as one, and the indexes of its members.</summary>
internal sealed class StorePool(GridStore sum, int[] members)
{
    public GridStore Sum => sum;

    public int[] Members => members;
}

/// <summary>Merges the stores of a clearing.</summary>
internal static class StorePools
{
    /// <summary>Up to this many kinds of store are committed against as they are.</summary>
    public const int MaxExactInCommitment = 30;

    /// <summary>The most pools that a commitment is ever given, since more would make it slow.</summary>
    public const int FinestPools = 600;

    /// <summary>Ratings per MW that agree to this many decimals differ only by rounding.</summary>
    private const int SameDecimals = 9;

    /// <summary>
    /// Merges the stores at a bus that differ only in size. A schedule for their sum, shared by size, suits each and
    /// loses nothing.
    /// </summary>
    public static StorePool[] Exact(GridStore[] stores)
    {
        // A few ratings tell most stores apart, which spares comparing all their terms.
        var alike = stores.CountBy(Outline).ToDictionary();
        var groups = Groups(stores, store =>
            alike[Outline(store)] == 1 ? null : [.. Form(store), .. TermsPerMw(store)]
        );
        return Pools(stores, groups);
    }

    /// <summary>
    /// For a varied fleet, merges the stores at each bus into as many pools as there is room for, and at least one. Such
    /// a pool only resembles its members, so it guides a commitment and sets no award.
    /// </summary>
    public static StorePool[] ForCommitment(GridStore[] stores, int mostPools = MaxExactInCommitment)
    {
        var exact = Exact(stores);
        if (exact.Length <= mostPools)
            return exact;

        var alike = Groups(stores, store => [.. Form(store)]);
        var poolsEach = Math.Max(1, mostPools / alike.Length);
        return Pools(stores, alike.SelectMany(members => StoreClusters.Split(stores, members, poolsEach)));
    }

    /// <summary>The indexes of the stores that have the same key. One without a key stays alone.</summary>
    private static int[][] Groups(GridStore[] stores, Func<GridStore, double[]?> keyOf)
    {
        var groups = Enumerable.Range(0, stores.Length).GroupBy(KeyOf, SameNumbers.Instance);
        return [.. groups.Select(members => members.ToArray())];

        double[] KeyOf(int index) => (StandsAlone(stores[index]) ? null : keyOf(stores[index])) ?? [index];
    }

    private static StorePool[] Pools(GridStore[] stores, IEnumerable<int[]> groups) =>
        [.. groups.Select(members => new StorePool(Sum(Array.ConvertAll(members, index => stores[index])), members))];

    /// <summary>Stores that choose their directions gain by taking turns, which their sum cannot do.</summary>
    private static bool StandsAlone(GridStore store) => store.Curves is not null || store.HasBinaries;

    private static (int Bus, double ChargeEfficiency, double MaxMwhPerMw) Outline(GridStore store) =>
        (
            store.Bus,
            Math.Round(store.Asset.ChargeEfficiency, SameDecimals),
            Math.Round(store.Asset.MaxMwh / store.SizeMw, SameDecimals)
        );

    /// <summary>What stores must share to be added up at all.</summary>
    private static double[] Form(GridStore store) =>
        [
            store.Bus,
            store.FirstStep,
            store.Steps,
            store.SellsReserves ? 1 : 0,
            store.IsAdvisory ? 1 : 0,
            store.Frame.EndMwh is null ? 0 : 1,
            store.Frame.EndValue is null ? 0 : 1,
            store.Frame.Limits.Length,
            store.ChargeCosts.Length,
            store.ReserveCosts.Length,
            store.MostReserveMw.Length,
            store.PreferredMw.Length,
            store.GuideMw.Length,
        ];

    private static IEnumerable<double> TermsPerMw(GridStore store)
    {
        var (asset, frame) = (store.Asset, store.Frame);
        double[] rates =
        [
            asset.ChargeEfficiency,
            asset.DischargeEfficiency,
            asset.SelfDischargePerHour,
            asset.WearCostPerMwh,
            store.DeviationPrice,
            frame.EndValue?.BelowPerMwh ?? 0,
            frame.EndValue?.AbovePerMwh ?? 0,
            store.NearEndValue.BelowPerMwh,
            store.NearEndValue.AbovePerMwh,
            .. store.ChargeCosts,
            .. store.DischargeCosts,
            .. store.ReserveCosts.SelectMany(costs => costs),
        ];
        double[] amounts =
        [
            asset.ChargeMw,
            asset.MinMwh,
            asset.MaxMwh,
            frame.StartMwh,
            frame.EndMwh ?? 0,
            store.NearEndMwh,
            .. frame.Limits.SelectMany(limits => new[] { limits.MinMw, limits.MaxMw, limits.MinMwh, limits.MaxMwh }),
            .. store.PreferredMw,
            .. store.GuideMw,
            .. store.MostReserveMw.SelectMany(mw => mw),
        ];
        return rates
            .Concat(amounts.Select(amount => amount / store.SizeMw))
            .Select(term => Math.Round(term, SameDecimals));
    }

    /// <summary>Amounts are added up, and rates are averaged by size.</summary>
    private static GridStore Sum(GridStore[] stores)
    {
        var first = stores[0];
        if (stores.Length == 1)
            return first;

        var sizeMw = stores.Sum(store => store.SizeMw);
        var asset = new StorageAsset
        {
            ChargeMw = Total(one => one.Asset.ChargeMw),
            DischargeMw = Total(one => one.Asset.DischargeMw),
            EnergyMwh = Total(one => one.Asset.EnergyMwh),
            MinMwh = Total(one => one.Asset.MinMwh),
            MaxMwh = Total(one => one.Asset.MaxMwh),
            InitialMwh = Total(one => one.Asset.InitialMwh),
            ChargeEfficiency = Mean(one => one.Asset.ChargeEfficiency),
            DischargeEfficiency = Mean(one => one.Asset.DischargeEfficiency),
            SelfDischargePerHour = Mean(one => one.Asset.SelfDischargePerHour),
            WearCostPerMwh = Mean(one => one.Asset.WearCostPerMwh),
        };
        var frame = new PlanFrame(
            Total(one => one.Frame.StartMwh),
            first.Frame.EndMwh is null ? null : Total(one => one.Frame.EndMwh!.Value),
            [.. first.Frame.Limits.Select((_, step) => TotalLimits(step))],
            first.Frame.EndValue is null ? null : MeanValue(one => one.Frame.EndValue!.Value)
        );
        return first with
        {
            Asset = asset,
            Frame = frame,
            ChargeCosts = Means(one => one.ChargeCosts),
            DischargeCosts = Means(one => one.DischargeCosts),
            ReserveCosts = [.. first.ReserveCosts.Select((_, product) => Means(one => one.ReserveCosts[product]))],
            MostReserveMw = [.. first.MostReserveMw.Select((_, product) => Totals(one => one.MostReserveMw[product]))],
            PreferredMw = Totals(one => one.PreferredMw),
            GuideMw = Totals(one => one.GuideMw),
            LikelyMw = Totals(one => one.LikelyMw),
            DeviationPrice = Mean(one => one.DeviationPrice),
            NearEndMwh = Total(one => one.NearEndMwh),
            NearEndValue = MeanValue(one => one.NearEndValue),
        };

        double Total(Func<GridStore, double> of) => stores.Sum(of);

        double Mean(Func<GridStore, double> of) => stores.Sum(store => of(store) * store.SizeMw) / sizeMw;

        double[] Totals(Func<GridStore, double[]> of) =>
            [.. of(first).Select((_, step) => Total(one => of(one)[step]))];

        double[] Means(Func<GridStore, double[]> of) => [.. of(first).Select((_, step) => Mean(one => of(one)[step]))];

        EndValue MeanValue(Func<GridStore, EndValue> of) =>
            new(Mean(one => of(one).BelowPerMwh), Mean(one => of(one).AbovePerMwh));

        StepLimits TotalLimits(int step) =>
            new(
                Total(one => one.Frame.Limits[step].MinMw),
                Total(one => one.Frame.Limits[step].MaxMw),
                Total(one => one.Frame.Limits[step].MinMwh),
                Total(one => one.Frame.Limits[step].MaxMwh)
            );
    }

    private sealed class SameNumbers : IEqualityComparer<double[]>
    {
        public static SameNumbers Instance { get; } = new();

        public bool Equals(double[]? first, double[]? second) => first.AsSpan().SequenceEqual(second);

        public int GetHashCode(double[] numbers)
        {
            var hash = new HashCode();
            foreach (var number in numbers)
                hash.Add(number);
            return hash.ToHashCode();
        }
    }
}
