using System.CommandLine;
using System.Text.Json;
using StorageEval.Clusters;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Results;
using StorageEval.Runs;

namespace StorageEval.Cli;

/// <summary>The commands that look after the runs of a cluster.</summary>
internal static class RunsCommands
{
    public static Command Create() =>
        new("runs", "List, watch, cancel and fetch the runs of a cluster.")
        {
            List(),
            Status(),
            Download(),
            Cancel(),
            Delete(),
        };

    private static Command List()
    {
        var json = JsonOption();
        return OnCluster(
            new Command("list", "List the runs, oldest first.") { json },
            async (cluster, given, cancellation) =>
            {
                var runs = await cluster.ListAsync(cancellation);
                Console.WriteLine(
                    given.GetValue(json) ? JsonSerializer.Serialize(runs, RunSummary.Options)
                    : runs.Count == 0 ? "The cluster has no runs."
                    : string.Join('\n', runs.Select(Line))
                );
            }
        );
    }

    private static Command Status()
    {
        var (id, json) = (IdArgument(), JsonOption());
        return OnCluster(
            new Command("status", "Show how far a run has got, and what has happened to it.") { id, json },
            async (cluster, given, cancellation) =>
            {
                var run = await cluster.StatusAsync(given.GetRequiredValue(id), cancellation);
                string?[] lines =
                [
                    Line(run),
                    .. run.Notices.Select(notice => $"  {notice.Time:u}  {notice.Text}"),
                    run.Error,
                    $"Last heard of at {run.Updated:u}.",
                ];
                Console.WriteLine(
                    given.GetValue(json)
                        ? JsonSerializer.Serialize(run, RunSummary.Options)
                        : string.Join('\n', lines.OfType<string>())
                );
            }
        );
    }

    private static Command Download()
    {
        var id = IdArgument();
        var command = new Command("download", "Wait for a run to end, showing its progress, and write its results.")
        {
            id,
        };
        var output = new ResultOptions(command);
        var maxSilence = new MaxSilenceOption(command);
        return OnCluster(command, async (cluster, given, cancellation) =>
        {
            var run = await cluster.StatusAsync(given.GetRequiredValue(id), cancellation);
            await output.ShowAsync(given, run.Name, async options =>
            {
                using var results = new ResultFolder(
                    options.OutFolder,
                    options.Overwrite,
                    new ProtectedInputs([]),
                    origin: run.Fingerprint.Origin()
                );
                if (results.HoldsResultsAlready)
                    return RunFiles.AlreadyPublished(options);

                return await cluster.DownloadAsync(run.Id, results, options, maxSilence.Of(given), cancellation);
            });
        });
    }

    private static Command Cancel()
    {
        var id = IdArgument();
        return OnCluster(
            new Command("cancel", "Stop a run. Its checkpoints are kept for 'run --resume'.") { id },
            async (cluster, given, cancellation) =>
                Console.WriteLine(Line(await cluster.CancelAsync(given.GetRequiredValue(id), cancellation)))
        );
    }

    private static Command Delete()
    {
        var id = IdArgument();
        return OnCluster(
            new Command("delete", "Remove an ended run from storage, with its inputs, checkpoints and results.") { id },
            async (cluster, given, cancellation) =>
            {
                await cluster.DeleteAsync(given.GetRequiredValue(id), cancellation);
                Console.WriteLine($"Deleted run {given.GetRequiredValue(id)}.");
            }
        );
    }

    private static Command OnCluster(Command command, Func<ClusterClient, ParseResult, CancellationToken, Task> action)
    {
        var cluster = new ClusterOptions(command);
        command.SetAction(
            (given, cancellation) =>
                ExitCodes.OfAsync(
                    () => action(new ClusterClient(cluster.Require(given)), given, cancellation),
                    cancellation
                )
        );
        return command;
    }

    private static Argument<string> IdArgument() => Commands.Required("RUN", "The run's id.");

    private static Option<bool> JsonOption() => new("--json") { Description = "Print JSON." };

    private static string Line(RunStatus run)
    {
        var state = SettingKey.NameOf(run.State);
        var percent = Math.Floor(100 * run.Progress);
        var line = ControlCharacters.Escape($"{run.Id}  {state, -9} {percent, 3}%  {run.Name}: {run.Description}");
        var isSilent = !run.HasEnded && DateTimeOffset.UtcNow - run.Updated > RunStatus.LongSilence;
        return isSilent ? $"{line} (No silo has reported on it since {run.Updated:u}.)" : line;
    }
}
