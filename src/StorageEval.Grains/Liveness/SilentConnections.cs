using System.IO.Pipelines;
using Microsoft.AspNetCore.Connections;

namespace StorageEval.Grains;

/// <summary>
/// Closes a connection between silos on which nothing arrives any more, as when a router has dropped it without a word.
/// Orleans would go on sending into it, and opens a new one once it is closed.
/// </summary>
internal sealed class SilentConnections(FailureTimeout timeout)
{
    // Roll calls keep a sound connection busy. Intervals are counted, so that a pause of this silo is only one.
    private const int MaxSilentIntervals = 2 * FailureTimeout.Probes;

    public void Watch(IConnectionBuilder connections) =>
        connections.Use(next => connection => WatchAsync(connection, next));

    private async Task WatchAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var input = new WatchedReader(connection.Transport.Input);
        connection.Transport = new DuplexPipe(input, connection.Transport.Output);
        await using var timer = new Timer(_ => Check(), null, timeout.Interval, timeout.Interval);
        await next(connection);

        void Check()
        {
            if (input.CountSilentInterval() == MaxSilentIntervals)
                connection.Abort(new ConnectionAbortedException("Nothing has arrived for twice the failure timeout."));
        }
    }

    private sealed record DuplexPipe(PipeReader Input, PipeWriter Output) : IDuplexPipe;

    private sealed class WatchedReader(PipeReader source) : PipeReader
    {
        private int _silentIntervals;

        /// <summary>Gives the number of intervals since bytes were last read.</summary>
        public int CountSilentInterval() => Interlocked.Increment(ref _silentIntervals);

        public override void AdvanceTo(SequencePosition consumed) => AdvanceTo(consumed, consumed);

        public override void AdvanceTo(SequencePosition consumed, SequencePosition examined)
        {
            Volatile.Write(ref _silentIntervals, 0);
            source.AdvanceTo(consumed, examined);
        }

        public override ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default) =>
            source.ReadAsync(cancellationToken);

        public override bool TryRead(out ReadResult result) => source.TryRead(out result);

        public override void CancelPendingRead() => source.CancelPendingRead();

        public override void Complete(Exception? exception = null) => source.Complete(exception);

        public override ValueTask CompleteAsync(Exception? exception = null) => source.CompleteAsync(exception);
    }
}
