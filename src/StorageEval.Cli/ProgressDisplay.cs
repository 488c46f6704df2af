using Spectre.Console;

namespace StorageEval.Cli;

/// <summary>News of a run on standard error, with a progress bar only on a terminal so that logs stay clean.</summary>
internal static class ProgressDisplay
{
    public static Task<T> ShowAsync<T>(Func<IProgress<double>, Action<string>, Task<T>> work)
    {
        if (Console.IsErrorRedirected)
            return work(new Bar(null), Console.Error.WriteLine);
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
                work(new Bar(context.AddTask("Running", maxValue: 1)), news => console.WriteLine(news))
            );
    }

    private sealed class Bar(ProgressTask? task) : IProgress<double>
    {
        public void Report(double value) => task?.Value(value);
    }
}
