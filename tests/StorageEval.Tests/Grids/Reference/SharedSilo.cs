using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data;
using StorageEval.Data.Scenarios;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Studies.Common;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>Runs many small scenarios cheaply: on one embedded silo, with no checkpoints, result files or report.</summary>
public sealed class SharedSilo : IAsyncLifetime
{
    private EmbeddedCluster? _cluster;

    public async ValueTask InitializeAsync() => _cluster = await EmbeddedCluster.StartAsync(CancellationToken.None);

    public ValueTask DisposeAsync() => _cluster?.DisposeAsync() ?? ValueTask.CompletedTask;

    internal Task<MemoryRun> RunAsync(GridCase grid, Trading trading) =>
        RunAsync(CaseScenario.Text(grid, trading), CaseScenario.Files(grid));

    /// <summary>Runs the scenario beside the files given. A run whose audit fails throws.</summary>
    internal async Task<MemoryRun> RunAsync(string yaml, params (string Name, string Text)[] files)
    {
        using var folder = new ScratchFolder();
        foreach (var (name, text) in files)
            folder.Write(name, text);

        var findings = new Findings();
        var written = (MapNode)YamlNodes.Parse(yaml, new Place("scenario", 1))!;
        var settings = StudyJob.Bind(written, folder.Root, findings);
        var study = findings.Attempt(() => settings.Prepare(new StudyInputs(settings, new InputFiles(), findings)));
        findings.ThrowIfRefused();

        var tables = new MemoryTables();
        var outcome = await study!.RunAsync(
            new StudyContext(tables, _cluster!, new Progress<double>(), TestContext.Current.CancellationToken)
        );
        Assert.True(outcome.AuditViolations.Count == 0, string.Join('\n', outcome.AuditViolations.Take(3)));
        return new MemoryRun(outcome.Summary, tables);
    }
}
