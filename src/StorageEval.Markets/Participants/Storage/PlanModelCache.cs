using StorageEval.Core.Assets;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>A native solver model of one asset's plan.</summary>
internal interface IPlanModel : IDisposable
{
    /// <summary>A measure of the memory that it takes.</summary>
    int Steps { get; }

    /// <summary>The share by which its last plan may fall short of the best; 0 if that was proven.</summary>
    double Gap { get; }
}

/// <summary>Keeps the latest model of one kind for each asset, up to so many steps in all.</summary>
internal sealed class PlanModelCache(int mostSteps) : IDisposable
{
    private readonly Dictionary<StorageAsset, Dictionary<Type, IPlanModel>> _byAsset = new(
        ReferenceEqualityComparer.Instance
    );

    private int _roomSteps = mostSteps;
    private bool _isDisposed;

    public int Count => _byAsset.Values.Sum(models => models.Count);

    /// <summary>The caller then owns the model.</summary>
    public TModel? Take<TModel>(StorageAsset asset)
        where TModel : class, IPlanModel
    {
        lock (_byAsset)
        {
            if (!_byAsset.TryGetValue(asset, out var models) || !models.Remove(typeof(TModel), out var model))
                return null;
            _roomSteps += model.Steps;
            return (TModel)model;
        }
    }

    public bool TryKeep(StorageAsset asset, IPlanModel model)
    {
        lock (_byAsset)
        {
            if (_isDisposed || model.Steps > _roomSteps)
                return false;
            _byAsset.TryAdd(asset, []);
            if (!_byAsset[asset].TryAdd(model.GetType(), model))
                return false;
            _roomSteps -= model.Steps;
            return true;
        }
    }

    public void Dispose()
    {
        lock (_byAsset)
        {
            _isDisposed = true;
            foreach (var model in _byAsset.Values.SelectMany(models => models.Values))
                model.Dispose();
            _byAsset.Clear();
        }
    }
}
