using StorageEval.Core;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// The workers that hold a problem's blocks. Each block stays with one worker, and each worker gets one call a pass.
/// </summary>
internal sealed class BlockPool(PlanningContext context) : IAsyncDisposable
{
    private const int MostWorkers = 64;

    private readonly List<IWorker<BlockRequest[], BlockReply[]>> _workers = [];

    public async Task StartAsync(PlanningProblem problem, Block[] blocks, SolverOptions options)
    {
        foreach (var share in blocks.Index().GroupBy(block => WorkerOf(block.Index)))
        {
            var blocksByNumber = share.ToDictionary(block => block.Index, block => block.Item);
            var worker = await context.Workers.StartWorkerAsync(new BlockWork(problem, blocksByNumber, options));
            _workers.Add(worker);
        }
    }

    /// <summary>The replies, in the requests' order.</summary>
    public async Task<TReply[]> AskAsync<TReply>(IEnumerable<BlockRequest> requests)
        where TReply : BlockReply
    {
        var asked = requests.Index().ToList();
        var replies = new TReply[asked.Count];
        var shares = asked.GroupBy(request => WorkerOf(request.Item.Block));
        await Task.WhenAll(shares.Select(AskWorkerAsync));
        return replies;

        async Task AskWorkerAsync(IGrouping<int, (int Index, BlockRequest Item)> share)
        {
            BlockRequest[] ownRequests = [.. share.Select(request => request.Item)];
            var answers = await _workers[share.Key].SolveAsync(ownRequests, context.Cancellation);
            foreach (var (request, answer) in share.Zip(answers))
                replies[request.Index] = (TReply)answer;
        }
    }

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_workers.Select(worker => worker.DisposeAsync().AsTask()));

    private static int WorkerOf(int block) => block % MostWorkers;
}
