using System.Runtime.Serialization;
using StorageEval.Core;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// One worker's share of the blocks, by their numbers. Their models are built when first asked for, and then kept.
/// </summary>
internal sealed class BlockWork(PlanningProblem problem, Dictionary<int, Block> blocks, SolverOptions options)
    : IWork<BlockRequest[], BlockReply[]>,
        IDisposable
{
    [IgnoreDataMember]
    private Dictionary<int, Subproblem>? _subproblems;

    public BlockReply[] Solve(BlockRequest[] item, CancellationToken cancellation)
    {
        // Disposing waits its turn, since an interrupted run dismisses workers that are still solving.
        lock (blocks)
        {
            var replies = new BlockReply[item.Length];
            foreach (var (index, request) in item.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                replies[index] = request.AnswerFrom(SubproblemOf(request.Block));
            }

            return replies;
        }
    }

    public void Dispose()
    {
        lock (blocks)
        {
            if (_subproblems is null)
                return;
            foreach (var subproblem in _subproblems.Values)
                subproblem.Dispose();
            _subproblems = null;
        }
    }

    private Subproblem SubproblemOf(int block)
    {
        _subproblems ??= [];
        if (!_subproblems.TryGetValue(block, out var subproblem))
        {
            subproblem = new Subproblem(problem, blocks[block], options);
            _subproblems[block] = subproblem;
        }

        return subproblem;
    }
}
