using StorageEval.Core.Input;
using StorageEval.Core.Results;
using StorageEval.Data.Runs;
using StorageEval.Runs;
using StorageEval.Studies.Common;

namespace StorageEval.Sweeps;

/// <summary>Spreads the cases of a sweep that are not yet finished over the silos, and compares them all.</summary>
internal sealed class SweepJob(Sweep sweep, Submission submission) : IJob
{
    private readonly StudySettings _first = StudyJob.Bind(
        sweep.Cases[0].ApplyTo(sweep.Base),
        submission.Folder,
        new Findings()
    );

    public string Kind => Sweep.Key;

    public string Currency => _first.Currency;

    public ResultFormat Format => _first.ResultFormat;

    public async Task<StudyOutcome> RunAsync(IResultTables tables, Attempt attempt)
    {
        var results = await FinishedAsync(attempt);
        var left = new Queue<SweepCase>(sweep.Cases.Where(one => !results.ContainsKey(one.Number)));
        var work = new CaseWork(sweep.Base, submission.Folder, attempt.Store.Folder, attempt.Cluster.Scope);
        await foreach (
            var result in attempt.Cluster.MapAsync(
                work,
                [.. left.Select(one => (one, submission.Reads[one.Number - 1]))],
                attempt.Cancellation
            )
        )
        {
            results[left.Dequeue().Number] = result;
            attempt.Options.Progress.Report((double)results.Count / sweep.Cases.Count);
        }

        return new SweepComparison(sweep, _first, [.. sweep.Cases.Select(one => (one, results[one.Number]))]).Write(
            tables
        );
    }

    private async Task<Dictionary<int, CaseResult>> FinishedAsync(Attempt attempt)
    {
        var store = attempt.Work.At(CaseWork.FinishedFolder);
        var saved = (await store.ListAsync(attempt.Cancellation)).ToHashSet();
        Dictionary<int, CaseResult> results = [];
        foreach (var number in sweep.Cases.Select(one => one.Number).Where(number => saved.Contains($"{number}")))
        {
            try
            {
                results[number] = await store.LoadAsync<CaseResult>($"{number}", attempt.Cancellation);
            }
            catch (DamagedDataException damage)
            {
                attempt.Options.Notify($"Case {number} will be run again: {damage.Message}");
            }
        }

        if (results.Count > 0)
            attempt.Options.Notify(
                $"Going on with {results.Count:N0} of {SweepComparison.Counted(sweep.Cases.Count)} finished."
            );
        return results;
    }
}
