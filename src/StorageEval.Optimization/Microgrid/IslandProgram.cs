using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// Decides whether any plan carries an island through an outage of one length.
/// The model is kept from one outage to the next.
/// </summary>
internal sealed class IslandProgram : IDisposable
{
    // Unserved load below this share of the peak load is within the solver's feasibility tolerance.
    private const double ShortfallTolerance = 1e-7;

    private readonly Island _island;
    private readonly MathProgram _program;
    private readonly double _peakMw;
    private readonly IReadOnlyList<StoreModel> _stores;
    private readonly BuildingModel[] _buildings;
    private readonly List<(Variable LoadMw, Variable PvMw)> _steps = [];

    public IslandProgram(Island island, int steps, SolverOptions options)
    {
        _island = island;
        _peakMw = island.LoadMw.Max();
        _program = new MathProgram("an outage", options) { StartsWarm = true };
        _stores = new DispatchModel(_program, island.Stores, steps, island.StepHours, []).Stores;
        _buildings =
        [
            .. island.Buildings.Select(building => new BuildingModel(_program, building, steps, island.StepHours)),
        ];
        for (var step = 0; step < steps; step++)
            AddStep(step);
    }

    public bool Survives(Outage outage)
    {
        foreach (var store in _stores)
            store.SetStates(outage.StoredMwh[store.Index], endMwh: null);
        foreach (var (building, startMwh) in _buildings.Zip(outage.BuildingMwh))
            building.Place(outage.Step, startMwh);
        foreach (var (step, (loadMw, pvMw)) in _steps.Index())
        {
            var at = (outage.Step + step) % _island.LoadMw.Length;
            _program.Fix(loadMw, _island.LoadMw[at]);
            _program.SetBounds(pvMw, 0, _island.PvMw[at]);
        }

        if (!ServesAll(_program.SolveRelaxed()))
            return false;

        // The relaxation may charge while it discharges. That wastes energy, which helps only to make room for downward
        // reserve, so without reserve its answer stands.
        return !_island.Swings.NeedReserve || ServesAll(_program.Solve());
    }

    public void Dispose() => _program.Dispose();

    private bool ServesAll(Solution? solution) =>
        solution is not null && -solution.Objective <= ShortfallTolerance * _peakMw;

    private void AddStep(int step)
    {
        var loadMw = _program.AddVariable(0, 0, _peakMw);
        var pvMw = _program.AddVariable(0, 0, _peakMw);
        _steps.Add((loadMw, pvMw));
        var suppliedMw = Linear
            .Sum(_stores.Select(store => store.ScheduledMw(step)))
            .Add(Linear.Sum(_buildings.Select(building => building.ShedMw[step])));
        _program.AddEqual(suppliedMw.Add(pvMw).Add(AddShortfall()), loadMw);
        if (!_island.Swings.NeedReserve)
            return;
        var swingMw = (loadMw * _island.Swings.Load) + (pvMw * _island.Swings.Pv);
        RequireReserve(step, direction: 1, swingMw);
        RequireReserve(step, direction: -1, swingMw);
    }

    /// <summary>
    /// Stores and buildings together must be able to follow a swing upward (direction 1) or downward (-1).
    /// </summary>
    private void RequireReserve(int step, int direction, Linear swingMw)
    {
        var reserveMw = new Linear();
        foreach (var store in _stores)
            reserveMw.Add(AddReserve(store, step, direction));
        foreach (var building in _buildings)
            reserveMw.Add(building.AddReserve(step, direction, _island.Swings.ReserveHours));
        _program.AddAtLeast(reserveMw.Add(AddShortfall()), swingMw);
    }

    private Variable AddShortfall()
    {
        var shortMw = _program.AddVariable(0, double.PositiveInfinity, _peakMw);
        _program.Objective.Add(shortMw, -1);
        return shortMw;
    }

    private Variable AddReserve(StoreModel store, int step, int direction)
    {
        var asset = store.Asset;
        var reserveMw = _program.AddVariable(0, double.PositiveInfinity, store.UnitMw);

        // Power and stored energy must stay within their limits if the reserve is called in full.
        var calledMw = store.ScheduledMw(step).Add(reserveMw, direction);
        var calledMwh = store.EnergyMwh[step] + (reserveMw * asset.StoredMwhAt(direction, _island.Swings.ReserveHours));
        _program.AddRange(-asset.ChargeMw, calledMw, asset.DischargeMw);
        _program.AddRange(0, calledMwh, asset.MaxMwh);
        return reserveMw;
    }
}
