using System.CommandLine;
using StorageEval.Core;
using StorageEval.Data.Results;
using StorageEval.Runs;

namespace StorageEval.Cli;

/// <summary>The options of a command that ends by writing a result folder, and how it shows that.</summary>
internal sealed class ResultOptions
{
    private readonly Option<string> _output = new("--out")
    {
        Description = "The result folder. Default: results/<scenario name>.",
        HelpName = "DIR",
    };
    private readonly Option<bool> _overwrite = new("--overwrite")
    {
        Description = "Replace earlier results in the folder, once this run has succeeded.",
    };

    public ResultOptions(Command command)
    {
        _output.Validators.Add(Commands.RefuseBlank);
        command.Add(_output);
        command.Add(_overwrite);
    }

    public bool AreGiven(ParseResult given) => given.GetValue(_output) is not null || given.GetValue(_overwrite);

    /// <summary>Shows the progress of the run, then its summary.</summary>
    public async Task ShowAsync(ParseResult given, string scenarioName, Func<RunOptions, Task<RunSummary>> run)
    {
        var folder = given.GetValue(_output) ?? Path.Combine("results", Path.GetFileName(scenarioName));
        var summary = await ProgressDisplay.ShowAsync(
            (progress, notify) =>
                run(new RunOptions(folder, given.GetValue(_overwrite)) { Progress = progress, Notify = notify })
        );
        PrintedSummary.Write(summary, folder, Console.Out);
        if (summary.Failure is { } failure)
            throw new RunFailedException(failure);
    }
}
