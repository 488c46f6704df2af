using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;

namespace StorageEval.Optimization.Sizing;

/// <summary>Where a store would run.</summary>
/// <param name="Site">Null in a market alone.</param>
/// <param name="Services">Market services, and a carbon price.</param>
/// <param name="Capacity">The terms of capacity, if that is one of them.</param>
/// <param name="Horizons">The period's models.</param>
/// <param name="StepHours">Their step.</param>
/// <param name="Solver">How to solve them.</param>
internal sealed record SizingConditions(
    Site? Site,
    Func<SiteHorizon, IEnumerable<IService>> Services,
    CapacityTerms? Capacity,
    SiteHorizon[] Horizons,
    double StepHours,
    SolverOptions Solver
);

/// <summary>One technology's dispatch models, kept warm and solved again for each size.</summary>
internal sealed class ResizableStore : IDisposable
{
    // Whole numbers and either-or rules are settled to this share of a model's objective, which holds whole bills.
    private const double DiscreteGap = 1e-6;

    private readonly SizingConditions _conditions;
    private readonly Part[] _parts;
    private readonly bool _triesRelaxed;

    /// <param name="conditions">Where it runs.</param>
    /// <param name="largest">The technology at a size that no other will exceed.</param>
    /// <param name="cycling">What running it costs.</param>
    /// <param name="keepsReserve">Whether sizes have a reserve.</param>
    public ResizableStore(SizingConditions conditions, StorageAsset largest, CyclingTerms cycling, bool keepsReserve)
    {
        _conditions = conditions;
        _parts = Array.ConvertAll(conditions.Horizons, horizon => NewPart(horizon, largest, cycling, keepsReserve));

        // Relaxed, the value is concave and bounds the true one. Blocks and export credits would make that bound
        // useless.
        HasWholeNumbers = _parts.Any(part => part.Model.Program.Columns.Any(column => column.IsInteger));
        var creditsExports = conditions.Site is { } site && site.Terms.Calendar.ExportRule != ExportRule.None;
        _triesRelaxed = !HasWholeNumbers && !creditsExports;
    }

    /// <summary>If so, value need not be concave in the size.</summary>
    public bool HasWholeNumbers { get; }

    /// <summary>For each horizon, what a store of this size adds, net of its running cost.</summary>
    public Tangent[] Try(StorageSize size) =>
        Array.ConvertAll(_parts, part => part.Size.TangentAt(size, Solve(part, size, _triesRelaxed), part.Baseline));

    /// <summary>The dispatch of the whole period under every rule, and its bills as planned.</summary>
    public (Schedule Schedule, List<PlannedBill> Bills) Run(StorageSize size)
    {
        var schedule = new Schedule(_conditions.Horizons.Sum(horizon => horizon.Count));
        var bills = new List<PlannedBill>();
        foreach (var (part, horizon) in _parts.Zip(_conditions.Horizons))
        {
            var solution = Solve(part, size, isRelaxed: false);
            schedule.Place(Schedule.Of(part.Model, new(part.Model, solution)), horizon.First);
            bills.AddRange(part.Bill is null ? [] : SiteHorizons.Planned(part.Bill, solution));
        }

        return (schedule, bills);
    }

    public void Dispose() => Array.ForEach(_parts, part => part.Model.Dispose());

    private static Solution Solve(Part part, StorageSize size, bool isRelaxed)
    {
        var program = part.Model.Program;
        part.Size.Fix(program, size);
        return (isRelaxed ? program.SolveRelaxed() : program.Solve())
            ?? throw new RunFailedException(
                $"{program.Subject}: no plan stays within {size.PowerKw:G6} kW and {size.EnergyKwh:G6} kWh."
            );
    }

    private Part NewPart(SiteHorizon horizon, StorageAsset largest, CyclingTerms cycling, bool keepsReserve)
    {
        var site = _conditions.Site;
        var size = new SizeService(cycling, _conditions.Capacity, keepsReserve, sharesRating: site is null);
        var bill = site is null ? null : SiteHorizons.BillOf(site, horizon);
        List<IService> services = [size, .. _conditions.Services(horizon)];
        if (bill is not null)
            services.Add(bill);

        var model = new DispatchModel([largest], horizon.Count, _conditions.StepHours, services, _conditions.Solver);
        model.Program.StartsWarm = true;
        model.Program.UsesDualSimplex = true;
        model.Program.RelativeGap = DiscreteGap;
        model.AddToObjective(weight: 1);
        return new Part(model, size, bill, ObjectiveWithoutStorage(horizon));
    }

    private double ObjectiveWithoutStorage(SiteHorizon horizon)
    {
        if (_conditions.Site is null)
            return 0;
        using var model = new DispatchModel(
            [],
            horizon.Count,
            _conditions.StepHours,
            [SiteHorizons.BillOf(_conditions.Site, horizon)],
            _conditions.Solver
        );
        return model.Solve().Solution.Objective;
    }

    private sealed record Part(DispatchModel Model, SizeService Size, RetailBillService? Bill, double Baseline);
}
