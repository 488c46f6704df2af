using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StorageEval.Data.Runs;
using StorageEval.Grains;

namespace StorageEval.Clusters;

/// <summary>
/// Every silo keeps waking the unfinished runs, so that one whose silo has gone is taken up by another.
/// </summary>
internal sealed partial class RunKeeper(ClusterStore store, IGrainFactory grains, ILogger<RunKeeper> log)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private long _lastListing = Stopwatch.GetTimestamp();

    /// <summary>Whether the queue has been read lately.</summary>
    public bool StorageAnswers => Stopwatch.GetElapsedTime(_lastListing) < 3 * Interval;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                // A call that fails, or hangs on a dying silo, is simply made again next time.
                foreach (var id in await store.QueuedAsync(stoppingToken))
                    grains.GetGrain<IDriverGrain>(id).WakeAsync().Ignore();
                _lastListing = Stopwatch.GetTimestamp();
            }
            catch (StorageUnavailableException fault)
            {
                LogUnavailable(fault.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Cause}")]
    private partial void LogUnavailable(string cause);
}
