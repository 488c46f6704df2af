using Spectre.Console;

namespace StorageEval.Cli;

/// <summary>A progress bar on standard error, shown only on a terminal so that logs stay clean.</summary>
internal static class ProgressDisplay
{
    public static Task<T> ShowAsync<T>(Func<IProgress<double>, Task<T>> work)
    {
        if (Console.IsErrorRedirected)
            return work(new Bar(null));
        var settings = new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes };
        return AnsiConsole.Create(settings).Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context => work(new Bar(context.AddTask("Running", maxValue: 1))));
    }

    private sealed class Bar(ProgressTask? task) : IProgress<double>
    {
        public void Report(double value) => task?.Value(value);
    }
}
