using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StorageEval.Grains;

/// <summary>
/// Keeps asking every silo which of the grains that this one waits for are busy. No time limit could tell a lost call
/// from a long solve, but a grain that stays idle while its answer is awaited will never give it.
/// </summary>
internal sealed partial class RollCall(
    SiloServices silo,
    AwaitedCalls awaited,
    BusyGrains busy,
    FailureTimeout timeout,
    IClusterMembershipService membership,
    ILogger<RollCall> log
) : BackgroundService
{
    // From the first of these to the last is a whole failure timeout, in which a message on its way will arrive.
    private const int IdleRollCallsOfLostCall = FailureTimeout.Probes + 1;

    // One roll call often meets a call that is on its way, but two seldom do.
    private const int IdleRollCallsOfLateCall = 2;

    // Orleans votes out a silo that none can reach. This is for one that only some cannot, so it leaves the vote time.
    private const int TimeoutsBeforeExpulsion = 4;

    private readonly ConcurrentDictionary<SiloAddress, Silence> _silences = new();

    /// <summary>
    /// The other members of the cluster whose answer is overdue. This silo's own can be late only because a silent one
    /// holds its entry in the directory.
    /// </summary>
    public List<SiloAddress> SilentSilos()
    {
        var others = silo.ActiveSilos().Where(member => !member.Equals(silo.Address));
        return [.. others.Where(other => _silences.GetValueOrDefault(other)?.Length > timeout.Interval)];
    }

    /// <summary>How many calls seem to be lost, but have not been given up yet.</summary>
    public int LateCalls() => awaited.All().Count(call => call.IdleRollCalls >= IdleRollCallsOfLateCall);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await Task.Delay(timeout.Interval, stoppingToken);
            busy.ForgetFinished();
            await CallRollAsync(stoppingToken);
        }
    }

    private async Task CallRollAsync(CancellationToken cancellation)
    {
        var silos = silo.ActiveSilos();
        foreach (var gone in _silences.Keys.Except(silos))
            _silences.TryRemove(gone, out _);

        var calls = awaited.All();
        GrainId[] targets = [.. calls.Select(call => call.Target).Distinct()];
        var answers = await Task.WhenAll(silos.Select(one => AskAsync(one, targets, cancellation)));

        // This silo comes first. While it is too busy to answer itself, it cannot judge the others.
        if (answers[0] is null)
            _silences.Clear();
        foreach (var (other, silence) in _silences)
            ExpelIfOverdue(other, silence);

        // A silo that has not answered may hold any of the grains, or be taking in a large message.
        var allAnswered = answers.All(answer => answer is not null);
        var busyTargets = answers.SelectMany(answer => answer ?? []).ToHashSet();
        foreach (var call in calls)
        {
            var isIdle = allAnswered && !busyTargets.Contains(call.Target);
            call.IdleRollCalls = isIdle ? call.IdleRollCalls + 1 : 0;
            if (call.IdleRollCalls >= IdleRollCallsOfLostCall)
                call.GiveUp();
        }
    }

    /// <summary>The busy ones among the targets; null if the silo does not answer.</summary>
    private async Task<GrainId[]?> AskAsync(SiloAddress other, GrainId[] targets, CancellationToken cancellation)
    {
        var silence = _silences.GetOrAdd(other, _ => new Silence());
        try
        {
            var grain = silo.Grains.GetGrain<ISiloGrain>(GrainKey.Of(other));
            var answer = await grain.BusyAmongAsync(targets).WaitAsync(timeout.Length, cancellation);
            _silences.TryRemove(other, out _);
            return answer;
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            silence.RollCalls++;
            return null;
        }
    }

    private void ExpelIfOverdue(SiloAddress other, Silence silence)
    {
        // Time alone would blame the other silo for a pause of this one.
        if (silence.RollCalls < FailureTimeout.Probes || silence.Length < TimeoutsBeforeExpulsion * timeout.Length)
            return;
        LogExpelling(other.Endpoint.ToString(), (int)silence.Length.TotalSeconds);
        _silences.TryRemove(other, out _);
        membership.TryKill(other).Ignore();
    }

    [LoggerMessage(LogLevel.Warning, "Silo {Endpoint} has not answered this one for {Seconds} s, so it is given up")]
    private partial void LogExpelling(string endpoint, int seconds);

    /// <summary>Lasts from a question to a silo until it next answers one.</summary>
    private sealed class Silence
    {
        private readonly long _start = Stopwatch.GetTimestamp();

        public TimeSpan Length => Stopwatch.GetElapsedTime(_start);

        public int RollCalls { get; set; }
    }
}
