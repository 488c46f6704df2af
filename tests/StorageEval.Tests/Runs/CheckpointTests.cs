using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Runs;

public sealed class CheckpointTests : IDisposable
{
    private const int Days = 6;

    private readonly Workspace _workspace = new();
    private readonly List<string> _news = [];
    private readonly List<int> _daysRun = [];

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 3)]
    [InlineData(5, 3)]
    [InlineData(2, 300_000)]
    public async Task A_study_goes_on_from_its_last_boundary_and_writes_each_row_once(int failingDay, int rowsPerDay)
    {
        var whole = await RunAsync(Folder("whole"), rowsPerDay: rowsPerDay);
        await Assert.ThrowsAsync<RunFailedException>(() => RunAsync(Folder("store"), failingDay, rowsPerDay));
        _daysRun.Clear();

        Assert.Equal(whole, await RunAsync(Folder("store"), rowsPerDay: rowsPerDay));
        Assert.Equal(Enumerable.Range(failingDay, Days - failingDay), _daysRun);
    }

    [Theory]
    [InlineData("states", false)]
    [InlineData("states", true)]
    [InlineData("rows", false)]
    [InlineData("rows", true)]
    public async Task A_damaged_checkpoint_is_passed_over_for_the_one_before(string part, bool isCutShort)
    {
        var whole = await RunAsync(Folder("whole"));
        var store = new WatchedBlobs(Folder("store"));
        await Assert.ThrowsAsync<RunFailedException>(() => RunAsync(store, failingDay: 4));
        var newest = _workspace.PathOf(
            $"store/{store.Written.FindLast(name => name.StartsWith(part, StringComparison.Ordinal))}"
        );
        var bytes = File.ReadAllBytes(newest);
        bytes[^1] ^= 1;
        File.WriteAllBytes(newest, isCutShort ? bytes[..10] : bytes);
        _daysRun.Clear();

        Assert.Equal(whole, await RunAsync(store));
        Assert.Equal([3, 4, 5], _daysRun);
        Assert.StartsWith("Checkpoint 4 is damaged", _news[0]);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    public async Task A_full_disk_fails_the_run_and_spares_the_checkpoint_before(int writesThatFit)
    {
        var whole = await RunAsync(Folder("whole"));
        await Assert.ThrowsAsync<IOException>(() => RunAsync(new WatchedBlobs(Folder("store"), writesThatFit)));
        _daysRun.Clear();

        Assert.Equal(whole, await RunAsync(Folder("store")));
        Assert.Equal([2, 3, 4, 5], _daysRun);
        Assert.Equal(2, _workspace.List("store/states").Length);
    }

    private FolderBlobs Folder(string name) => new(_workspace.PathOf(name));

    /// <summary>A study with a table before its loop, one within it, and one that starts halfway.</summary>
    private async Task<string> RunAsync(IBlobs blobs, int failingDay = -1, int rowsPerDay = 3)
    {
        using var results = new ResultFolder(
            _workspace.PathOf($"{Guid.NewGuid():N}"),
            overwrite: false,
            new ProtectedInputs([])
        );
        await using var checkpoints = new StoredCheckpoints(
            new RunStore(blobs),
            results,
            new EveryBoundary(),
            _news.Add,
            CancellationToken.None
        )
        {
            AfterCapture = saving => saving,
        };
        var days = checkpoints.Tables.Create("days", "day", "name", "total");
        days.Add(-1.0, "before", default);
        var state = await checkpoints.RestoreAsync<Tally>() ?? new Tally(0, 0.1);
        var late = state.Day > 2 ? checkpoints.Tables.Create("late", "day") : null;
        while (state.Day < Days)
        {
            _daysRun.Add(state.Day);
            for (var row = 0; row < rowsPerDay; row++)
                days.Add(
                    (double)state.Day,
                    row % 3 == 0 ? (string?)null : $"=a long name, \"quoted\", of row {row}",
                    row == 2 ? (double?)null : state.Total
                );
            if (state.Day >= 2)
                (late ??= checkpoints.Tables.Create("late", "day")).Add((double)state.Day);
            state =
                state.Day != failingDay
                    ? new Tally(state.Day + 1, (state.Total * 1.1) + state.Day)
                    : throw new RunFailedException("Stopped.");
            await checkpoints.OfferAsync(() => Task.FromResult(state));
        }

        results.FinishTables();
        return string.Concat(
            results
                .Files.Where(name => Path.GetExtension(name) == ".csv")
                .Select(name => File.ReadAllText(Path.Combine(results.PartialPath, name)))
        );
    }

    private sealed record Tally(int Day, double Total) : IStoredRecord
    {
        public static RecordFormat StoredAs { get; } = new("tally", 2);
    }

    private sealed class WatchedBlobs(IBlobs blobs, int writesThatFit = int.MaxValue) : IBlobs
    {
        public List<string> Written { get; } = [];

        public Task WriteAsync(string name, byte[] bytes, CancellationToken cancellation)
        {
            Written.Add(name);
            return Written.Count <= writesThatFit
                ? blobs.WriteAsync(name, bytes, cancellation)
                : throw new IOException("No space left on device.");
        }

        public Task<byte[]?> ReadAsync(string name, CancellationToken cancellation) =>
            blobs.ReadAsync(name, cancellation);

        public Task<List<string>> ListAsync(string folder, CancellationToken cancellation) =>
            blobs.ListAsync(folder, cancellation);

        public Task DeleteAsync(string name, CancellationToken cancellation) => blobs.DeleteAsync(name, cancellation);
    }
}
