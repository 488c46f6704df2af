using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>A store that the operator schedules for energy and reserves.</summary>
internal sealed class PooledStoreModel
{
    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly StorageAsset _asset;
    private readonly List<(Variable ChargeMw, Variable DischargeMw, HeldReserves Reserves)> _steps = [];

    public PooledStoreModel(IncrementalProgram program, Window window, Balances balances, GridStore store)
    {
        _program = program;
        _window = window;
        _asset = store.Asset;
        var hours = window.StepHours;
        var count = Math.Min(store.Steps, window.Count);
        var wear = (_asset.WearCostPerMwh + StorageBlockModel.TokenPrice) * hours;
        var startMwh = Math.Clamp(store.Frame.StartMwh, _asset.MinMwh, _asset.MaxMwh);
        Linear beforeMwh = startMwh;
        for (var step = 0; step < count; step++)
        {
            var chargeMw = program.AddColumn(0, _asset.ChargeMw, wear);
            var dischargeMw = program.AddColumn(0, _asset.DischargeMw, wear);
            var hasTarget = step == count - 1 && store.Frame.EndMwh is not null;
            var afterMwh = hasTarget
                ? End(store.Frame, startMwh, count)
                : program.AddVariable(_asset.MinMwh, _asset.MaxMwh);

            // What is kept of the state before + what is stored − the state after = 0.
            // The dual is the value of one more MWh in store.
            var storedMwh =
                (chargeMw * (_asset.ChargeEfficiency * hours)) - (dischargeMw * (hours / _asset.DischargeEfficiency));
            program.AddRow(0, (beforeMwh * _asset.KeptOver(hours)) + storedMwh - afterMwh, 0);

            var reserves = new HeldReserves(program, window.ReservesNeededAt(step), product =>
                store.SellsReserves && product.Buses.Contains(store.Bus) ? StorePools.SizeMw(store) : 0
            );
            balances.Add(step, store.Bus, dischargeMw - chargeMw, reserves);
            program.AddCost(reserves.Weighted(_ => StorageBlockModel.TokenPrice * hours));
            BackReserves(reserves, dischargeMw - chargeMw, beforeMwh, afterMwh);
            _steps.Add((chargeMw, dischargeMw, reserves));
            beforeMwh = afterMwh;
        }
    }

    /// <summary>
    /// Where the point charges and discharges at once, closes the direction that moves less energy. Returns how many it
    /// closed.
    /// </summary>
    public int ForbidBothWays(ProgramPoint point)
    {
        var both = _steps.FindAll(step => point[step.ChargeMw] > 0 && point[step.DischargeMw] > 0);
        foreach (var (chargeMw, dischargeMw, _) in both)
        {
            var storedMw = point[chargeMw] * _asset.ChargeEfficiency;
            var drawnMw = point[dischargeMw] / _asset.DischargeEfficiency;
            _program.Fix(storedMw > drawnMw ? dischargeMw : chargeMw, 0);
        }

        return both.Count;
    }

    /// <summary>A member's share of the schedule.</summary>
    public StoreAward AwardAt(ProgramPoint point, double share) =>
        new(
            [.. _steps.Select(step => share * (point[step.DischargeMw] - point[step.ChargeMw]))],
            [
                .. _window.Grid.Reserves.Select(
                    (_, product) => _steps.Select(step => share * step.Reserves.MwAt(point, product)).ToArray()
                ),
            ]
        );

    private Linear End(PlanFrame frame, double startMwh, int steps)
    {
        if (frame.EndValue is not { } value)
            return Reachable(startMwh, frame.EndMwh!.Value, steps);
        var endMwh = Math.Clamp(frame.EndMwh!.Value, _asset.MinMwh, _asset.MaxMwh);
        var aboveMwh = _program.AddColumn(0, _asset.MaxMwh - endMwh, -value.AbovePerMwh);
        var belowMwh = _program.AddColumn(0, endMwh - _asset.MinMwh, value.BelowPerMwh);
        return aboveMwh - belowMwh + endMwh;
    }

    private double Reachable(double startMwh, double endMwh, int steps)
    {
        var hours = _window.StepHours;
        var leastMwh = startMwh;
        var mostMwh = startMwh;
        for (var step = 0; step < steps; step++)
        {
            leastMwh = Math.Max(
                _asset.MinMwh,
                (leastMwh * _asset.KeptOver(hours)) + _asset.StoredMwhAt(_asset.DischargeMw, hours)
            );
            mostMwh = Math.Min(
                _asset.MaxMwh,
                (mostMwh * _asset.KeptOver(hours)) + _asset.StoredMwhAt(-_asset.ChargeMw, hours)
            );
        }

        return Math.Min(Math.Max(endMwh, leastMwh), mostMwh);
    }

    /// <summary>Reserve needs spare power, and energy or room at both ends of the step.</summary>
    private void BackReserves(HeldReserves reserves, Linear netMw, params Linear[] levelsMwh)
    {
        if (!reserves.UpMw.IsZero)
        {
            _program.AddAtMost(netMw + reserves.UpMw, _asset.DischargeMw);
            foreach (var levelMwh in levelsMwh)
                _program.AddAtMost(
                    reserves.Weighted(product => product.IsUp ? product.SustainHours / _asset.DischargeEfficiency : 0),
                    levelMwh - _asset.MinMwh
                );
        }

        if (!reserves.DownMw.IsZero)
        {
            _program.AddAtMost(reserves.DownMw - netMw, _asset.ChargeMw);
            foreach (var levelMwh in levelsMwh)
                _program.AddAtMost(
                    reserves.Weighted(product => product.IsUp ? 0 : product.SustainHours * _asset.ChargeEfficiency),
                    _asset.MaxMwh - levelMwh
                );
        }
    }
}
