using System.Runtime.CompilerServices;
using StorageEval.Core;
using StorageEval.Markets.Operator;

namespace StorageEval.Grains;

/// <summary>Gives one attempt at a study its grains.</summary>
/// <param name="silo">Where the study runs.</param>
/// <param name="scope">See <see cref="GrainKey"/>.</param>
/// <param name="staysLocal">Keeps all grains on this silo, as for one of many cases of a sweep.</param>
internal class GrainCluster(SiloServices silo, string scope, bool staysLocal = false) : ICluster
{
    // Results wait for those before them, so this bounds memory while one slow case holds up no worker for long.
    private const int CasesAheadPerWorker = 8;

    private int _grainsDealt;

    public SiloServices Silo => silo;

    public string Scope => scope;

    public IReadOnlyList<SiloAddress> Silos() => staysLocal ? [silo.Address] : silo.ActiveSilos();

    public IOperatorActor NewOperator()
    {
        var market = $"{scope}.{Guid.NewGuid():N}";
        var grain = silo.Grains.GetGrain<IMarketOperatorGrain>(GrainKey.New(market, NextSilo(), spreads: !staysLocal));
        return new OperatorProxy(grain, () => silo.ReleaseAsync(market, Silos()));
    }

    public async Task<IWorker<TCase, TResult>> StartWorkerAsync<TCase, TResult>(IWork<TCase, TResult> work)
    {
        var worker = NewWorker(new Calculation<TCase, TResult>(work, OwnsWork: true), NextSilo());
        await worker.AssignAsync();
        return worker;
    }

    public IAsyncEnumerable<TResult> MapAsync<TCase, TResult>(
        IWork<TCase, TResult> work,
        IEnumerable<TCase> cases,
        CancellationToken cancellation
    ) => MapAsync(new Calculation<TCase, TResult>(work, OwnsWork: false), cases, cancellation);

    public async IAsyncEnumerable<TResult> MapAsync<TCase, TResult>(
        SiloWork<TCase, TResult> work,
        IEnumerable<TCase> cases,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        await using var pool = new WorkerPool<TCase, TResult>(this, work, cancellation);
        await pool.StartAsync();
        Queue<Task<TResult>> pending = [];
        foreach (var item in cases)
        {
            pending.Enqueue(pool.SolveAsync(item));
            if (pending.Count >= CasesAheadPerWorker * pool.Size)
                yield return await pending.Dequeue();
        }

        while (pending.Count > 0)
            yield return await pending.Dequeue();
    }

    public WorkerProxy<TCase, TResult> NewWorker<TCase, TResult>(SiloWork<TCase, TResult> work, SiloAddress home) =>
        new(silo.Grains.GetGrain<IWorkerGrain>(GrainKey.New(scope, home)), home, work);

    private SiloAddress NextSilo()
    {
        var silos = Silos();
        return silos[(Interlocked.Increment(ref _grainsDealt) - 1) % silos.Count];
    }
}
