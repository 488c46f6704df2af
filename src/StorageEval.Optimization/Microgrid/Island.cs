using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// Swings within a step, as shares of load and of PV output, and how long the reserve for them must last.
/// </summary>
internal readonly record struct Swings(double Load, double Pv, double ReserveHours)
{
    public bool NeedReserve => Load > 0 || Pv > 0;
}

/// <summary>
/// The step at which the grid fails, each store's usable energy then, and each building's stored cooling.
/// </summary>
internal sealed record Outage(int Step, double[] StoredMwh, double[] BuildingMwh);

/// <summary>
/// A site without the grid. Its stores hold only their usable energy, and its series start again after their end.
/// </summary>
internal sealed record Island(
    StorageAsset[] Stores,
    FlexibleBuilding[] Buildings,
    double[] LoadMw,
    double[] PvMw,
    double StepHours,
    Swings Swings
)
{
    /// <summary>The same store counted from its lowest state, and free to run at any power.</summary>
    public static StorageAsset UsablePart(StorageAsset asset) =>
        asset with
        {
            MinMwh = 0,
            MaxMwh = asset.MaxMwh - asset.MinMwh,
            InitialMwh = 0,
            MinChargeMw = 0,
            MinDischargeMw = 0,
            WearCostPerMwh = 0,
        };

    /// <summary>The island once all but a share of every load has been shed.</summary>
    public Island Serving(double share) =>
        this with
        {
            LoadMw = Array.ConvertAll(LoadMw, mw => mw * share),
            Buildings = Array.ConvertAll(Buildings, building => building.Times(share)),
        };

    /// <summary>
    /// An island that lasts at least as long:
    /// one store as good as the best, buildings that shed for ever, and no swings.
    /// </summary>
    public Island Pooled()
    {
        // The pool counts energy as delivered, so all its losses fall on charging.
        var mostMwh = Stores.Sum(store => store.MaxMwh * store.DischargeEfficiency);
        var pool = new StorageAsset
        {
            ChargeMw = Stores.Sum(store => store.ChargeMw),
            DischargeMw = Stores.Sum(store => store.DischargeMw),
            EnergyMwh = mostMwh,
            MaxMwh = mostMwh,
            InitialMwh = 0,
            ChargeEfficiency = Stores
                .Select(store => store.ChargeEfficiency * store.DischargeEfficiency)
                .DefaultIfEmpty(1)
                .Max(),
            SelfDischargePerHour = Stores.Select(store => store.SelfDischargePerHour).DefaultIfEmpty().Min(),
        };
        double[] leastLoadMw = [.. LoadMw.Select((mw, step) => mw - Buildings.Sum(building => building.ShedMw[step]))];
        return new Island([pool], Buildings: [], leastLoadMw, PvMw, StepHours, Swings: default);
    }

    /// <summary>The same outage on <see cref="Pooled()"/>.</summary>
    public Outage Pooled(Outage outage)
    {
        var deliverableMwh = Stores.Zip(outage.StoredMwh, (store, mwh) => mwh * store.DischargeEfficiency).Sum();
        return new Outage(outage.Step, [deliverableMwh], BuildingMwh: []);
    }
}
