using StorageEval.Core;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>The workers that hold a problem's blocks. Each block stays with one worker, and each worker gets one call a pass.</summary>
internal sealed class BlockPool(PlanningContext context) : IAsyncDisposable
{
    private const int MostWorkers = 64;

    private readonly List<IWorker<BlockRequest[], BlockReply[]>> _workers = [];

    public async Task StartAsync(PlanningProblem problem, Block[] blocks, SolverOptions options)
    {
        foreach (var share in blocks.Index().GroupBy(block => block.Index % MostWorkers))
            _workers.Add(
                await context.Workers.StartWorkerAsync(
                    new BlockWork(problem, share.ToDictionary(block => block.Index, block => block.Item), options)
                )
            );
    }

    /// <summary>The replies, in the requests' order.</summary>
    public async Task<TReply[]> AskAsync<TReply>(IEnumerable<BlockRequest> requests)
        where TReply : BlockReply
    {
        var asked = requests.Index().ToList();
        var replies = new TReply[asked.Count];
        await Task.WhenAll(
            asked
                .GroupBy(request => request.Item.Block % MostWorkers)
                .Select(async share =>
                {
                    var answers = await _workers[share.Key]
                        .SolveAsync([.. share.Select(request => request.Item)], context.Cancellation);
                    foreach (var (request, answer) in share.Zip(answers))
                        replies[request.Index] = (TReply)answer;
                })
        );
        return replies;
    }

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_workers.Select(worker => worker.DisposeAsync().AsTask()));
}
