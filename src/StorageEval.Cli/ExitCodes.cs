using StorageEval.Clusters;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Memory;

namespace StorageEval.Cli;

/// <summary>Turns the way a command ends into a message and an exit code.</summary>
internal static class ExitCodes
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static Task<int> Of(Action command, CancellationToken cancellation) =>
        OfAsync(() => Task.Run(command, cancellation), cancellation);

    public static async Task<int> OfAsync(Func<Task> command, CancellationToken cancellation)
    {
        try
        {
            EndPlainlyIfMemoryRunsOut();
            await Task.Run(command, cancellation);
            return Done;
        }
        catch (Exception fault)
        {
            var (code, message) = fault switch
            {
                _ when cancellation.IsCancellationRequested => (Interrupted, "Interrupted."),
                InputException => (BadInput, fault.Message),
                _ when MemoryWatch.IsOutOfMemory(fault) => (Failed, MemoryWatch.Message),
                RunFailedException or IOException or UnauthorizedAccessException => (Failed, fault.Message),
                _ => (
                    Failed,
                    $"StorageEval met a fault of its own. Please report it with the scenario and this text:\n{fault}"
                ),
            };
            Console.Error.WriteLine(ClusterOptions.WithoutSecrets(message));
            return code;
        }
    }

    /// <summary>
    /// Ends at once, since unwinding takes memory. The folder is then as after a kill, which loses nothing.
    /// </summary>
    private static void EndPlainlyIfMemoryRunsOut()
    {
        var message = MemoryWatch.Message;
        MemoryWatch.Start(End);
        AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
        {
            if (unhandled.ExceptionObject is OutOfMemoryException)
                End();
        };

        void End()
        {
            ProgressDisplay.LeaveTerminal();
            Console.Error.WriteLine(message);
            Environment.Exit(Failed);
        }
    }
}
