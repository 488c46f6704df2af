using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>A store that the operator schedules for energy and reserves.</summary>
internal sealed class PooledStoreModel
{
    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly StorageAsset _asset;
    private readonly List<(Variable ChargeMw, Variable DischargeMw, ReserveOffer Reserves)> _steps = [];

    public PooledStoreModel(IncrementalProgram program, Window window, Balances balances, GridStore store)
    {
        (_program, _window, _asset) = (program, window, store.Asset);
        var (hours, count) = (window.StepHours, Math.Min(store.Steps, window.Count));
        var wear = (_asset.WearCostPerMwh + BlockModel.TokenPrice) * hours;
        var startMwh = Math.Clamp(store.Frame.StartMwh, _asset.MinMwh, _asset.MaxMwh);
        Linear beforeMwh = startMwh;
        for (var step = 0; step < count; step++)
        {
            var (chargeMw, dischargeMw) = (
                program.AddColumn(0, _asset.ChargeMw, wear),
                program.AddColumn(0, _asset.DischargeMw, wear)
            );
            var afterMwh =
                step == count - 1 && store.Frame.EndMwh is not null
                    ? End(store.Frame, startMwh, count)
                    : program.AddVariable(_asset.MinMwh, _asset.MaxMwh);
            var storedMwh =
                (chargeMw * (_asset.ChargeEfficiency * hours)) - (dischargeMw * (hours / _asset.DischargeEfficiency));
            program.AddRow(0, (beforeMwh * _asset.KeptOver(hours)) + storedMwh - afterMwh, 0);
            balances.EnergyMw[step][store.Bus].Add(dischargeMw - chargeMw);

            var reserves = new ReserveOffer(program, window, balances, step, product =>
                store.SellsReserves && product.Buses.Contains(store.Bus) ? StorePools.SizeMw(store) : 0
            );
            program.AddCost(reserves.Weighted(_ => BlockModel.TokenPrice * hours));
            BackReserves(reserves, dischargeMw - chargeMw, beforeMwh, afterMwh);
            _steps.Add((chargeMw, dischargeMw, reserves));
            beforeMwh = afterMwh;
        }
    }

    /// <summary>Where the point charges and discharges at once, closes the direction that moves less energy. Returns how many it closed.</summary>
    public int ForbidBothWays(ProgramPoint point)
    {
        var both = _steps.FindAll(step => point[step.ChargeMw] > 0 && point[step.DischargeMw] > 0);
        foreach (var (chargeMw, dischargeMw, _) in both)
            _program.SetBounds(
                point[chargeMw] * _asset.ChargeEfficiency > point[dischargeMw] / _asset.DischargeEfficiency
                    ? dischargeMw
                    : chargeMw,
                0,
                0
            );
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
        return _program.AddColumn(0, _asset.MaxMwh - endMwh, -value.AbovePerMwh)
            - _program.AddColumn(0, endMwh - _asset.MinMwh, value.BelowPerMwh)
            + endMwh;
    }

    private double Reachable(double startMwh, double endMwh, int steps)
    {
        var (hours, leastMwh, mostMwh) = (_window.StepHours, startMwh, startMwh);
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
    private void BackReserves(ReserveOffer reserves, Linear netMw, params Linear[] levelsMwh)
    {
        if (reserves.Mw(product => product.IsUp) is { IsZero: false } upMw)
        {
            _program.AddAtMost(netMw + upMw, _asset.DischargeMw);
            foreach (var levelMwh in levelsMwh)
                _program.AddAtMost(
                    reserves.Weighted(product => product.IsUp ? product.SustainHours / _asset.DischargeEfficiency : 0),
                    levelMwh - _asset.MinMwh
                );
        }

        if (reserves.Mw(product => !product.IsUp) is { IsZero: false } downMw)
        {
            _program.AddAtMost(downMw - netMw, _asset.ChargeMw);
            foreach (var levelMwh in levelsMwh)
                _program.AddAtMost(
                    reserves.Weighted(product => product.IsUp ? 0 : product.SustainHours * _asset.ChargeEfficiency),
                    _asset.MaxMwh - levelMwh
                );
        }
    }
}
