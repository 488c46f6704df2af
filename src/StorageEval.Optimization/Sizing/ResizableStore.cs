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
internal sealed record Setting(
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

    private readonly Setting _setting;
    private readonly Part[] _parts;
    private readonly bool _triesRelaxed;

    /// <param name="setting">Where it runs.</param>
    /// <param name="largest">The technology at a size that no other will exceed.</param>
    /// <param name="duty">What running it costs.</param>
    /// <param name="keepsReserve">Whether sizes have a reserve.</param>
    public ResizableStore(Setting setting, StorageAsset largest, Duty duty, bool keepsReserve)
    {
        _setting = setting;
        _parts =
        [
            .. setting.Horizons.Select(horizon =>
            {
                var size = new SizeService(duty, setting.Capacity, keepsReserve, sharesRating: setting.Site is null);
                var bill = setting.Site is null ? null : SiteHorizons.BillOf(setting.Site, horizon);
                var model = new DispatchModel(
                    [largest],
                    horizon.Count,
                    setting.StepHours,
                    [size, .. setting.Services(horizon), .. bill is null ? [] : new[] { bill }],
                    setting.Solver
                );
                (model.Program.StartsWarm, model.Program.UsesDualSimplex, model.Program.RelativeGap) = (
                    true,
                    true,
                    DiscreteGap
                );
                model.AddToObjective(weight: 1);
                return new Part(model, size, bill, ObjectiveWithoutStorage(horizon));
            }),
        ];

        // Relaxed, the value is concave and bounds the true one. Blocks and export credits would make that bound useless.
        HasWholeNumbers = _parts.Any(part => part.Model.Program.Columns.Any(column => column.IsInteger));
        _triesRelaxed = !HasWholeNumbers && setting.Site?.Terms.Calendar.ExportRule is null or ExportRule.None;
    }

    /// <summary>If so, value need not be concave in the size.</summary>
    public bool HasWholeNumbers { get; }

    /// <summary>For each horizon, what a store of this size adds, net of its running cost.</summary>
    public Tangent[] Try(StorageSize size) =>
        Array.ConvertAll(_parts, part => part.Size.TangentAt(size, Solve(part, size, _triesRelaxed), part.Baseline));

    /// <summary>The dispatch of the whole period under every rule, and its bills as planned.</summary>
    public (Schedule Schedule, List<PlannedBill> Bills) Run(StorageSize size)
    {
        var (schedule, bills) = (
            new Schedule(_setting.Horizons.Sum(horizon => horizon.Count)),
            new List<PlannedBill>()
        );
        foreach (var (part, horizon) in _parts.Zip(_setting.Horizons))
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

    private double ObjectiveWithoutStorage(SiteHorizon horizon)
    {
        if (_setting.Site is null)
            return 0;
        using var model = new DispatchModel(
            [],
            horizon.Count,
            _setting.StepHours,
            [SiteHorizons.BillOf(_setting.Site, horizon)],
            _setting.Solver
        );
        return model.Solve().Solution.Objective;
    }

    private sealed record Part(DispatchModel Model, SizeService Size, RetailBillService? Bill, double Baseline);
}
