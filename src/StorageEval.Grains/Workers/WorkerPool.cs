using System.Collections.Concurrent;
using System.Threading.Channels;
using StorageEval.Core;

namespace StorageEval.Grains;

/// <summary>A worker for each core of the cluster. A silo that joins is taken in, and the cases of one that is lost go elsewhere.</summary>
internal sealed class WorkerPool<TCase, TResult>(
    GrainCluster cluster,
    SiloWork<TCase, TResult> work,
    CancellationToken cancellation
) : IAsyncDisposable
{
    // A case that takes down its silo, as by using up its memory, must not take down all the others.
    private const int MaxSilosLostToOneCase = 3;
    private const int MaxAttempts = 200;

    private static readonly TimeSpan HiringInterval = TimeSpan.FromSeconds(0.5);

    private readonly Channel<WorkerProxy<TCase, TResult>> _idle = Channel.CreateUnbounded<
        WorkerProxy<TCase, TResult>
    >();
    private readonly ConcurrentDictionary<WorkerProxy<TCase, TResult>, SiloAddress> _workers = new();
    private readonly CancellationTokenSource _closing = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private Task _hiring = Task.CompletedTask;

    public int Size => _workers.Count;

    public async Task StartAsync()
    {
        await HireAsync();
        _hiring = KeepHiringAsync();
    }

    public async Task<TResult> SolveAsync(TCase item)
    {
        var closing = _closing.Token;
        List<SiloAddress> lost = [];
        while (
            lost.Count < MaxAttempts
            && (lost.Count == 0 || lost.Except(cluster.Silos()).Count() < MaxSilosLostToOneCase)
        )
        {
            var worker = await _idle.Reader.ReadAsync(closing);
            if (!cluster.Silos().Contains(worker.Home))
            {
                _workers.TryRemove(worker, out _);
                continue;
            }

            try
            {
                return await worker.SolveAsync(item, closing);
            }
            catch (Exception fault) when (LostGrains.Explain(fault))
            {
                lost.Add(worker.Home);
                _workers.TryRemove(worker, out _);
            }
            finally
            {
                if (_workers.ContainsKey(worker))
                    _idle.Writer.TryWrite(worker);
            }
        }

        throw new RunFailedException(
            $"One case was lost with its silo {lost.Count} times. It may need more memory than a silo has; see the silos' logs."
        );
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _hiring.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(_workers.Keys.Select(worker => worker.DisposeAsync().AsTask()));
        _closing.Dispose();
    }

    private async Task KeepHiringAsync()
    {
        using var timer = new PeriodicTimer(HiringInterval);
        while (await timer.WaitForNextTickAsync(_closing.Token))
            await HireAsync();
    }

    /// <summary>Fills the places on each silo that answers, one silo after another so that a few cases are spread too.</summary>
    private async Task HireAsync()
    {
        var staff = _workers.Values.CountBy(silo => silo).ToDictionary();
        var places = await Task.WhenAll(
            cluster
                .Silos()
                .Select(async silo =>
                    (Silo: silo, Free: (await cluster.Silo.CoresOfAsync(silo) ?? 0) - staff.GetValueOrDefault(silo))
                )
        );
        for (var place = 0; place < places.Max(one => one.Free); place++)
        {
            foreach (var (silo, _) in places.Where(one => one.Free > place))
            {
                var worker = cluster.NewWorker(work, silo);
                _workers[worker] = silo;
                _idle.Writer.TryWrite(worker);
            }
        }
    }
}
