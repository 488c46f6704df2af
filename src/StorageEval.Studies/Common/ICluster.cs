namespace StorageEval.Studies.Common;

/// <summary>The grains, as a study sees them.</summary>
internal interface ICluster
{
    /// <summary>Runs independent cases on worker grains, a few at a time, and yields their results in the cases' order.</summary>
    IAsyncEnumerable<TResult> RunCasesAsync<TCase, TResult>(IEnumerable<TCase> cases, CancellationToken cancellation)
        where TCase : ICase<TResult>;
}

/// <summary>A piece of work that carries all its input. It and its result are plain data, since they may cross silos.</summary>
internal interface ICase<out TResult>
{
    TResult Run(CancellationToken cancellation);
}
