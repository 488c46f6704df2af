using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>Hard limits of the shared connection, which must leave room for every award to be called in full.</summary>
[StoredName("connection")]
internal sealed record ConnectionService(double? ExportLimitMw, double? ImportLimitMw) : IService, IServiceInput
{
    public string Name => "connection limit";

    public bool JoinsAssets => true;

    public IService For(int first, int count) => this;

    public void Complete(DispatchModel model)
    {
        for (var step = 0; step < model.Steps; step++)
        {
            var scheduledMw = Linear.Sum(model.Stores.Select(store => store.ScheduledMw(step))).Add(model.SiteMw[step]);
            if (ExportLimitMw is { } exportLimitMw)
            {
                var upwardMw = Linear.Sum(model.Stores.Select(store => store.UpwardMw[step]));
                model.Program.AddAtMost(upwardMw + scheduledMw, exportLimitMw);
            }

            if (ImportLimitMw is { } importLimitMw)
            {
                var downwardMw = Linear.Sum(model.Stores.Select(store => store.DownwardMw[step]));
                model.Program.AddAtMost(downwardMw - scheduledMw, importLimitMw);
            }
        }
    }
}
