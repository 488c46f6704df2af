using System.Collections.Concurrent;
using System.Threading.Channels;
using StorageEval.Core;

namespace StorageEval.Grains;

/// <summary>
/// A worker for each core of the cluster.
/// A silo that joins is taken in, and the cases of one that is lost go elsewhere.
/// </summary>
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
        while (MayTryAgain(lost))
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
            catch (Exception fault) when (!closing.IsCancellationRequested && LostGrainFilter.IsClusterFault(fault))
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
            $"One case was lost with its silo {lost.Count} times. "
                + "It may need more memory than a silo has; see the silos' logs."
        );
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _hiring.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(_workers.Keys.Select(worker => worker.DisposeAsync().AsTask()));
        _closing.Dispose();
    }

    /// <summary>
    /// Whether to go on with a case that was lost on these silos. Only silos that have since left count as taken down.
    /// </summary>
    private bool MayTryAgain(List<SiloAddress> lost)
    {
        if (lost.Count == 0)
            return true;
        return lost.Count < MaxAttempts && lost.Except(cluster.Silos()).Count() < MaxSilosLostToOneCase;
    }

    private async Task KeepHiringAsync()
    {
        using var timer = new PeriodicTimer(HiringInterval);
        try
        {
            while (await timer.WaitForNextTickAsync(_closing.Token))
                await HireAsync();
        }
        catch (Exception fault) when (!_closing.IsCancellationRequested)
        {
            // Otherwise cases could wait for ever for a worker.
            _idle.Writer.TryComplete(fault);
        }
    }

    /// <summary>
    /// Starts a worker for each free core of each silo that answers.
    /// Silos take turns, so that even a few cases are spread.
    /// </summary>
    private async Task HireAsync()
    {
        var workersBySilo = _workers.Values.CountBy(silo => silo).ToDictionary();
        var vacancies = await Task.WhenAll(cluster.Silos().Select(FreeCoresAsync));
        var mostFreeCores = vacancies.Max(vacancy => vacancy.FreeCores);
        for (var turn = 0; turn < mostFreeCores; turn++)
        {
            foreach (var (silo, freeCores) in vacancies)
            {
                if (freeCores <= turn)
                    continue;
                var worker = cluster.NewWorker(work, silo);
                _workers[worker] = silo;
                _idle.Writer.TryWrite(worker);
            }
        }

        async Task<(SiloAddress Silo, int FreeCores)> FreeCoresAsync(SiloAddress silo)
        {
            var cores = await cluster.Silo.CoresOfAsync(silo) ?? 0;
            return (silo, cores - workersBySilo.GetValueOrDefault(silo));
        }
    }
}
