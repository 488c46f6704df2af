using System.Diagnostics;
using System.Diagnostics.Metrics;
using NodaTime;
using NodaTime.Text;

namespace StorageEval.Core;

/// <summary>The traces and metrics of a run. They cost next to nothing unless something listens.</summary>
internal static class Telemetry
{
    public const string Name = "StorageEval";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Solves = Meter.CreateCounter<long>("storageeval.solves", "{solve}");
    private static readonly Counter<double> SolverTime = Meter.CreateCounter<double>("storageeval.solver.time", "s");
    private static readonly Gauge<double> Gap = Meter.CreateGauge<double>("storageeval.gap", "1");
    private static readonly Counter<long> AssetDays = Meter.CreateCounter<long>(
        "storageeval.asset_days",
        "{asset_day}"
    );

    /// <summary>The span from which the current grain was called.</summary>
    public static AsyncLocal<ActivityContext> Caller { get; } = new();

    public static Activity? StartRun(string study) => Start("run")?.SetTag("study", study);

    public static Activity? StartDay(LocalDate date) => Start("day")?.SetTag("date", LocalDatePattern.Iso.Format(date));

    /// <summary>One span covers a market's auctions of one day.</summary>
    public static Activity? StartAuction(string market) => Start("auction")?.SetTag("market", market);

    public static Activity? StartRound(int round) => Start("round")?.SetTag("round", round);

    /// <summary>Times the solves made until the result is disposed.</summary>
    public static SolveTimer TimeSolves(string solver, int count = 1) =>
        Solves.Enabled ? new(solver, count, Stopwatch.GetTimestamp()) : default;

    /// <summary>The relative gap that an iterative method has reached.</summary>
    public static void RecordGap(double gap) => Gap.Record(gap);

    public static void CountAssetDays(long count) => AssetDays.Add(count);

    private static Activity? Start(string name) =>
        Source.StartActivity(name, ActivityKind.Internal, Activity.Current?.Context ?? Caller.Value);

    internal readonly struct SolveTimer(string? solver, int count, long started) : IDisposable
    {
        public void Dispose()
        {
            if (solver is null)
                return;
            var tag = new KeyValuePair<string, object?>("solver", solver);
            Solves.Add(count, tag);
            SolverTime.Add(Stopwatch.GetElapsedTime(started).TotalSeconds, tag);
        }
    }
}
