using Spectre.Console;
using StorageEval.Core.Input;

namespace StorageEval.Cli;

/// <summary>News of a run on standard error, with a progress bar only on a terminal so that logs stay clean.</summary>
internal static class ProgressDisplay
{
    public static async Task<T> ShowAsync<T>(Func<IProgress<double>, Action<string>, Task<T>> work)
    {
        if (Console.IsErrorRedirected)
            return await work(new Bar(null), news => Console.Error.WriteLine(ControlCharacters.Escape(news)));

        // The bar is drawn with control codes of its own.
        using var unguarded = StandardStreams.LetControlCodesThroughError();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        return await console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
                work(new Bar(context.AddTask("Running", maxValue: 1)), news =>
                    console.WriteLine(ControlCharacters.Escape(news))
                )
            );
    }

    /// <summary>For a process that ends while the bar may be showing, which hides the cursor.</summary>
    public static void LeaveTerminal()
    {
        if (Console.IsErrorRedirected || Console.IsOutputRedirected)
            return;
        Console.CursorVisible = true;
        Console.Error.WriteLine();
    }

    private sealed class Bar(ProgressTask? task) : IProgress<double>
    {
        public void Report(double value) => task?.Value(value);
    }
}
