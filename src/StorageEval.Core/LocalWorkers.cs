namespace StorageEval.Core;

/// <summary>Runs work in the calling thread, for a calculation that is itself one case on a worker. Its tasks are complete when returned.</summary>
internal sealed class LocalWorkers : IWorkers
{
    public static LocalWorkers Instance { get; } = new();

    public IAsyncEnumerable<TResult> MapAsync<TCase, TResult>(
        IWork<TCase, TResult> work,
        IEnumerable<TCase> cases,
        CancellationToken cancellation
    ) => cases.Select(item => work.Solve(item, cancellation)).ToAsyncEnumerable();

    public Task<IWorker<TCase, TResult>> StartWorkerAsync<TCase, TResult>(IWork<TCase, TResult> work) =>
        Task.FromResult<IWorker<TCase, TResult>>(new Worker<TCase, TResult>(work));

    private sealed class Worker<TCase, TResult>(IWork<TCase, TResult> work) : IWorker<TCase, TResult>
    {
        public Task<TResult> SolveAsync(TCase item, CancellationToken cancellation) =>
            Task.FromResult(work.Solve(item, cancellation));

        public ValueTask DisposeAsync()
        {
            (work as IDisposable)?.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
