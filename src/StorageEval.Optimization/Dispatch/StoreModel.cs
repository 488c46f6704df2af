using StorageEval.Core.Assets;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>
/// One store in a dispatch model:
/// its schedule, its stored energy, and the totals that keep services from selling either twice.
/// </summary>
internal sealed class StoreModel
{
    private readonly MathProgram _program;
    private readonly double _hours;
    private (Variable PowerMw, Variable EnergyMwh)? _size;
    private (Variable Mwh, Constraint Floor)? _shortfall;
    private double _shortfallCostPerMwh;

    /// <summary>It starts and ends at the asset's initial state until told otherwise.</summary>
    public StoreModel(MathProgram program, StorageAsset asset, int index, int steps, double stepHours)
    {
        _program = program;
        _hours = stepHours;
        Asset = asset;
        Index = index;
        UnitMw = TypicalMw(asset, stepHours);
        ChargeMw = AddPowers(steps, asset.ChargeMw);
        DischargeMw = AddPowers(steps, asset.DischargeMw);
        StartMwh = AddEnergy();
        EnergyMwh = [.. ChargeMw.Select(_ => AddEnergy())];
        Balances = new Constraint[steps];
        UpwardMw = new(steps);
        DownwardMw = new(steps);
        HeldMwh = new(steps);
        RoomMwh = new(steps);
        DeployedUpMw = new(steps);
        DeployedDownMw = new(steps);
        UnsettledMw = new(steps);
        LostMw = new(steps);
        SwingUpMw = new(steps);
        SwingDownMw = new(steps);
        SetStates(asset.InitialMwh, asset.InitialMwh);

        Variable AddEnergy() => program.AddVariable(asset.MinMwh, asset.MaxMwh, UnitMw * stepHours);
    }

    public StorageAsset Asset { get; }

    /// <summary>Its place among the model's stores.</summary>
    public int Index { get; }

    /// <summary>A typical power, for scaling variables.</summary>
    public double UnitMw { get; }

    public Variable[] ChargeMw { get; }

    public Variable[] DischargeMw { get; }

    public Variable StartMwh { get; }

    /// <summary>Stored energy at the end of each step.</summary>
    public Variable[] EnergyMwh { get; }

    public Variable EndMwh => EnergyMwh[^1];

    /// <summary>
    /// Each step's energy balance, whose marginal is the value of one more MWh in store at the step's end.
    /// </summary>
    public Constraint[] Balances { get; }

    /// <summary>What each MWh left at the end is worth to the plan. It is no part of the profit.</summary>
    public double EndValuePerMwh { get; set; }

    /// <summary>Power promised above the schedule.</summary>
    public SharedTotal UpwardMw { get; }

    /// <summary>Power promised below the schedule.</summary>
    public SharedTotal DownwardMw { get; }

    /// <summary>Stored energy that must stay above the minimum, at the start and the end of the step.</summary>
    public SharedTotal HeldMwh { get; }

    /// <summary>Room that must stay below the maximum, at the start and the end of the step.</summary>
    public SharedTotal RoomMwh { get; }

    /// <summary>Mean power that services are expected to discharge on top of the schedule.</summary>
    public SharedTotal DeployedUpMw { get; }

    /// <summary>Mean power that services are expected to charge on top of the schedule.</summary>
    public SharedTotal DeployedDownMw { get; }

    /// <summary>The part of net deployment that is not bought or sold as energy.</summary>
    public SharedTotal UnsettledMw { get; }

    /// <summary>Mean power that services drain from the store without it reaching the meter.</summary>
    public SharedTotal LostMw { get; }

    /// <summary>How far power can rise above its mean within the step.</summary>
    public SharedTotal SwingUpMw { get; }

    /// <summary>How far power can fall below its mean within the step.</summary>
    public SharedTotal SwingDownMw { get; }

    /// <summary>False where a promise must be backed only at the start of its step.</summary>
    public bool HoldsToStepEnd { get; set; } = true;

    /// <summary>The stored energy that this model takes from the one before it and hands to the next.</summary>
    public CarriedState CarriedEnergy
    {
        get
        {
            var largestChangeMwh = Math.Min(Asset.MaxMwh - Asset.MinMwh, RatedMw * _hours * EnergyMwh.Length);
            var range = new SharedRange(Asset.MinMwh, Asset.MaxMwh, Resting: Asset.InitialMwh, Span: largestChangeMwh);
            return new CarriedState(new SeriesKey(Quantities.Soc, Index), StartMwh, EndMwh, range);
        }
    }

    private double RatedMw => Math.Max(Asset.ChargeMw, Asset.DischargeMw);

    public Linear ScheduledMw(int step) => DischargeMw[step] - ChargeMw[step];

    /// <summary>Mean net discharge, deployment included. It reads shared totals.</summary>
    public Linear NetMw(int step) => ScheduledMw(step).Add(DeployedUpMw[step]).Add(DeployedDownMw[step], -1);

    /// <summary>Mean power out of the store, deployment included. It reads shared totals.</summary>
    public Linear OutMw(int step) => DischargeMw[step] + DeployedUpMw[step];

    /// <summary>Mean power into the store, deployment included. It reads shared totals.</summary>
    public Linear InMw(int step) => ChargeMw[step] + DeployedDownMw[step];

    public Variable OpeningMwh(int step) => step == 0 ? StartMwh : EnergyMwh[step - 1];

    /// <summary>New variables from zero to a limit, scaled for this store.</summary>
    public Variable[] AddPowers(int count, double mostMw) =>
        [.. Enumerable.Range(0, count).Select(_ => _program.AddVariable(0, mostMw, UnitMw))];

    /// <summary>Promises power above the schedule, backed by the energy to keep it up.</summary>
    public void PromiseUp(int step, Linear mw, double sustainHours)
    {
        UpwardMw.Add(step, mw);
        HeldMwh.Add(step, mw, sustainHours / Asset.DischargeEfficiency);
    }

    /// <summary>Promises power below the schedule, backed by the room to keep it up.</summary>
    public void PromiseDown(int step, Linear mw, double sustainHours)
    {
        DownwardMw.Add(step, mw);
        RoomMwh.Add(step, mw, sustainHours * Asset.ChargeEfficiency);
    }

    /// <summary>
    /// Fixes the first and last state; null leaves one free.
    /// An end beyond the reach of full power becomes the nearest within it.
    /// </summary>
    public void SetStates(double? startMwh, double? endMwh)
    {
        _program.SetBounds(StartMwh, startMwh ?? Asset.MinMwh, startMwh ?? Asset.MaxMwh);
        if (endMwh is { } targetMwh)
            _program.Fix(EndMwh, NearestInReach(startMwh, targetMwh, EnergyMwh.Length));
        else
            _program.SetBounds(EndMwh, _size is null ? Asset.MinMwh : 0, Asset.MaxMwh);
    }

    /// <summary>
    /// The state nearest to a target that full power reaches in some steps, from a given start or else from any.
    /// </summary>
    public double NearestInReach(double? startMwh, double targetMwh, int steps)
    {
        var lowMwh = startMwh ?? Asset.MinMwh;
        var highMwh = startMwh ?? Asset.MaxMwh;
        var kept = Asset.KeptOver(_hours);
        for (var step = 0; step < steps; step++)
        {
            lowMwh = Math.Max(Asset.MinMwh, kept * lowMwh + Asset.StoredMwhAt(Asset.DischargeMw, _hours));
            highMwh = Math.Min(Asset.MaxMwh, kept * highMwh + Asset.StoredMwhAt(-Asset.ChargeMw, _hours));
        }

        return Math.Min(Math.Max(targetMwh, lowMwh), highMwh);
    }

    /// <summary>
    /// Values the end state with two slopes: a higher one up to a target, and <see cref="EndValuePerMwh"/> above it.
    /// </summary>
    public void SetEndValue(double targetMwh, double belowPerMwh, double abovePerMwh)
    {
        if (_shortfall is null)
        {
            var shortMwh = _program.AddVariable(0, double.PositiveInfinity, UnitMw * _hours);
            _shortfall = (shortMwh, _program.AddAtLeast(EndMwh + shortMwh, 0));
        }

        _program.SetBounds(_shortfall.Value.Floor, targetMwh, double.PositiveInfinity);
        EndValuePerMwh = abovePerMwh;
        _shortfallCostPerMwh = belowPerMwh - abovePerMwh;
    }

    public void AddEndValueTo(Objective objective, double weight)
    {
        objective.Add(EndMwh, weight * EndValuePerMwh);
        if (_shortfall is { } shortfall)
            objective.Add(shortfall.Mwh, -weight * _shortfallCostPerMwh);
    }

    /// <summary>
    /// Makes power and nameplate energy decisions, each from zero to the asset's own; its other limits keep their
    /// proportions. The store then ends as it starts, in a state of the model's choosing. Call it from
    /// <see cref="IService.AddTo"/>.
    /// </summary>
    public (Variable PowerMw, Variable EnergyMwh) DecideSize()
    {
        if (_size is { } decided)
            return decided;
        foreach (var state in EnergyMwh.Append(StartMwh))
            _program.SetBounds(state, 0, Asset.MaxMwh);
        _program.AddEqual(EndMwh, StartMwh);
        var powerMw = _program.AddVariable(0, RatedMw, UnitMw);
        var energyMwh = _program.AddVariable(0, Asset.EnergyMwh, UnitMw * _hours);
        _size = (powerMw, energyMwh);
        return _size.Value;
    }

    /// <summary>Writes the balance and the limits, once the totals are complete.</summary>
    public void Complete()
    {
        var kept = Asset.KeptOver(_hours);
        for (var step = 0; step < EnergyMwh.Length; step++)
        {
            // energy[t] = kept × energy[t-1] + hours × (in × charge efficiency - out / discharge efficiency - lost)
            var closingMwh = (OpeningMwh(step) * kept)
                .Add(InMw(step), _hours * Asset.ChargeEfficiency)
                .Add(OutMw(step), -_hours / Asset.DischargeEfficiency)
                .Add(LostMw[step], -_hours);
            Balances[step] = _program.AddEqual(EnergyMwh[step], closingMwh);
            LimitPower(step);
            LimitEnergy(step);
            _program.AddExclusion(ChargeMw[step], DischargeMw[step]);
            RequireOffOrMinimum(ChargeMw[step], Asset.MinChargeMw);
            RequireOffOrMinimum(DischargeMw[step], Asset.MinDischargeMw);
        }
    }

    /// <summary>The smaller rating that is not zero, but no more than would fill the store in one step.</summary>
    private static double TypicalMw(StorageAsset asset, double stepHours)
    {
        var smallerMw = Math.Min(asset.ChargeMw, asset.DischargeMw);
        var ratingMw = smallerMw > 0 ? smallerMw : asset.ChargeMw + asset.DischargeMw;
        var typicalMw = Math.Min(asset.MaxMwh / stepHours, ratingMw);
        return typicalMw > 0 ? typicalMw : 1;
    }

    /// <summary>One of the asset's power limits, in proportion to the decided size if there is one.</summary>
    private Linear SizedMw(double limitMw) =>
        _size is { } size && limitMw > 0 ? size.PowerMw * (limitMw / RatedMw) : limitMw;

    /// <summary>One of the asset's energy limits, in proportion to the decided size if there is one.</summary>
    private Linear SizedMwh(double limitMwh) =>
        _size is { } size && limitMwh > 0 ? size.EnergyMwh * (limitMwh / Asset.EnergyMwh) : limitMwh;

    /// <summary>-charge rating + downward promises ≤ schedule ≤ discharge rating - upward promises.</summary>
    private void LimitPower(int step)
    {
        if (!UpwardMw[step].IsZero)
            _program.AddAtMost(ScheduledMw(step).Add(UpwardMw[step]), SizedMw(Asset.DischargeMw));
        if (!DownwardMw[step].IsZero)
            _program.AddAtMost(DownwardMw[step] - ScheduledMw(step), SizedMw(Asset.ChargeMw));
        if (_size is null)
            return;
        _program.AddAtMost(DischargeMw[step], SizedMw(Asset.DischargeMw));
        _program.AddAtMost(ChargeMw[step], SizedMw(Asset.ChargeMw));
    }

    /// <summary>
    /// Minimum + held energy ≤ stored energy ≤ maximum - held room, at the step's start and at its end.
    /// </summary>
    private void LimitEnergy(int step)
    {
        if (!HeldMwh[step].IsZero)
            _program.AddAtLeast(OpeningMwh(step) - HeldMwh[step], SizedMwh(Asset.MinMwh));
        var heldAtEndMwh = HoldsToStepEnd ? HeldMwh[step] : new Linear();
        var roomAtEndMwh = HoldsToStepEnd ? RoomMwh[step] : new Linear();
        if (!heldAtEndMwh.IsZero || (_size is not null && Asset.MinMwh > 0))
            _program.AddAtLeast(EnergyMwh[step] - heldAtEndMwh, SizedMwh(Asset.MinMwh));
        if (!RoomMwh[step].IsZero)
            _program.AddAtMost(OpeningMwh(step) + RoomMwh[step], SizedMwh(Asset.MaxMwh));
        if (!roomAtEndMwh.IsZero || _size is not null)
            _program.AddAtMost(EnergyMwh[step] + roomAtEndMwh, SizedMwh(Asset.MaxMwh));
    }

    private void RequireOffOrMinimum(Variable powerMw, double minimumMw)
    {
        if (minimumMw > 0)
            _program.AddEitherOr(Restriction.AtMost(powerMw, 0), Restriction.AtLeast(powerMw, minimumMw));
    }
}
