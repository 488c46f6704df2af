using StorageEval.Core.Assets;
using StorageEval.Core.Grids;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// A store in the clearing. With s its stored energy, c and d its charge and discharge, k the share that self-discharge
/// leaves and h the step's hours: k s(t−1) + h (ηc c(t) − d(t) / ηd) − s(t) = 0. The dual is the value of stored energy.
/// </summary>
internal sealed class GridStoreModel
{
    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly GridStore _store;
    private readonly StorageAsset _asset;
    private readonly List<StepModel> _steps = [];
    private readonly StoreDirection[] _directions;

    public GridStoreModel(
        IncrementalProgram program,
        Window window,
        Balances balances,
        GridStore store,
        ModelPurpose purpose
    )
    {
        _program = program;
        _window = window;
        _store = store;
        _asset = store.Asset;
        var count = Math.Clamp(window.Count - store.FirstStep, 0, store.Steps);
        _directions = new StoreDirection[count];

        var hours = window.StepHours;
        var hasBinaries = purpose == ModelPurpose.Commitment && store.HasBinaries;
        Linear openingMwh = _store.StartMwh;
        for (var step = 0; step < count; step++)
        {
            var (chargeMw, dischargeMw) = AddPowers(step, fixesDirection: _asset.HasMinimumPower && !hasBinaries);
            var closingMwh = step == count - 1 ? AddEnd(count) : AddLevel(step);
            var storedMwh =
                (chargeMw * (_asset.ChargeEfficiency * hours)) - (dischargeMw * (hours / _asset.DischargeEfficiency));
            var keptMwh = openingMwh * _asset.KeptOver(hours);
            var balance = program.AddRow(0, keptMwh + storedMwh - closingMwh, 0);

            var netMw = dischargeMw - chargeMw;
            var reserves = AddReserves(step, netMw);
            RequireEnergyFor(reserves, openingMwh);
            var sustaining = RequireEnergyFor(reserves, closingMwh);
            balances.Add(store.FirstStep + step, store.Bus, netMw, reserves);
            AddDeviationCost(step, netMw);
            AddCurve(step, netMw);
            if (hasBinaries)
                ChooseDirection(chargeMw, dischargeMw, keptMwh);

            _steps.Add(new StepModel(chargeMw, dischargeMw, reserves, balance, sustaining));
            openingMwh = closingMwh;
        }
    }

    /// <summary>Whether a direction had to be closed in some step.</summary>
    public bool RanBothWays => _directions.Any(direction => direction != StoreDirection.Either);

    /// <summary>Where the point charges and discharges at once, closes one direction. True if there was such a step.</summary>
    public bool ForbidBothWays(ProgramPoint point)
    {
        if (_store.IsAdvisory)
            return false;

        var hasClosed = false;
        foreach (var (step, (chargeMw, dischargeMw, _, _, _)) in _steps.Index())
        {
            if (point[chargeMw] <= 0 || point[dischargeMw] <= 0)
                continue;

            _directions[step] = _store.DirectionToKeep(step, point[chargeMw], point[dischargeMw]);
            _program.Fix(_directions[step] == StoreDirection.ChargeOnly ? dischargeMw : chargeMw, 0);
            hasClosed = true;
        }

        return hasClosed;
    }

    public StoreAward AwardAt(ProgramPoint point, double[] duals)
    {
        var netMw = _steps.Select(step => point[step.DischargeMw] - point[step.ChargeMw]);
        var reserveMw = _window.Grid.Reserves.Select(
            (_, product) => _steps.Select(step => step.Reserves.MwAt(point, product)).ToArray()
        );
        return new StoreAward([.. netMw], [.. reserveMw])
        {
            EnergyValues = [.. _steps.Select(step => duals[step.Balance.Index])],
            ValuesForReserves = [.. _steps.Select(step => step.Sustaining.ValueOfEnergy(duals))],
            Directions = _directions,
        };
    }

    /// <summary>A store with a minimum power runs as its guide does, where no binary chooses.</summary>
    private (Variable ChargeMw, Variable DischargeMw) AddPowers(int step, bool fixesDirection)
    {
        var limits = _store.LimitsAt(step);
        var charge = new PowerRange(Math.Max(0, -limits.MaxMw), Math.Max(0, -limits.MinMw));
        var discharge = new PowerRange(Math.Max(0, limits.MinMw), Math.Max(0, limits.MaxMw));
        if (fixesDirection)
        {
            charge = _store.GuideMwAt(step) < 0 ? charge.From(_asset.MinChargeMw) : default;
            discharge = _store.GuideMwAt(step) > 0 ? discharge.From(_asset.MinDischargeMw) : default;
        }

        var chargeCost = _store.ChargeCostAt(step) * _window.StepHours;
        var dischargeCost = _store.DischargeCostAt(step) * _window.StepHours;
        return (
            _program.AddColumn(charge.LeastMw, charge.MostMw, chargeCost),
            _program.AddColumn(discharge.LeastMw, discharge.MostMw, dischargeCost)
        );
    }

    private Linear AddLevel(int step) =>
        _program.AddVariable(_store.LimitsAt(step).MinMwh, _store.LimitsAt(step).MaxMwh);

    /// <summary>The stored energy at the close of the last step.</summary>
    private Linear AddEnd(int steps)
    {
        if (_store.Frame.EndMwh is not { } wantedMwh)
            return AddLevel(steps - 1);
        if (_store.Frame.EndValue is not { } value)
            return ReachableEnd(steps).Nearest(wantedMwh);

        var range = _store.LimitsAt(steps - 1).Range();
        var targetMwh = range.Nearest(wantedMwh);
        var aboveMwh = AddMiss(range.HighMwh - targetMwh, -_store.NearEndValue.AbovePerMwh, -value.AbovePerMwh);
        var belowMwh = AddMiss(targetMwh - range.LowMwh, _store.NearEndValue.BelowPerMwh, value.BelowPerMwh);
        return aboveMwh - belowMwh + targetMwh;
    }

    /// <summary>How far the end misses its target on one side, at one cost near it and another beyond.</summary>
    private Linear AddMiss(double mostMwh, double nearCost, double farCost)
    {
        var nearMwh = Math.Min(_store.NearEndMwh, mostMwh);
        Linear missMwh = _program.AddColumn(0, mostMwh - nearMwh, farCost);
        return nearMwh > 0 ? missMwh + _program.AddColumn(0, nearMwh, nearCost) : missMwh;
    }

    private EnergyRange ReachableEnd(int steps)
    {
        var hours = _window.StepHours;
        var kept = _asset.KeptOver(hours);
        var reach = new EnergyRange(_store.StartMwh, _store.StartMwh);
        for (var step = 0; step < steps; step++)
        {
            var limits = _store.LimitsAt(step);
            reach = new EnergyRange(
                limits.Range().Nearest((reach.LowMwh * kept) + _asset.StoredMwhAt(limits.MaxMw, hours)),
                limits.Range().Nearest((reach.HighMwh * kept) + _asset.StoredMwhAt(limits.MinMw, hours))
            );
        }

        return reach;
    }

    /// <summary>Reserve needs spare power.</summary>
    private HeldReserves AddReserves(int step, Linear netMw)
    {
        var products = _window.Grid.Reserves;
        var needed = _store.SellsReserves ? _window.ReservesNeededAt(_store.FirstStep + step) : [];
        var reserves = new HeldReserves(_program, needed, MostMw);
        _program.AddCost(reserves.Weighted(product => CostOf(product) * _window.StepHours));

        if (reserves.UpMw is { IsZero: false } upMw)
            _program.AddAtMost(netMw + upMw, _asset.DischargeMw);
        if (reserves.DownMw is { IsZero: false } downMw)
            _program.AddAtMost(downMw - netMw, _asset.ChargeMw);
        return reserves;

        double MostMw(ReserveProduct product)
        {
            if (!product.Buses.Contains(_store.Bus))
                return 0;
            return _store.MostReserveMw.Length == 0
                ? _store.SizeMw
                : _store.MostReserveMw[Array.IndexOf(products, product)][step];
        }

        double CostOf(ReserveProduct product) =>
            StorageBlockModel.TokenPrice
            + (_store.ReserveCosts.Length == 0 ? 0 : _store.ReserveCosts[Array.IndexOf(products, product)][step]);
    }

    /// <summary>Reserve needs energy, or room for it, at both ends of its step.</summary>
    private SustainingRows RequireEnergyFor(HeldReserves reserves, Linear levelMwh)
    {
        var rows = new SustainingRows();
        if (!reserves.UpMw.IsZero)
        {
            var neededMwh = reserves.Weighted(product =>
                product.IsUp ? product.SustainHours / _asset.DischargeEfficiency : 0
            );
            rows = rows with { Energy = _program.AddRow(_asset.MinMwh, levelMwh - neededMwh, double.PositiveInfinity) };
        }

        if (!reserves.DownMw.IsZero)
        {
            var roomMwh = reserves.Weighted(product =>
                product.IsUp ? 0 : product.SustainHours * _asset.ChargeEfficiency
            );
            rows = rows with { Room = _program.AddRow(double.NegativeInfinity, levelMwh + roomMwh, _asset.MaxMwh) };
        }

        return rows;
    }

    /// <summary>net = preferred + above − below.</summary>
    private void AddDeviationCost(int step, Linear netMw)
    {
        if (_store.DeviationPrice == 0)
            return;
        var cost = _store.DeviationPrice * _window.StepHours;
        var aboveMw = _program.AddColumn(0, double.PositiveInfinity, cost);
        var belowMw = _program.AddColumn(0, double.PositiveInfinity, cost);
        _program.AddRow(_store.PreferredMw[step], netMw - aboveMw + belowMw, _store.PreferredMw[step]);
    }

    /// <summary>net = the sum of what is accepted of the curve's blocks.</summary>
    private void AddCurve(int step, Linear netMw)
    {
        if (_store.Curves is not { } bid)
            return;
        var acceptedMw = new Linear();
        foreach (var block in BlockBook.BlocksOf(bid.FirmMw[step], bid.StepsIn(step), _store.Bus, step))
        {
            var sign = Math.Sign(block.Mw);
            var cost = sign * StorageBlockModel.PriceOf(block, _window) * _window.StepHours;
            acceptedMw.Add(_program.AddColumn(0, Math.Abs(block.Mw), cost), sign);
        }

        // A store that leaks below its floor must be able to charge, whatever it bid.
        if (_asset is { SelfDischargePerHour: > 0, MinMwh: > 0 })
            acceptedMw.Add(
                _program.AddColumn(0, _asset.ChargeMw, 2 * _window.Rules.ValueOfLostLoad * _window.StepHours),
                -1
            );
        _program.AddRow(0, netMw - acceptedMw, 0);
    }

    /// <summary>It charges, discharges or, where it has a minimum power, does neither.</summary>
    private void ChooseDirection(Variable chargeMw, Variable dischargeMw, Linear keptMwh)
    {
        Linear charges = _program.AddBinary();
        var discharges = 1 - charges;
        if (_asset.HasMinimumPower)
        {
            discharges = _program.AddBinary();
            _program.AddAtMost(charges + discharges, 1);
            _program.AddAtMost(charges * _asset.MinChargeMw, chargeMw);
            _program.AddAtMost(discharges * _asset.MinDischargeMw, dischargeMw);
        }

        _program.AddAtMost(chargeMw, charges * _asset.ChargeMw);
        _program.AddAtMost(dischargeMw, discharges * _asset.DischargeMw);

        // Either direction must fit on its own. This cuts off most fractional schedules, and no whole one.
        var hours = _window.StepHours;
        _program.AddAtMost(keptMwh + (chargeMw * (_asset.ChargeEfficiency * hours)), _asset.MaxMwh);
        _program.AddAtMost(
            _asset.MinMwh * _asset.KeptOver(hours),
            keptMwh - (dischargeMw * (hours / _asset.DischargeEfficiency))
        );
    }

    private readonly record struct PowerRange(double LeastMw, double MostMw)
    {
        public PowerRange From(double minimumMw) =>
            this with
            {
                LeastMw = Math.Min(MostMw, Math.Max(LeastMw, minimumMw)),
            };
    }

    private readonly record struct SustainingRows(Constraint? Energy, Constraint? Room)
    {
        /// <summary>What one more MWh in store would save through these rows.</summary>
        public double ValueOfEnergy(double[] duals) =>
            (Energy is { } energy ? duals[energy.Index] : 0) + (Room is { } room ? duals[room.Index] : 0);
    }

    private sealed record StepModel(
        Variable ChargeMw,
        Variable DischargeMw,
        HeldReserves Reserves,
        Constraint Balance,
        SustainingRows Sustaining
    );
}
