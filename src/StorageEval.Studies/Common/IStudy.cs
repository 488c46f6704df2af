using System.Text.Json.Nodes;
using StorageEval.Core;
using StorageEval.Core.Results;
using StorageEval.Markets.Operator;

namespace StorageEval.Studies.Common;

/// <summary>A study whose input has been read and checked.</summary>
internal interface IStudy
{
    /// <summary>One line on what would be run, such as the period and the number of assets.</summary>
    string Description { get; }

    Task<StudyOutcome> RunAsync(StudyContext context);
}

/// <summary>What a running study may use.</summary>
/// <param name="Tables">Takes the result tables.</param>
/// <param name="Cluster">Runs work on grains.</param>
/// <param name="Progress">Takes the share done, from 0 to 1.</param>
/// <param name="Cancellation">Set when the user interrupts.</param>
internal sealed record StudyContext(
    IResultTables Tables,
    ICluster Cluster,
    IProgress<double> Progress,
    CancellationToken Cancellation
)
{
    public ICheckpoints Checkpoints { get; init; } = NoCheckpoints.Instance;
}

/// <summary>What a study adds to <c>summary.json</c> and to the printed summary.</summary>
internal sealed class StudyOutcome
{
    /// <summary>The answer in a sentence.</summary>
    public required string Headline { get; init; }

    /// <summary>The study's own members of the summary, <c>totals</c> first.</summary>
    public required JsonObject Summary { get; init; }

    /// <summary>A few figures to print and to head the report, formatted with their units.</summary>
    public List<(string Label, string Value)> Figures { get; init; } = [];

    /// <summary>The charts and tables of the report, in order.</summary>
    public List<ChartSpec> Charts { get; init; } = [];

    /// <summary>What the numbers rest on, such as the foresight assumed.</summary>
    public List<string> Assumptions { get; init; } = [];

    public List<string> Warnings { get; init; } = [];

    /// <summary>How many rules the audit tested; 0 for a study without dispatch.</summary>
    public long AuditChecks { get; init; }

    /// <summary>Any violation fails the run.</summary>
    public List<string> AuditViolations { get; init; } = [];

    /// <summary>Fails the run but lets its results stand, as when some cases of a sweep failed.</summary>
    public string? Failure { get; init; }
}
