using System.Runtime.Serialization;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Memory;
using StorageEval.Runs;
using StorageEval.Studies.Common;

namespace StorageEval.Sweeps;

/// <summary>What the comparison needs of one case. A failed case has only its <paramref name="Error"/>.</summary>
internal sealed record CaseResult(
    KeyValuePair<string, double>[] Totals,
    string[] Assumptions,
    string[] Warnings,
    long AuditChecks,
    string? Error
) : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("sweep-case", 2, RecordFormat.Unchanged);

    public static CaseResult Failed(string error) => new([], [], [], 0, error);
}

/// <summary>Runs whole cases of a sweep, each on one silo, and saves each as soon as it has succeeded.</summary>
/// <param name="Scenario">Without its sweep.</param>
/// <param name="Folder">What its paths start from.</param>
/// <param name="StoreFolder">The run's, in the silo's run store.</param>
/// <param name="Scope">The attempt's.</param>
internal sealed record CaseWork(MapNode Scenario, string Folder, string StoreFolder, string Scope)
    : SiloWork<(SweepCase Case, RecordedRead[] Reads), CaseResult>
{
    public const string FinishedFolder = "finished";

    [IgnoreDataMember]
    private Dictionary<string, ReadOnlyMemory<byte>>? _lastInputs;

    public override async Task<CaseResult> SolveAsync(
        (SweepCase Case, RecordedRead[] Reads) item,
        SiloServices silo,
        CancellationToken cancellation
    )
    {
        var store = silo.Store.Open(StoreFolder);
        var (name, work) = ($"{item.Case.Number}", store.At(Attempt.WorkFolder));
        var cluster = new GrainCluster(silo, $"{Scope}.{Guid.NewGuid():N}", staysLocal: true);
        var attempt = new Attempt(cluster, store, new RunOptions("", false), cancellation)
        {
            Work = work.At("running").At(name),
            KeepsRows = false,
        };
        try
        {
            var inputs = _lastInputs = await Submission.FetchAsync(item.Reads, store, _lastInputs ?? [], cancellation);
            var result = await Task.Run(
                () => RunAsync(item.Case, new InputPlayer(item.Reads, inputs), attempt),
                cancellation
            );
            if (result.Error is null)
                await work.At(FinishedFolder).SaveAsync(name, result, cancellation);
            return result;
        }
        finally
        {
            silo.Roster.Release(cluster.Scope);
        }
    }

    private static CaseResult ResultOf(StudyOutcome outcome)
    {
        KeyValuePair<string, double>[] totals =
        [
            .. RunTotals.Numbers(outcome.Summary["totals"], ""),
            .. RunTotals.Numbers(outcome.Summary["solve"]?["gap"], "solve_gap"),
            .. RunTotals.Numbers(outcome.Summary["draws"], "draws"),
        ];
        return outcome.AuditViolations is [var violation, ..] ? CaseResult.Failed($"Audit: {violation}")
            : totals.FirstOrDefault(total => !double.IsFinite(total.Value)).Key is { } name
                ? CaseResult.Failed($"{name} is not a finite number.")
            : new CaseResult(totals, [.. outcome.Assumptions], [.. outcome.Warnings], outcome.AuditChecks, null);
    }

    private async Task<CaseResult> RunAsync(SweepCase one, InputPlayer inputs, Attempt attempt)
    {
        using var culture = new InvariantScope();
        try
        {
            var study = StudyJob.Prepare(one.ApplyTo(Scenario), Folder, inputs);
            using var span = Telemetry.StartRun(study.Kind)?.SetTag("case", one.Number);
            var outcome = await MemoryBudget.OfThisProcess.RunAsync(
                study.Memory,
                () => study.RunAsync(new DiscardedTables(), attempt),
                attempt.Cancellation
            );
            return ResultOf(outcome);
        }
        catch (Exception fault)
            when (!attempt.Cancellation.IsCancellationRequested
                && fault is not IOException
                && !LostGrainFilter.IsClusterFault(fault)
            )
        {
            if (MemoryWatch.IsOutOfMemory(fault))
                return CaseResult.Failed(MemoryWatch.Message);
            return CaseResult.Failed(
                fault is RunFailedException or InputException
                    ? fault.Message
                    : $"StorageEval met a fault of its own: {fault.GetType().Name}: {fault.Message}"
            );
        }
    }

    private sealed class DiscardedTables : IResultTables, IResultTable
    {
        public IResultTable Create(string name, params IReadOnlyList<string> columns) => this;

        public void Add(params ReadOnlySpan<Cell> row)
        {
            foreach (var cell in row)
            {
                if (cell.Number is { } number && !double.IsFinite(number))
                    throw new RunFailedException($"A result is {number}, not a finite number.");
            }
        }

        public void Dispose() { }
    }
}
