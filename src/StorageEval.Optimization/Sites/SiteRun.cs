using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Services;

namespace StorageEval.Optimization.Sites;

/// <summary>The steps that one plan covers, and how many of them are carried out before the next plan.</summary>
internal readonly record struct PlanWindow(int First, int Count, int Kept);

/// <summary>
/// Takes a site through its period. For each window in order: <see cref="TryKernel"/>, or else add
/// <see cref="Service"/> to a model, <see cref="SetStates"/>, solve, and <see cref="Record"/>.
/// </summary>
internal sealed class SiteRun : IService
{
    // A price that creeps up by the hour settles ties for recharging early, since a peak may come unforeseen.
    // The kernel notices the smaller creep, which is too small to move a bill; OR-Tools needs the larger.
    private const double RollingCreepPerMwh = 0.05;
    private const double PerfectCreepPerMwh = 1e-7;

    private readonly SiteTerms _terms;
    private readonly double[] _baselineKw;
    private readonly Meter _meter;
    private readonly PersistenceForecast? _forecast;
    private readonly List<PlannedBill> _planned = [];
    private readonly AuditLog _audit = new("The site");
    private readonly ArbitrageKernel _kernel = new();
    private RetailBillService? _bill;
    private DispatchModel? _model;
    private bool _usedKernel;

    public SiteRun(Site site)
    {
        _terms = site.Terms;
        _baselineKw = site.NetKw();
        _meter = new Meter(_terms.Calendar, _baselineKw);
        _forecast = _terms.Persistence is { } persistence ? new PersistenceForecast(persistence, _baselineKw) : null;
    }

    /// <summary>The bill, for a model that starts where the last window's kept steps ended.</summary>
    public IService Service => this;

    /// <summary>The horizons given or, with a rolling forecast, a plan at every step.</summary>
    public IEnumerable<PlanWindow> Windows(IEnumerable<(int First, int Count)> horizons)
    {
        if (_terms.Persistence is not { } rolling)
            return horizons.Select(horizon => new PlanWindow(horizon.First, horizon.Count, Kept: horizon.Count));

        var steps = _baselineKw.Length;
        return Enumerable
            .Range(0, steps)
            .Select(step => new PlanWindow(step, Math.Min(rolling.AheadSteps, steps - step), Kept: 1));
    }

    /// <summary>
    /// Solves and meters a window without a model. Null, with nothing metered, unless one store meets a linear bill and
    /// at most a carbon price.
    /// </summary>
    public KernelBillPlan? TryKernel(
        PlanWindow window,
        IReadOnlyList<StorageAsset> assets,
        IReadOnlyList<double> startMwh,
        IReadOnlyList<IService> others,
        SolverOptions options
    )
    {
        var isBillAlone = _terms.Owner == SiteOwner.Customer && others is [] or [CarbonPriceService];
        if (options.Solver != SolverChoice.Auto || !isBillAlone || assets is not [var asset])
            return null;

        var steeringPerMwh = Creep(window.Count);
        if (others is [CarbonPriceService carbon])
        {
            for (var step = 0; step < window.Count; step++)
                steeringPerMwh[step] += carbon.PricePerMwh[step];
        }

        var end = new EnergyRange(asset.InitialMwh, Math.Max(asset.InitialMwh, startMwh[0]));
        var linearBill = new LinearBill(_meter, ExpectedKw(window.Count), _terms.StorageExports);
        if (linearBill.TrySolve(asset, startMwh[0], end, steeringPerMwh, _kernel) is not { } plan)
            return null;

        _usedKernel = true;
        if (plan.ExactBill is { } bill && window.Kept == window.Count)
            _planned.Add(new(_meter.Month, bill, 0));
        for (var step = 0; step < window.Kept; step++)
            Meter(1000 * plan.NetMw[step], otherKw: 0, 1000 * asset.DischargeMw);
        return plan;
    }

    void IService.Complete(DispatchModel model)
    {
        _model = model;
        if (_terms.Owner == SiteOwner.WholesaleOnly)
            return;
        _bill = new RetailBillService(_meter, ExpectedKw(model.Steps), _terms.StorageExports);
        _bill.Complete(model);
        if (_forecast is null)
            return;

        var creepPerHour = Creep(model.Steps)
            .SelectMany((price, step) => model.Stores.Select(store => store.NetMw(step) * price));
        model.Preference.Add(Linear.Sum(creepPerHour), model.StepHours);
    }

    /// <summary>
    /// Each store starts as given and heads for its initial state. One that starts above it may stay there, as the load
    /// may be too small to empty it.
    /// </summary>
    public static void SetStates(DispatchModel model, IReadOnlyList<double> startMwh)
    {
        foreach (var store in model.Stores)
        {
            store.SetStates(startMwh[store.Index], store.Asset.InitialMwh);
            if (startMwh[store.Index] > store.Asset.InitialMwh)
                model.Program.SetBounds(store.EndMwh, store.Asset.InitialMwh, startMwh[store.Index]);
        }
    }

    /// <summary>Meters the first steps of the plan of the latest model.</summary>
    public void Record(DispatchPlan plan, int keptSteps)
    {
        var model = _model!;
        var solution = plan.Solution;
        var end = _meter.NextStep + keptSteps;
        if (_bill is not null)
            _planned.AddRange(
                SiteHorizons.Planned(_bill, solution).Where(planned => _terms.Calendar.Months[planned.Month].End <= end)
            );
        var kwPerMw = _bill is null ? 0 : 1000;
        var ratingMw = model.Stores.Sum(store => store.Asset.DischargeMw);
        for (var step = 0; step < keptSteps; step++)
            Meter(
                kwPerMw * model.Stores.Sum(store => solution[store.NetMw(step)]),
                kwPerMw * solution[model.SiteMw[step]],
                1000 * ratingMw
            );
    }

    public SiteResult Finish()
    {
        var with = BillCalculator.Bill(_terms.Calendar, _meter.NetKw);
        var checkable = _planned.FindAll(planned => !with.Months[planned.Month].Lines.Any(IsYearlyAmount));
        foreach (var planned in checkable)
            planned.Check(_meter.Baseline, with, _audit);
        return new SiteResult(
            _meter.Baseline,
            with,
            _meter.NetKw,
            checkable.Count,
            _audit.Checks,
            [.. _audit.Violations]
        )
        {
            UsedKernel = _usedKernel,
            UsedOrTools = _model is not null,
        };
    }

    /// <summary>An amount that the whole year decides, which no month's plan holds.</summary>
    private static bool IsYearlyAmount(BillLine line) =>
        line.Amount != 0 && line.Name is (BillLine.YearEndSurplus or BillLine.YearlyMinimum);

    private double[] ExpectedKw(int steps) =>
        _forecast?.From(_meter.NextStep, steps) ?? _baselineKw[_meter.NextStep..(_meter.NextStep + steps)];

    private double[] Creep(int steps)
    {
        var perStep = (_forecast is null ? PerfectCreepPerMwh : RollingCreepPerMwh) * _terms.Calendar.StepHours;
        return [.. Enumerable.Range(0, steps).Select(step => step * perStep)];
    }

    /// <summary>
    /// Takes the next step's net discharge, and the output of whatever else a model has put behind the meter.
    /// </summary>
    private void Meter(double storageKw, double otherKw, double ratingKw)
    {
        var beforeKw = _baselineKw[_meter.NextStep] - otherKw;
        if (!_terms.StorageExports)
            _audit.Within(
                "storage",
                "discharge without exports, in kW,",
                _meter.NextStep,
                storageKw,
                double.NegativeInfinity,
                Math.Max(0, beforeKw),
                ratingKw + Math.Abs(beforeKw)
            );
        _meter.Record(beforeKw - storageKw);
    }
}
