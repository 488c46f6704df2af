using System.Diagnostics;
using Microsoft.Extensions.Logging;
using StorageEval.Grains;

namespace StorageEval.Silo;

/// <summary>
/// Decides what the silo logs. When it wakes from a freeze, every timer and connection has a complaint. Those are left
/// out for a moment, so that the line which says why it exits stands alone.
/// </summary>
internal sealed class LogFilter : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.5);

    private readonly Lock _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly FailureTimeout _timeout;
    private readonly Timer _timer;
    private TimeSpan _lastAwake;
    private TimeSpan _quietUntil;

    public LogFilter(FailureTimeout timeout)
    {
        _timeout = timeout;
        _timer = new Timer(_ => HasJustWoken(), null, Tick, Tick);
    }

    public bool Admits(string? category, LogLevel level)
    {
        var isOurs = category?.StartsWith(nameof(StorageEval), StringComparison.Ordinal) == true;
        var lowest = isOurs ? LogLevel.Information : LogLevel.Warning;
        return level == LogLevel.Critical || (level >= lowest && !HasJustWoken());
    }

    public void Dispose() => _timer.Dispose();

    private bool HasJustWoken()
    {
        lock (_gate)
        {
            // A silo that was given up learns of it from its next reading of the list of silos.
            var now = _clock.Elapsed;
            if (now - _lastAwake > _timeout.Length)
                _quietUntil = now + (2 * _timeout.Interval);
            _lastAwake = now;
            return now < _quietUntil;
        }
    }
}
