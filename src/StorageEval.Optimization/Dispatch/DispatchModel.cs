using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>
/// Stores behind one connection, over equal steps, with any set of services. To solve it again, overwrite the services'
/// price arrays or change states and bounds: the solver keeps its model. It serves one thread at a time.
/// </summary>
internal sealed class DispatchModel : IDisposable
{
    /// <summary>The account of wear on charge, discharge and deployment.</summary>
    public const string WearAccount = "degradation";

    public DispatchModel(
        IReadOnlyList<StorageAsset> assets,
        int steps,
        double stepHours,
        IEnumerable<IService> services,
        SolverOptions options
    )
        : this(new MathProgram(SubjectOf(assets), options), assets, steps, stepHours, services) { }

    /// <summary>Builds into a program that other models may share, as the scenarios of a stochastic model do.</summary>
    public DispatchModel(
        MathProgram program,
        IReadOnlyList<StorageAsset> assets,
        int steps,
        double stepHours,
        IEnumerable<IService> services
    )
    {
        Program = program;
        Steps = steps;
        StepHours = stepHours;
        Ledger = new(program);
        SiteMw = new(steps);
        Stores = [.. assets.Select((asset, index) => new StoreModel(program, asset, index, steps, stepHours))];
        foreach (var store in Stores)
            Carried.Add(store.CarriedEnergy);

        // Every service adds to the shared totals before any service or store reads them.
        List<IService> allServices = [.. services];
        foreach (var service in allServices)
            service.AddTo(this);
        foreach (var service in allServices)
            service.Complete(this);
        foreach (var store in Stores)
        {
            store.Complete();
            AddDegradationCost(store);
        }
    }

    public MathProgram Program { get; }

    public int Steps { get; }

    public double StepHours { get; }

    public IReadOnlyList<StoreModel> Stores { get; }

    public DispatchLedger Ledger { get; }

    /// <summary>Generation less load of everything behind the connection that is not a store.</summary>
    public SharedTotal SiteMw { get; }

    /// <summary>Added to the objective but not to the profit: a tie-breaker, or a value that is not money.</summary>
    public Linear Preference { get; } = new();

    /// <summary>The decisions that services report.</summary>
    public List<Reading> Readings { get; } = [];

    /// <summary>The states that a following model would start from.</summary>
    public List<CarriedState> Carried { get; } = [];

    /// <summary>The decisions made before prices are known, which every scenario must share.</summary>
    public List<Commitment> Commitments { get; } = [];

    public static string SubjectOf(IReadOnlyList<StorageAsset> assets) =>
        assets.Count switch
        {
            0 => "the site",
            1 => $"asset '{assets[0].Name}'",
            _ => $"asset '{assets[0].Name}' and {assets.Count - 1} more",
        };

    /// <summary>Mean power out through the connection. It reads shared totals.</summary>
    public Linear ExportMw(int step) => Linear.Sum(Stores.Select(store => store.NetMw(step))).Add(SiteMw[step]);

    /// <summary>New variables that belong to no store, one for each step, from zero to that step's limit.</summary>
    public Variable[] AddPowers(double[] mostMw) =>
        [.. mostMw.Select(limitMw => Program.AddVariable(0, limitMw, limitMw))];

    /// <summary>Reports one variable for each store and step.</summary>
    public void Report(string name, Variable[][] byStore)
    {
        foreach (var (store, byStep) in byStore.Index())
            Readings.Add(new Reading(new SeriesKey(name, store), [.. byStep]));
    }

    /// <summary>The best plan; a model without one fails the run.</summary>
    public DispatchPlan Solve()
    {
        if (TrySolve() is { } plan)
            return plan;
        var solution = Program.SolveWithSecondOpinion()
            ?? throw new RunFailedException($"{Program.Subject}: no plan stays within its power and energy limits.");
        return new DispatchPlan(this, solution);
    }

    public DispatchPlan? TrySolve()
    {
        Program.Objective.Clear();
        AddToObjective(weight: 1);
        var solution = Program.Solve();
        return solution is null ? null : new DispatchPlan(this, solution);
    }

    /// <summary>For callers that compose the objective and solve the program themselves.</summary>
    public void AddToObjective(double weight)
    {
        Ledger.AddTo(Program.Objective, weight);
        Program.Objective.Add(Preference, weight);
        foreach (var store in Stores)
            store.AddEndValueTo(Program.Objective, weight);
    }

    public void Dispose() => Program.Dispose();

    private void AddDegradationCost(StoreModel store)
    {
        if (store.Asset.WearCostPerMwh <= 0)
            return;
        for (var step = 0; step < Steps; step++)
        {
            var throughputMw = store.InMw(step) + store.OutMw(step);
            Ledger.Add(WearAccount, step, throughputMw * (-store.Asset.WearCostPerMwh * StepHours), store.Index);
        }
    }
}
