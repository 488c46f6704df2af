using System.Diagnostics;
using System.Runtime.CompilerServices;
using StorageEval.Core;
using StorageEval.Data.Packing;
using StorageEval.Data.Runs;
using StorageEval.Markets;
using StorageEval.Studies.Common;

namespace StorageEval.Runs;

/// <summary>
/// Saves the results of independent cases as they come, so that any study that maps over cases resumes without code of
/// its own. A result is found by the hash of its work and its case, and so can only be the answer to the same question.
/// </summary>
internal sealed class RememberingCluster(Attempt attempt, RunStore store, Dictionary<string, byte[]> earlier)
    : ICluster,
        IAsyncDisposable
{
    private const long MaxBytes = 1L << 30;

    private readonly SavingPace _pace = attempt.Options.NewPace()!;
    private readonly Stopwatch _age = Stopwatch.StartNew();
    private readonly Stopwatch _cost = new();
    private readonly Lock _gate = new();
    private Dictionary<string, byte[]> _unsaved = [];
    private long _bytes = earlier.Values.Sum(result => (long)result.Length);
    private Task _writing = Task.CompletedTask;

    public static async Task<RememberingCluster> OpenAsync(Attempt attempt)
    {
        var store = attempt.Work.At("solved");
        Dictionary<string, byte[]> earlier = [];
        foreach (var name in await store.ListAsync(attempt.Cancellation))
        {
            try
            {
                foreach (
                    var (key, result) in await store.LoadAsync<Dictionary<string, byte[]>>(name, attempt.Cancellation)
                )
                    earlier[key] = result;
            }
            catch (DamagedDataException damage)
            {
                attempt.Options.Notify($"Some saved cases will be solved again: {damage.Message}");
            }
        }

        if (earlier.Count > 0)
            attempt.Options.Notify($"Going on with {earlier.Count:N0} cases already solved.");
        return new RememberingCluster(attempt, store, earlier);
    }

    public IOperatorActor NewOperator() => attempt.Cluster.NewOperator();

    public Task<IWorker<TCase, TResult>> StartWorkerAsync<TCase, TResult>(IWork<TCase, TResult> work) =>
        attempt.Cluster.StartWorkerAsync(work);

    public async IAsyncEnumerable<TResult> MapAsync<TCase, TResult>(
        IWork<TCase, TResult> work,
        IEnumerable<TCase> cases,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        string? workHash = null;
        Queue<(TCase Item, byte[]? Saved)> asked = [];
        await foreach (var result in attempt.Cluster.MapAsync(work, Unsolved(), cancellation))
        {
            while (asked.Peek().Saved is not null)
                yield return Packer.Unpack<TResult>(asked.Dequeue().Saved);
            var item = asked.Dequeue().Item;
            Remember(() => (KeyOf(item), Packer.Pack(result)));
            yield return result;
        }

        while (asked.TryDequeue(out var last))
            yield return Packer.Unpack<TResult>(last.Saved);

        string KeyOf(TCase item) => Packer.Hash((workHash ??= Packer.Hash(work), item));

        IEnumerable<TCase> Unsolved()
        {
            foreach (var item in cases)
            {
                var saved =
                    earlier.Count > 0
                    && earlier.TryGetValue(KeyOf(item), out var packed)
                    && Packer.TryUnpack<TResult>(packed, out _)
                        ? packed
                        : null;
                asked.Enqueue((saved is null ? item : default!, saved));
                if (saved is null)
                    yield return item;
            }
        }
    }

    public async ValueTask DisposeAsync() => await _writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Passes over results while keeping them would cost more than its share of the time.</summary>
    private void Remember(Func<(string Key, byte[] Result)> pack)
    {
        lock (_gate)
        {
            if (
                _bytes > MaxBytes
                || (
                    !_pace.IsDue
                    && (_age.Elapsed.TotalSeconds < 1 || _cost.Elapsed > _age.Elapsed * SavingPace.CostShare)
                )
            )
                return;
            _cost.Start();
            var (key, result) = pack();
            _unsaved[key] = result;
            _bytes += key.Length + result.Length;
            _cost.Stop();
            if (!_pace.IsDue || !_writing.IsCompleted)
                return;

            _writing.GetAwaiter().GetResult();
            var batch = _unsaved;
            _unsaved = [];
            _writing = Task.Run(() => store.SaveAsync($"{Guid.NewGuid():N}", batch, attempt.Cancellation));
            _pace.Saved(TimeSpan.Zero);
        }
    }
}
