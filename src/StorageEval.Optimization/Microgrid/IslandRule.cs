namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// Runs an island by a simple rule: a deficit falls on the store that would last longest, and a surplus goes to the one
/// that would empty first. What it survives can be survived, and for one store alone no plan does better.
/// </summary>
/// <param name="island">What is run.</param>
/// <param name="shedsFirst">Whether buildings are called before the stores, or after.</param>
internal sealed class IslandRule(Island island, bool shedsFirst)
{
    // A miss below this share of the peak load is rounding in the step's balance.
    private const double RelativeTolerance = 1e-10;

    private readonly double _toleranceMw = RelativeTolerance * island.LoadMw.Max(Math.Abs);
    private readonly double[] _storeMw = new double[island.Stores.Length];
    private readonly double[] _hoursLeft = new double[island.Stores.Length];
    private readonly int[] _order = new int[island.Stores.Length];
    private readonly double[] _shedMw = new double[island.Buildings.Length];
    private double[] _storedMwh = [];
    private double[] _buildingMwh = [];

    public int StepsSurvived(Outage outage, int mostSteps)
    {
        _storedMwh = [.. outage.StoredMwh];
        _buildingMwh = [.. outage.BuildingMwh];
        var survived = 0;
        while (survived < mostSteps && Serves((outage.Step + survived) % island.LoadMw.Length))
            survived++;
        return survived;
    }

    private bool Serves(int step)
    {
        Leak();
        var needMw = island.LoadMw[step] - island.PvMw[step];

        // Comfort limits may force a building to move before anything is asked of it.
        needMw -= Flex(step, wantedMw: 0);
        if (shedsFirst && needMw > 0)
            needMw -= Flex(step, needMw);
        needMw -= RunStores(needMw);
        needMw -= Flex(step, needMw);

        // A surplus that is left must be met by curtailing PV.
        var usedPvMw = island.PvMw[step] + needMw;
        var isLoadMet = needMw <= _toleranceMw;
        var isSurplusCurtailed = usedPvMw >= -_toleranceMw + Math.Min(0, island.LoadMw[step]);
        return isLoadMet && isSurplusCurtailed && IsComfortable(step) && HoldsReserve(step, usedPvMw);
    }

    private void Leak()
    {
        Array.Clear(_shedMw);
        for (var index = 0; index < _storedMwh.Length; index++)
            _storedMwh[index] *= island.Stores[index].KeptOver(island.StepHours);
        for (var index = 0; index < _buildingMwh.Length; index++)
            _buildingMwh[index] *= island.Buildings[index].KeptOver(island.StepHours);
    }

    /// <summary>
    /// Sheds this much more, or adds if it is negative, as far as limits allow; returns what was done.
    /// </summary>
    private double Flex(int step, double wantedMw)
    {
        var doneMw = 0.0;
        for (var index = 0; index < _buildingMwh.Length; index++)
        {
            var building = island.Buildings[index];
            var hours = island.StepHours;
            var comfortableMw = Math.Clamp(
                wantedMw - doneMw,
                (_buildingMwh[index] - building.MostStoredMwh[step]) / hours,
                (_buildingMwh[index] + building.MostOwedMwh[step]) / hours
            );
            var moreMw = Math.Clamp(
                comfortableMw,
                -building.AddMw[step] - _shedMw[index],
                building.ShedMw[step] - _shedMw[index]
            );
            _shedMw[index] += moreMw;
            _buildingMwh[index] -= moreMw * hours;
            doneMw += moreMw;
        }

        return doneMw;
    }

    /// <summary>
    /// Discharges this much, or charges if it is negative, as far as limits allow; returns what was done.
    /// </summary>
    private double RunStores(double wantedMw)
    {
        for (var index = 0; index < _order.Length; index++)
        {
            var store = island.Stores[index];
            _order[index] = index;
            _hoursLeft[index] = _storedMwh[index] * store.DischargeEfficiency / store.DischargeMw;
        }

        Array.Sort(_hoursLeft, _order);
        if (wantedMw > 0)
            Array.Reverse(_order);
        var doneMw = 0.0;
        foreach (var index in _order)
        {
            var store = island.Stores[index];
            var hours = island.StepHours;
            var leastMw = -Math.Min(store.ChargeMw, RoomMw(index, hours));
            var mostMw = Math.Min(store.DischargeMw, ReadyMw(index, hours));
            _storeMw[index] = Math.Clamp(wantedMw - doneMw, leastMw, mostMw);
            var closingMwh = _storedMwh[index] + store.StoredMwhAt(_storeMw[index], hours);
            _storedMwh[index] = Math.Clamp(closingMwh, 0, store.MaxMwh);
            doneMw += _storeMw[index];
        }

        return doneMw;
    }

    /// <summary>The discharge that would empty a store in so many hours.</summary>
    private double ReadyMw(int index, double hours) =>
        Math.Max(0, island.Stores[index].NetMwToStore(-_storedMwh[index], hours));

    /// <summary>The charge that would fill a store in so many hours.</summary>
    private double RoomMw(int index, double hours) =>
        Math.Max(0, -island.Stores[index].NetMwToStore(island.Stores[index].MaxMwh - _storedMwh[index], hours));

    private bool IsComfortable(int step)
    {
        for (var index = 0; index < _buildingMwh.Length; index++)
        {
            var isTooCool = _buildingMwh[index] > island.Buildings[index].MostStoredMwh[step] + _toleranceMw;
            var isTooWarm = _buildingMwh[index] < -island.Buildings[index].MostOwedMwh[step] - _toleranceMw;
            if (isTooCool || isTooWarm)
                return false;
        }

        return true;
    }

    private bool HoldsReserve(int step, double usedPvMw)
    {
        if (!island.Swings.NeedReserve)
            return true;
        var hours = island.Swings.ReserveHours;
        var upMw = 0.0;
        var downMw = 0.0;
        foreach (var (index, store) in island.Stores.Index())
        {
            upMw += Math.Min(store.DischargeMw - _storeMw[index], ReadyMw(index, hours));
            downMw += Math.Min(store.ChargeMw + _storeMw[index], RoomMw(index, hours));
        }

        foreach (var (index, building) in island.Buildings.Index())
        {
            upMw += Math.Min(
                building.ShedMw[step] - _shedMw[index],
                (_buildingMwh[index] + building.MostOwedMwh[step]) / hours
            );
            downMw += Math.Min(
                building.AddMw[step] + _shedMw[index],
                (building.MostStoredMwh[step] - _buildingMwh[index]) / hours
            );
        }

        var swingMw = (island.Swings.Load * island.LoadMw[step]) + (island.Swings.Pv * usedPvMw);
        return Math.Min(upMw, downMw) + _toleranceMw >= swingMw;
    }
}
