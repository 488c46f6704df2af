using System.Runtime.Serialization;
using StorageEval.Core;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>One worker's share of the blocks, by their numbers. Their models are built when first asked for, and then kept.</summary>
internal sealed class BlockWork(PlanningProblem problem, Dictionary<int, Block> blocks, SolverOptions options)
    : IWork<BlockRequest[], BlockReply[]>,
        IDisposable
{
    [IgnoreDataMember]
    private Dictionary<int, BlockModel>? _models;

    public BlockReply[] Solve(BlockRequest[] item, CancellationToken cancellation)
    {
        // Disposing waits its turn, since an interrupted run dismisses workers that are still solving.
        lock (blocks)
        {
            _models ??= [];
            return Array.ConvertAll(item, request =>
            {
                cancellation.ThrowIfCancellationRequested();
                if (!_models.TryGetValue(request.Block, out var model))
                    _models[request.Block] = model = new(problem, blocks[request.Block], options);
                return request.AnswerFrom(model);
            });
        }
    }

    public void Dispose()
    {
        lock (blocks)
        {
            foreach (var model in _models?.Values.ToList() ?? [])
                model.Dispose();
            _models = null;
        }
    }
}
