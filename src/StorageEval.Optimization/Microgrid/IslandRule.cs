namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// Runs an island by a simple rule: a deficit falls on the store that would last longest, and a surplus goes to the one
/// that would empty first. What it survives can be survived, and for one store alone no plan does better.
/// </summary>
/// <param name="island">What is run.</param>
/// <param name="shedsFirst">Whether buildings are called before the stores, or after.</param>
internal sealed class IslandRule(Island island, bool shedsFirst)
{
    private readonly double _dustMw = 1e-10 * island.LoadMw.Max(Math.Abs);
    private readonly double[] _storeMw = new double[island.Stores.Length];
    private readonly double[] _hoursLeft = new double[island.Stores.Length];
    private readonly int[] _order = new int[island.Stores.Length];
    private readonly double[] _shedMw = new double[island.Buildings.Length];
    private double[] _storedMwh = [];
    private double[] _buildingMwh = [];

    public int StepsSurvived(Outage outage, int mostSteps)
    {
        (_storedMwh, _buildingMwh) = ([.. outage.StoredMwh], [.. outage.BuildingMwh]);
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
        var usedPvMw = island.PvMw[step] + needMw;
        return needMw <= _dustMw
            && usedPvMw >= -_dustMw + Math.Min(0, island.LoadMw[step])
            && IsComfortable(step)
            && HoldsReserve(step, usedPvMw);
    }

    private void Leak()
    {
        Array.Clear(_shedMw);
        for (var index = 0; index < _storedMwh.Length; index++)
            _storedMwh[index] *= island.Stores[index].KeptOver(island.StepHours);
        for (var index = 0; index < _buildingMwh.Length; index++)
            _buildingMwh[index] *= island.Buildings[index].KeptOver(island.StepHours);
    }

    /// <summary>Sheds this much more, or adds if it is negative, as far as limits allow; returns what was done.</summary>
    private double Flex(int step, double wantedMw)
    {
        var doneMw = 0.0;
        for (var index = 0; index < _buildingMwh.Length; index++)
        {
            var (building, hours) = (island.Buildings[index], island.StepHours);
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

    private double RunStores(double wantedMw)
    {
        for (var index = 0; index < _order.Length; index++)
            (_order[index], _hoursLeft[index]) = (
                index,
                _storedMwh[index] * island.Stores[index].DischargeEfficiency / island.Stores[index].DischargeMw
            );
        Array.Sort(_hoursLeft, _order);
        if (wantedMw > 0)
            Array.Reverse(_order);
        var doneMw = 0.0;
        foreach (var index in _order)
        {
            var (store, hours) = (island.Stores[index], island.StepHours);
            var (leastMw, mostMw) = (
                -Math.Min(store.ChargeMw, RoomMw(index, hours)),
                Math.Min(store.DischargeMw, ReadyMw(index, hours))
            );
            _storeMw[index] = Math.Clamp(wantedMw - doneMw, leastMw, mostMw);
            _storedMwh[index] = Math.Clamp(
                _storedMwh[index] + store.StoredMwhAt(_storeMw[index], hours),
                0,
                store.MaxMwh
            );
            doneMw += _storeMw[index];
        }

        return doneMw;
    }

    private double ReadyMw(int index, double hours) =>
        Math.Max(0, island.Stores[index].NetMwToStore(-_storedMwh[index], hours));

    private double RoomMw(int index, double hours) =>
        Math.Max(0, -island.Stores[index].NetMwToStore(island.Stores[index].MaxMwh - _storedMwh[index], hours));

    private bool IsComfortable(int step)
    {
        for (var index = 0; index < _buildingMwh.Length; index++)
        {
            if (
                _buildingMwh[index] > island.Buildings[index].MostStoredMwh[step] + _dustMw
                || _buildingMwh[index] < -island.Buildings[index].MostOwedMwh[step] - _dustMw
            )
                return false;
        }

        return true;
    }

    private bool HoldsReserve(int step, double usedPvMw)
    {
        if (!island.Swings.NeedReserve)
            return true;
        var (upMw, downMw, hours) = (0.0, 0.0, island.Swings.ReserveHours);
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

        return Math.Min(upMw, downMw) + _dustMw
            >= (island.Swings.Load * island.LoadMw[step]) + (island.Swings.Pv * usedPvMw);
    }
}
