using System.Diagnostics;
using System.Globalization;
using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Core.Results;
using StorageEval.Data.Records;

namespace StorageEval.Data.Runs;

/// <summary>
/// Keeps a study's last two checkpoints in the run store. A checkpoint is one entry, written after the segments of rows
/// that it lists, so it is there whole or not at all. The study goes on while it is written.
/// </summary>
internal sealed class StoredCheckpoints : ICheckpoints, IAsyncDisposable
{
    /// <summary>Holds the segments, some of which no checkpoint came to list.</summary>
    public const string RowsFolder = "rows";

    private readonly RunStore _states;
    private readonly RunStore _rows;
    private readonly RowJournal _journal;
    private readonly SavingPace _pace;
    private readonly Action<string> _notify;
    private readonly CancellationToken _cancellation;
    private readonly List<string> _segments = [];
    private Task _writing = Task.CompletedTask;
    private Task _committing = Task.CompletedTask;
    private long _count;
    private string? _lastGood;

    public StoredCheckpoints(
        RunStore store,
        IResultTables tables,
        SavingPace pace,
        Action<string> notify,
        CancellationToken cancellation
    )
    {
        _states = store.At("states");
        _rows = store.At(RowsFolder);
        _pace = pace;
        _notify = notify;
        _cancellation = cancellation;
        _journal = new RowJournal(tables, SaveRows);
    }

    /// <summary>The tables that the study must write to.</summary>
    public IResultTables Tables => _journal;

    /// <summary>Runs at each boundary where a checkpoint was taken, with the task that is writing it.</summary>
    public Func<Task, Task>? AfterCapture { get; init; }

    public async Task<TState?> RestoreAsync<TState>()
        where TState : class, IStoredRecord
    {
        if (_journal.IsRecording)
            throw new InvalidOperationException("A study restores its state once.");
        _journal.IsRecording = true;
        var names = await _states.ListAsync(_cancellation);
        _count = names.Select(name => long.TryParse(name, out var number) ? number : 0).DefaultIfEmpty().Max();
        foreach (var name in Enumerable.Reverse(names))
        {
            if (await LoadWholeAsync<TState>(name) is not { } checkpoint)
                continue;
            foreach (var segment in checkpoint.Segments)
                _rows.Decode(segment, await _rows.ReadAsync(segment, _cancellation), _journal.Replay);
            _segments.AddRange(checkpoint.Segments);
            _lastGood = name;
            _notify($"Going on from checkpoint {name.TrimStart('0')}.");
            return checkpoint.State;
        }

        return null;
    }

    public async Task OfferAsync<TState>(Func<Task<TState>> capture)
        where TState : class, IStoredRecord
    {
        if (!_journal.IsRecording)
            throw new InvalidOperationException("A study restores its state before it offers any.");
        if (!_pace.IsDue || !_committing.IsCompleted)
            return;
        await _committing;
        var started = Stopwatch.GetTimestamp();
        var state = await capture().WaitAsync(_cancellation);
        SaveRows();
        var rows = _writing;
        var bytes = Encode(state, [.. _segments]);
        _writing = _committing = Task.Run(() => CommitAsync(rows, bytes), CancellationToken.None);
        _pace.Saved(Stopwatch.GetElapsedTime(started));
        await (AfterCapture?.Invoke(_writing) ?? Task.CompletedTask);
    }

    /// <summary>Waits for the write in hand. By now the study has its own result or fault to report.</summary>
    public async ValueTask DisposeAsync() => await _writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static byte[] Encode<TState>(TState state, string[] segments)
        where TState : IStoredRecord =>
        RecordBytes.Write(new SavedCheckpoint(TState.StoredAs.Label(StoredNode.From(state)), segments));

    private static (TState State, string[] Segments) Decode<TState>(ReadOnlyMemory<byte> bytes)
        where TState : IStoredRecord
    {
        var format = TState.StoredAs;
        var checkpoint = SavedCheckpoint.Read(bytes, format.Name);
        return (format.Upgrade(checkpoint.State).To<TState>(), checkpoint.Segments);
    }

    private async Task<(TState State, string[] Segments)?> LoadWholeAsync<TState>(string name)
        where TState : IStoredRecord
    {
        try
        {
            var checkpoint = _states.Decode(name, await _states.ReadAsync(name, _cancellation), Decode<TState>);
            foreach (var segment in checkpoint.Segments)
                await _rows.ReadAsync(segment, _cancellation);
            return checkpoint;
        }
        catch (DamagedDataException damage)
        {
            _notify($"Checkpoint {name.TrimStart('0')} is damaged and is passed over: {damage.Message}");
            return null;
        }
    }

    private void SaveRows()
    {
        if (_journal.IsEmpty)
            return;

        // Waiting for the write before keeps slow storage from filling memory with rows.
        _writing.GetAwaiter().GetResult();
        var (name, segment) = ($"{Guid.NewGuid():N}", _journal.TakeSegment());
        _segments.Add(name);
        _writing = Task.Run(() => _rows.WriteAsync(name, segment, _cancellation), CancellationToken.None);
    }

    private async Task CommitAsync(Task rows, byte[] checkpoint)
    {
        await rows;
        var name = (++_count).ToString("D8", CultureInfo.InvariantCulture);
        await _states.WriteAsync(name, checkpoint, _cancellation);
        foreach (
            var older in (await _states.ListAsync(_cancellation)).Where(other => other != name && other != _lastGood)
        )
            await _states.DeleteAsync(older, _cancellation);
        _lastGood = name;
    }
}
