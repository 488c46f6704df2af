using System.CommandLine;
using StorageEval.Clusters;

namespace StorageEval.Cli;

/// <summary>How long a command that waits for a run on a cluster puts up with hearing nothing.</summary>
internal sealed class MaxSilenceOption
{
    private const int DefaultSeconds = 600;

    private readonly Option<int> _seconds = new("--max-silence-seconds")
    {
        Description = "With --cluster: stop waiting once the silos or storage have been silent for this long.",
        DefaultValueFactory = _ => DefaultSeconds,
    };

    public MaxSilenceOption(Command command)
    {
        var least = RunStatus.LongSilence.TotalSeconds;
        _seconds.Validators.Add(given =>
        {
            if (given.Tokens is [var token] && int.TryParse(token.Value, out var seconds) && seconds < least)
                given.AddError($"{_seconds.Name}: found {seconds}; it must be at least {least}.");
        });
        command.Add(_seconds);
    }

    public TimeSpan Of(ParseResult given) => TimeSpan.FromSeconds(given.GetValue(_seconds));
}
