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
    private readonly Dictionary<StorageAsset, ServiceModel>? _kept =
        mostStepsKept > 0 ? new(ReferenceEqualityComparer.Instance) : null;

    private int _roomSteps = mostStepsKept;
    private bool _isDisposed;

    public SolverOptions Options => options;

    /// <summary>The native models that are waiting for their next solve.</summary>
    public int KeptModels => _kept?.Count ?? 0;

    public StoragePlan SolveWithServices(
        StorageAsset asset,
        MarketView view,
        PlanFrame frame,
        double[] prices,
        double[][] capacityMw
    )
    {
        var heldMw = capacityMw.FirstOrDefault()?[0];
        var valuesEnd = frame.EndValue is not null;
        var model = Take(asset);
        if (model is null || !model.Serves(view, heldMw, valuesEnd))
        {
            model?.Dispose();
            model = new ServiceModel(asset, options, view, heldMw, valuesEnd);
        }

        var isKept = false;
        try
        {
            var plan = model.Solve(frame, prices, capacityMw);
            isKept = TryKeep(asset, model);
            return plan;
        }
        finally
        {
            if (!isKept)
                model.Dispose();
        }
    }

    public void Dispose()
    {
        if (_kept is null)
            return;
        lock (_kept)
        {
            _isDisposed = true;
            foreach (var model in _kept.Values)
                model.Dispose();
            _kept.Clear();
        }
    }

    private ServiceModel? Take(StorageAsset asset)
    {
        if (_kept is null)
            return null;
        lock (_kept)
        {
            if (_kept.Remove(asset, out var model))
                _roomSteps += model.Steps;
            return model;
        }
    }

    private bool TryKeep(StorageAsset asset, ServiceModel model)
    {
        if (_kept is null)
            return false;
        lock (_kept)
        {
            if (_isDisposed || model.Steps > _roomSteps || !_kept.TryAdd(asset, model))
                return false;
            _roomSteps -= model.Steps;
            return true;
        }
    }
}
