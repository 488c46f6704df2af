using System.CommandLine;
using StorageEval.Clusters;
using StorageEval.Core.Input;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Cli;

/// <summary>Runs a scenario, in this process or on a cluster.</summary>
internal sealed class RunCommand
{
    private readonly Argument<string> _path = Commands.ScenarioArgument();
    private readonly Option<string[]> _overrides = Commands.SetOption();
    private readonly Option<bool> _resume = new("--resume")
    {
        Description = "Go on from the last checkpoint of an unfinished run of the same scenario.",
    };
    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "With --cluster: print the run's id and leave it to run.",
    };
    private readonly Command _command = new("run", "Run a scenario and write its results.");
    private readonly ResultOptions _results;
    private readonly ClusterOptions _cluster;
    private readonly MaxSilenceOption _maxSilence;

    private RunCommand()
    {
        _command.Add(_path);
        _results = new ResultOptions(_command);
        _command.Add(_overrides);
        _command.Add(_resume);
        _cluster = new ClusterOptions(_command);
        _command.Add(_detach);
        _maxSilence = new MaxSilenceOption(_command);
        _command.SetAction(
            (given, cancellation) => ExitCodes.OfAsync(() => RunAsync(given, cancellation), cancellation)
        );
    }

    public static Command Create() => new RunCommand()._command;

    private async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var cluster = _cluster.Find(given) is { } access ? new ClusterClient(access) : null;
        if (given.GetValue(_detach) && (cluster is null || _results.AreGiven(given)))
            throw new InputException(
                new Place(_detach.Name),
                "this needs --cluster, and writes no results; give --out and --overwrite to 'storageeval runs download'."
            );

        var scenario = Scenario.Load(
            given.GetRequiredValue(_path),
            given.GetValue(_overrides) ?? [],
            forCluster: cluster is not null
        );
        Console.Error.WriteLine(ControlCharacters.Escape(scenario.Description));
        if (cluster is not null)
        {
            await RunOnAsync(cluster, scenario, given, cancellation);
            return;
        }

        using var telemetry = TelemetryExport.StartIfOn("storageeval");
        await _results.ShowAsync(given, scenario.Submission.Name, options =>
            scenario.RunAsync(options with { Resume = given.GetValue(_resume) }, cancellation)
        );
    }

    private async Task RunOnAsync(
        ClusterClient cluster,
        Scenario scenario,
        ParseResult given,
        CancellationToken cancellation
    )
    {
        if (given.GetValue(_detach))
        {
            Console.WriteLine(await StartAsync());
            return;
        }

        await _results.ShowAsync(given, scenario.Submission.Name, async options =>
        {
            using var results = scenario.OpenResults(options);
            if (results.HoldsResultsAlready)
                return RunFiles.AlreadyPublished(options);

            var id = await StartAsync();
            options.Notify(
                $"Run {id} goes on if you leave. 'storageeval runs download {id}' fetches its results, and 'runs cancel' stops it."
            );
            return await cluster.DownloadAsync(id, results, options, _maxSilence.Of(given), cancellation);
        });

        Task<string> StartAsync() =>
            given.GetValue(_resume)
                ? cluster.ResumeAsync(scenario, cancellation)
                : cluster.SubmitAsync(scenario, cancellation);
    }
}
