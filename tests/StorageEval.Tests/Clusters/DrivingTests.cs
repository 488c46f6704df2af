using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using StorageEval.Clusters;
using StorageEval.Core;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Clusters;

/// <summary>Drives a run on a silo in this process, and disturbs it at chosen requests to storage.</summary>
public sealed class DrivingTests : IAsyncLifetime
{
    private readonly Workspace _workspace = Workspace.WithScenario();
    private readonly FakeBlobService _service = new() { HasHierarchicalNamespace = true };
    private readonly string _id = ClusterStore.NewId();
    private ClusterStore _store = null!;
    private EmbeddedCluster _cluster = null!;
    private RollCall _rollCall = null!;
    private RunDriver _driver = null!;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _store = new ClusterStore(_service.Blobs());
        _cluster = await EmbeddedCluster.StartAsync(_store.Root, Cancellation);
        var timeout = new FailureTimeout(TimeSpan.FromMinutes(1));
        _rollCall = new RollCall(_cluster.Silo, new(), new(), timeout, null!, NullLogger<RollCall>.Instance);
        _driver = new RunDriver(_store, _cluster.Silo, _rollCall, NullLogger<RunDriver>.Instance);

        var scenario = Scenario.Load(_workspace.PathOf("small.yaml"), [], forCluster: true);
        var first = new RunStatus(_id, "small", "", DateTimeOffset.UtcNow, scenario.Identity.Fingerprint);
        await scenario.SaveInputsAsync(_store.Of(_id), Cancellation);
        await _store.Of(_id).SaveAsync(ClusterStore.SubmissionName, scenario.Submission, Cancellation);
        await _store.Of(_id).SaveAsync(ClusterStore.FirstStatusName, first, Cancellation);
        await _driver.QueueAsync(_id);
    }

    public async ValueTask DisposeAsync()
    {
        await _cluster.DisposeAsync();
        _rollCall.Dispose();
        _service.Dispose();
        _workspace.Dispose();
    }

    [Fact]
    public async Task A_run_that_takes_down_every_silo_fails_after_ten_attempts_and_can_be_resumed()
    {
        for (var attempt = 0; attempt < 10; attempt++)
            await DriveUntilSiloDiesAsync();
        Assert.Equal(RunState.Running, (await StatusAsync()).State);

        await _driver.DriveAsync(_id, Cancellation);

        var failure = await Assert.ThrowsAsync<RunFailedException>(DownloadAsync);
        Assert.Contains("started 10 times without getting any further", failure.Message);
        Assert.Contains("more memory", failure.Message);
        Assert.Empty(await _store.QueuedAsync(Cancellation));
        await _driver.QueueAsync(_id);
        await AssertFinishesAsync();
    }

    [Fact]
    public async Task Attempts_that_save_work_are_not_held_against_a_run()
    {
        for (var attempt = 0; attempt < 12; attempt++)
        {
            await DriveUntilSiloDiesAsync();
            await _store.Of(_id).At("work/finished").WriteAsync($"{attempt}", new byte[1], Cancellation);
        }

        await AssertFinishesAsync();
    }

    [Fact]
    public async Task A_run_whose_results_storage_always_refuses_fails_with_that_cause()
    {
        _service.Intercept = (request, _) =>
            Task.FromResult(
                IsFor(request, HttpMethod.Put, "results/")
                    ? FakeBlobService.Error(HttpStatusCode.Conflict, "BlobImmutableDueToPolicy")
                    : null
            );

        await _driver.DriveAsync(_id, Cancellation);

        Assert.EndsWith("answered 409 BlobImmutableDueToPolicy.", (await StatusAsync()).Error);
    }

    [Theory]
    [InlineData("status/", 1)]
    [InlineData("status/", 2)]
    [InlineData("results/", 1)]
    public async Task A_silo_that_wakes_in_the_middle_of_a_write_undoes_nothing(string folder, int frozenWrite)
    {
        var writes = 0;
        byte[]? finalStatus = null;
        _service.Intercept = async (request, _) =>
        {
            if (!IsFor(request, HttpMethod.Put, folder) || Interlocked.Increment(ref writes) != frozenWrite)
                return null;

            // While this write is held up, another silo takes the run over and finishes it.
            await _driver.DriveAsync(_id, Cancellation);
            finalStatus = await _service.Blobs().ReadAsync($"status/{_id}", Cancellation);
            await _store.Root.At("results").At(_id).WriteAsync("summary.json", new byte[1], Cancellation);
            return null;
        };

        await _driver.DriveAsync(_id, Cancellation);

        Assert.Equal(RunState.Done, (await StatusAsync()).State);
        Assert.Equal(finalStatus, await _service.Blobs().ReadAsync($"status/{_id}", Cancellation));
        Assert.Equal(1, (await _store.Root.At("results").At(_id).ReadAsync("summary.json", Cancellation)).Length);
    }

    [Fact]
    public async Task The_client_stops_waiting_for_silent_silos_and_for_silent_storage()
    {
        var follower = new RunFollower(_store, _id, new RunOptions("", false), TimeSpan.FromSeconds(0.1));

        var noSilo = await Assert.ThrowsAsync<RunFailedException>(() => follower.UntilEndedAsync(Cancellation));
        _service.Intercept = (_, _) =>
            Task.FromResult<HttpResponseMessage?>(FakeBlobService.Error(HttpStatusCode.Forbidden, "AccountIsDisabled"));
        var noStorage = await Assert.ThrowsAsync<RunFailedException>(() => follower.UntilEndedAsync(Cancellation));

        Assert.StartsWith("No silo has reported", noSilo.Message);
        Assert.Contains("AccountIsDisabled", noStorage.Message);
        Assert.Contains($"runs download {_id}", noStorage.Message);
    }

    [Theory]
    [InlineData("../prices.csv")]
    [InlineData("run.lock")]
    [InlineData("nul.csv")]
    [InlineData("setup.exe")]
    public async Task A_status_that_lists_what_is_no_result_is_refused(string name)
    {
        await _driver.DriveAsync(_id, Cancellation);
        await ChangeStatusAsync(status => status with { Files = new Dictionary<string, string> { [name] = "" } });

        Assert.Contains("not a result", (await Assert.ThrowsAsync<DamagedDataException>(DownloadAsync)).Message);
    }

    [Fact]
    public async Task A_summary_that_lists_a_file_which_did_not_come_with_it_is_refused()
    {
        await _driver.DriveAsync(_id, Cancellation);
        await ChangeStatusAsync(status =>
            status with
            {
                Files = status.Files.Where(file => file.Key != "prices.csv").ToDictionary(),
            }
        );

        Assert.Contains("prices.csv", (await Assert.ThrowsAsync<DamagedDataException>(DownloadAsync)).Message);
    }

    [Fact]
    public async Task A_status_that_is_huge_or_would_lead_out_of_the_results_folder_is_refused()
    {
        await ChangeStatusAsync(status => status with { Name = ".." });
        await Assert.ThrowsAsync<DamagedDataException>(StatusAsync);

        await _service.Blobs().WriteAsync($"status/{_id}", new byte[17 << 20], Cancellation);
        Assert.Contains("is larger", (await Assert.ThrowsAsync<DamagedDataException>(StatusAsync)).Message);
    }

    private static bool IsFor(HttpRequestMessage request, HttpMethod method, string namePart) =>
        request.Method == method
        && Uri.UnescapeDataString(request.RequestUri!.AbsolutePath).Contains(namePart, StringComparison.Ordinal);

    /// <summary>The silo gets as far as reading the submission, and writes nothing after that.</summary>
    private async Task DriveUntilSiloDiesAsync()
    {
        using var death = new CancellationTokenSource();
        _service.Intercept = async (request, _) =>
        {
            if (IsFor(request, HttpMethod.Get, ClusterStore.SubmissionName))
                await death.CancelAsync();
            death.Token.ThrowIfCancellationRequested();
            return null;
        };
        await _driver.DriveAsync(_id, death.Token);
        _service.Intercept = null;
    }

    private async Task AssertFinishesAsync()
    {
        await _driver.DriveAsync(_id, Cancellation);
        await DownloadAsync();
        Assert.Equal(40, _workspace.Profit("out"), 1e-9);
        Assert.DoesNotContain($"runs/{_id}", _service.Names);
    }

    private async Task DownloadAsync()
    {
        var options = new RunOptions(_workspace.PathOf("out"), Overwrite: false);
        using var results = new ResultFolder(options.OutFolder, overwrite: false, new ProtectedInputs([]));
        var client = new ClusterClient(new ClusterAccess(_service.Account(), tls: null));
        await client.DownloadAsync(_id, results, options, TimeSpan.FromMinutes(1), Cancellation);
    }

    private async Task<RunStatus> StatusAsync() => (await _store.StatusAsync(_id, Cancellation))!;

    private Task<OwnedStatus?> ChangeStatusAsync(Func<RunStatus, RunStatus> change) =>
        _store.ChangeAsync(_id, stored => stored! with { Status = change(stored.Status) }, Cancellation);
}
