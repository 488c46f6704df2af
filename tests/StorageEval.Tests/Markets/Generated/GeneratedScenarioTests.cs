using System.Diagnostics;
using StorageEval.Core.Input;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Data;
using StorageEval.Data.Scenarios;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Studies.Common;

namespace StorageEval.Tests.Markets.Generated;

/// <summary>
/// No valid scenario is refused, crashes or fails its audit. <c>STORAGEEVAL_SEEDS</c> and <c>STORAGEEVAL_FIRST_SEED</c>
/// choose the seeds. With xUnit's diagnostics on, each scenario is printed, and then how it ended.
/// </summary>
public class GeneratedScenarioTests
{
    private const int QuickSeeds = 100;

    /// <summary>These once found faults, and are always drawn.</summary>
    private static readonly int[] KeptSeeds = [1174];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Every_scenario_finishes_with_a_clean_audit()
    {
        await using var silo = await EmbeddedCluster.StartAsync(Cancellation);

        List<string> failures = [];
        foreach (var seed in SeedRange.OrFirst(QuickSeeds).Union(KeptSeeds))
        {
            var scenario = new RandomScenario(seed);
            TestContext.Current.SendDiagnosticMessage($"Seed {seed} is {scenario.Yaml}");
            var began = Stopwatch.GetTimestamp();
            var failure = await FailureOfAsync(scenario, silo);
            var milliseconds = Stopwatch.GetElapsedTime(began).TotalMilliseconds;
            TestContext.Current.SendDiagnosticMessage($"Seed {seed}, {milliseconds:F0} ms: {failure}");
            if (failure is not null)
                failures.Add($"Seed {seed}: {failure.Split('\n')[0]}");
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    private static async Task<string?> FailureOfAsync(RandomScenario scenario, EmbeddedCluster silo)
    {
        var cluster = new GrainCluster(silo.Silo, $"{Guid.NewGuid():N}");
        try
        {
            var context = new StudyContext(new FiniteTables(), cluster, new Progress<double>(), Cancellation);
            var outcome = await Prepare(scenario).RunAsync(context);
            Assert.True(outcome.AuditChecks > 0, "Nothing was audited.");
            return outcome.AuditViolations.FirstOrDefault();
        }
        catch (Exception fault) when (!Cancellation.IsCancellationRequested)
        {
            return fault.ToString();
        }
        finally
        {
            silo.Silo.Roster.Release(cluster.Scope);
        }
    }

    private static IStudy Prepare(RandomScenario scenario)
    {
        var findings = new Findings();
        var written = (MapNode)YamlNodes.Parse(scenario.Yaml, new Place("scenario", 1))!;
        var settings = StudyJob.Bind(written, "/", findings);
        scenario.Code.SupplyTo(settings, findings);
        var study = settings.Prepare(new StudyInputs(settings, new InputFiles(findings), findings));
        findings.ThrowIfRefused();
        return study;
    }

    /// <summary>Keeps no row, and takes only finite numbers.</summary>
    private sealed class FiniteTables : IResultTables, IResultTable
    {
        public IResultTable Create(string name, params IReadOnlyList<string> columns) => this;

        public void Add(params ReadOnlySpan<Cell> row)
        {
            foreach (var cell in row)
                Assert.True(double.IsFinite(cell.Number ?? 0), "A result is not a finite number.");
        }

        public void Dispose() { }
    }
}
