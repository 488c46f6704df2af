using Microsoft.Extensions.Logging;

namespace StorageEval.Silo;

/// <summary>Ends a silo that cannot go on with one log line, where Orleans would abort with a stack trace.</summary>
internal sealed partial class PlainExit(ILogger<PlainExit> log, IEnumerable<ILoggerProvider> logs) : IFatalErrorHandler
{
    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        // Orleans gives no exception when it finds the silo listed as dead.
        if (exception is null)
            LogGivenUp();
        else
            LogFault(exception.Message);

        // The log is written in the background, until it is closed.
        foreach (var provider in logs)
            provider.Dispose();
        Environment.Exit(1);
    }

    [LoggerMessage(
        LogLevel.Critical,
        "The other silos have given this one up, since it was silent for too long. It exits; start it again"
    )]
    private partial void LogGivenUp();

    [LoggerMessage(LogLevel.Critical, "The silo cannot go on, and exits: {Cause}")]
    private partial void LogFault(string cause);
}
