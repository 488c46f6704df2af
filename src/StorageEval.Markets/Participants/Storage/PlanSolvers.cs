using System.Runtime.Serialization;
using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// How plans are solved, and the native models that are kept between solves. Building a model costs as much as solving
/// it. Every solve starts cold, so a kept model changes no digit.
/// </summary>
/// <param name="options">The solver and its time limit.</param>
/// <param name="mostStepsKept">The steps of all kept models together. Whoever allows any must dispose of this.</param>
internal sealed class PlanSolvers(SolverOptions options, int mostStepsKept = 0) : IDisposable
{
    // Native models stay on their silo, so a copy that has travelled keeps none.
    [IgnoreDataMember]
    private readonly PlanModelCache? _kept = mostStepsKept > 0 ? new(mostStepsKept) : null;

    private double _largestGap;

    /// <summary>For plans of energy alone, which are always proven the best.</summary>
    public SolverOptions Options { get; } = options with { MostBranches = null };

    /// <summary>For plans with services or of both markets, whose gaps are noted.</summary>
    public SolverOptions BranchLimited => options;

    /// <summary>The largest share by which any plan so far may fall short of the best; 0 if all were proven.</summary>
    public double LargestGap => Volatile.Read(ref _largestGap);

    /// <summary>The native models that are waiting for their next solve.</summary>
    public int KeptModels => _kept?.Count ?? 0;

    /// <summary>Any thread may call it.</summary>
    public void NoteGap(double gap)
    {
        var known = LargestGap;
        while (gap > known && Interlocked.CompareExchange(ref _largestGap, gap, known) != known)
            known = LargestGap;
    }

    public StoragePlan SolveWithServices(
        StorageAsset asset,
        MarketView view,
        PlanFrame frame,
        double[] prices,
        double[][] capacityMw,
        StepLimits[]? powerLimits = null
    )
    {
        var heldMw = capacityMw.FirstOrDefault()?[0];
        var valuesEnd = frame.EndValue is not null;
        return Solve(
            asset,
            serves: model => model.Serves(view, heldMw, valuesEnd),
            build: () => new ServiceModel(asset, options, view, heldMw, valuesEnd),
            solve: model => model.Solve(frame, prices, capacityMw, view.ServicesLeftOut, powerLimits)
        );
    }

    /// <summary>
    /// Solves the asset's kept model if that serves, or else a new one, and keeps it if there is room.
    /// </summary>
    public TPlan Solve<TModel, TPlan>(
        StorageAsset asset,
        Func<TModel, bool> serves,
        Func<TModel> build,
        Func<TModel, TPlan> solve
    )
        where TModel : class, IPlanModel
    {
        var model = _kept?.Take<TModel>(asset);
        if (model is null || !serves(model))
        {
            model?.Dispose();
            model = build();
        }

        var isKept = false;
        try
        {
            var plan = solve(model);
            NoteGap(model.Gap);
            isKept = _kept is not null && _kept.TryKeep(asset, model);
            return plan;
        }
        finally
        {
            if (!isKept)
                model.Dispose();
        }
    }

    public void Dispose() => _kept?.Dispose();
}
