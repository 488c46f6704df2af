namespace StorageEval.Core;

/// <summary>Where work is run: on worker grains, or in the calling thread.</summary>
internal interface IWorkers
{
    /// <summary>Solves independent cases on all cores, and gives the results in the cases' order. Workers share <paramref name="work"/>, so it must not change.</summary>
    IAsyncEnumerable<TResult> MapAsync<TCase, TResult>(
        IWork<TCase, TResult> work,
        IEnumerable<TCase> cases,
        CancellationToken cancellation
    );

    /// <summary>Hands <paramref name="work"/> to one worker for good, so it may keep a model warm in members marked <c>[IgnoreDataMember]</c>.</summary>
    Task<IWorker<TCase, TResult>> StartWorkerAsync<TCase, TResult>(IWork<TCase, TResult> work);
}
