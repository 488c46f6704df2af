using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>A run of steps, and the share of a cycle limit that it may use.</summary>
internal readonly record struct CycleSpan(int FirstStep, int Steps, double Share);

/// <summary>
/// Limits the energy drawn from the named assets in each span, deployment included, counted in their usable energy.
/// A model that holds part of a span gets that part of its limit.
/// </summary>
[StoredName("cycle-limit")]
internal sealed record CycleService(Dictionary<string, double> MostCycles, CycleSpan[] Spans) : IService, IServiceInput
{
    public string Name => "cycle limit";

    public bool JoinsAssets => false;

    public IService For(int first, int count)
    {
        var parts = new List<CycleSpan>();
        foreach (var span in Spans)
        {
            var start = Math.Max(first, span.FirstStep);
            var steps = Math.Min(first + count, span.FirstStep + span.Steps) - start;
            if (steps > 0)
                parts.Add(new CycleSpan(start - first, steps, span.Share * steps / span.Steps));
        }

        return new CycleService(MostCycles, [.. parts]);
    }

    public void Complete(DispatchModel model)
    {
        foreach (var store in model.Stores.Where(store => MostCycles.ContainsKey(store.Asset.Name)))
        {
            var asset = store.Asset;
            foreach (var span in Spans)
            {
                var outMw = Linear.Sum(Enumerable.Range(span.FirstStep, span.Steps).Select(store.OutMw));
                var drawnMwh = outMw * (model.StepHours / asset.DischargeEfficiency);
                model.Program.AddAtMost(drawnMwh, MostCycles[asset.Name] * span.Share * (asset.MaxMwh - asset.MinMwh));
            }
        }
    }
}
