using System.Diagnostics;
using System.Runtime.CompilerServices;
using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Data.Records;
using StorageEval.Data.Runs;
using StorageEval.Markets.Operator;

namespace StorageEval.Runs;

/// <summary>
/// Saves the results of independent cases as they come, so that any study that maps over cases resumes without code of
/// its own. A result is found by its <see cref="CaseKeys{TCase, TResult}">key</see>.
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
        var hasVersion1 = false;
        foreach (var name in await store.ListAsync(attempt.Cancellation))
        {
            try
            {
                var bytes = await store.ReadAsync(name, attempt.Cancellation);
                if (RecordBytes.IsVersion1(bytes))
                {
                    hasVersion1 = true;
                    continue;
                }

                foreach (var (key, result) in store.Decode(name, bytes, RecordBytes.Read<SolvedCases>).Results)
                    earlier[key] = result;
            }
            catch (DamagedDataException damage)
            {
                attempt.Options.Notify($"Some saved cases will be solved again: {damage.Message}");
            }
        }

        if (hasVersion1)
            attempt.Options.Notify("The cases that StorageEval 0.2.0 or earlier solved will be solved again.");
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
        var keys = new CaseKeys<TCase, TResult>(work);
        Queue<(TCase Item, byte[]? Saved)> asked = [];
        await foreach (var result in attempt.Cluster.MapAsync(work, Unsolved(), cancellation))
        {
            while (asked.Peek().Saved is not null)
                yield return TreeBytes.Read(asked.Dequeue().Saved).To<TResult>();
            var item = asked.Dequeue().Item;
            Remember(() => (keys.Of(item), TreeBytes.Write(StoredNode.From(result))));
            yield return result;
        }

        while (asked.TryDequeue(out var last))
            yield return TreeBytes.Read(last.Saved).To<TResult>();

        IEnumerable<TCase> Unsolved()
        {
            foreach (var item in cases)
            {
                var saved = earlier.Count > 0 ? earlier.GetValueOrDefault(keys.Of(item)) : null;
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
            var isCheap = _age.Elapsed.TotalSeconds >= 1 && _cost.Elapsed <= _age.Elapsed * SavingPace.CostShare;
            var isWorthKeeping = _pace.IsDue || isCheap;
            if (_bytes > MaxBytes || !isWorthKeeping)
                return;
            _cost.Start();
            var (key, result) = pack();
            _unsaved[key] = result;
            _bytes += key.Length + result.Length;
            _cost.Stop();
            if (!_pace.IsDue || !_writing.IsCompleted)
                return;

            _writing.GetAwaiter().GetResult();
            var batch = new SolvedCases(_unsaved);
            _unsaved = [];
            _writing = Task.Run(() => store.SaveAsync($"{Guid.NewGuid():N}", batch, attempt.Cancellation));
            _pace.Saved(TimeSpan.Zero);
        }
    }
}
