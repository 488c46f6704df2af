using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Services;

/// <summary>The laxer market rule that an award needs its energy or room only at the start of its step.</summary>
[StoredName("sustain-at-start")]
internal sealed record SustainAtStartService : IService, IServiceInput
{
    public string Name => "sustain at start";

    public bool JoinsAssets => false;

    public IService For(int first, int count) => this;

    public void AddTo(DispatchModel model)
    {
        foreach (var store in model.Stores)
            store.HoldsToStepEnd = false;
    }
}
