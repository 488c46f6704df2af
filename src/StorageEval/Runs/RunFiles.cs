using StorageEval.Core;
using StorageEval.Data.Results;
using StorageEval.Reports;
using StorageEval.Reports.Workbook;
using StorageEval.Studies.Common;

namespace StorageEval.Runs;

/// <summary>Makes a run's files. On a cluster a silo writes them and the client publishes them.</summary>
internal static class RunFiles
{
    private const int MaxViolationsListed = 100;

    /// <summary>Runs the job, and writes all but the report into the partial folder. By default the run was begun by the build that submitted it.</summary>
    public static async Task<RunSummary> WriteAsync(
        IJob job,
        Submission submission,
        ResultFolder results,
        Attempt attempt,
        string? begunBy = null
    )
    {
        using var span = Telemetry.StartRun(job.Kind);
        await File.WriteAllTextAsync(
            Path.Combine(results.PartialPath, ResultNames.Scenario),
            submission.ResolvedYaml,
            attempt.Cancellation
        );
        var outcome = await job.RunAsync(results, attempt);
        begunBy ??= submission.Provenance.Version;
        if (!Fingerprint.IsThisBuild(begunBy))
            outcome.Warnings.Add(
                $"The run was begun by StorageEval {begunBy} and finished by {Fingerprint.ThisBuild}. Run it afresh for the results of one version throughout."
            );
        results.FinishTables();
        FinanceWorkbook.Write(results, outcome.Summary, job.Currency);

        var summary = Summarise(job, submission, outcome, results.Files);
        summary.Write(results.PartialPath, outcome.Summary);
        return summary;
    }

    /// <summary>Adds the report and moves the files into the result folder, unless the audit failed.</summary>
    public static void Publish(ResultFolder results, RunSummary summary, CancellationToken cancellation)
    {
        if (summary.Audit.Violations > 0)
        {
            results.KeepPartial();
            throw new RunFailedException($"{AuditFailure(summary)}\nThe run's files are in {results.PartialPath}.");
        }

        Report.Write(results.PartialPath);
        cancellation.ThrowIfCancellationRequested();
        results.Commit();
    }

    /// <summary>The summary of results that <see cref="ResultFolder.HoldsResultsAlready"/> found.</summary>
    public static RunSummary AlreadyPublished(RunOptions options)
    {
        options.Notify("The same run had already succeeded, and its results are now in place.");
        return RunSummary.Read(options.OutFolder);
    }

    public static string? AuditFailure(RunSummary summary) =>
        summary.Audit.Violations > 0 ? $"Audit: {summary.Audit.Verdict()} The first: {summary.Audit.Details[0]}" : null;

    private static RunSummary Summarise(
        IJob job,
        Submission submission,
        StudyOutcome outcome,
        IReadOnlyList<string> files
    ) =>
        new()
        {
            Study = job.Kind,
            Currency = job.Currency,
            Headline = outcome.Headline,
            Figures = [.. outcome.Figures.Select(figure => new Figure(figure.Label, figure.Value))],
            Assumptions = outcome.Assumptions,
            Warnings = [.. submission.Warnings.Union(outcome.Warnings)],
            Audit = new AuditSummary(
                outcome.AuditChecks,
                outcome.AuditViolations.Count,
                [.. outcome.AuditViolations.Take(MaxViolationsListed)]
            ),
            Provenance = submission.Provenance,
            Files = files,
            Charts = outcome.Charts,
            Failure = outcome.Failure,
        };
}
