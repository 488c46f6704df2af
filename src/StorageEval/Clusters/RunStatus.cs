using System.Text.Json.Serialization;
using StorageEval.Runs;

namespace StorageEval.Clusters;

internal enum RunState
{
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <summary>How a run on a cluster stands. It is stored as JSON, so that any later version can list it.</summary>
internal sealed record RunStatus(
    string Id,
    string Name,
    string Description,
    DateTimeOffset Submitted,
    Fingerprint Fingerprint
)
{
    public const int CurrentFormat = 1;

    [JsonPropertyOrder(-1)]
    public int Format { get; init; } = CurrentFormat;

    public RunState State { get; init; }

    /// <summary>The share done, from 0 to 1.</summary>
    public double Progress { get; init; }

    public DateTimeOffset Updated { get; init; }

    /// <summary>The address of the silo that drives it.</summary>
    public string? Silo { get; init; }

    /// <summary>How often it has been started, on any silo.</summary>
    public int Attempts { get; init; }

    /// <summary>The attempts since it last got any further.</summary>
    public int FruitlessAttempts { get; init; }

    /// <summary>The latest news, such as restarts.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    public string? Error { get; init; }

    /// <summary>The SHA-256 of each result file, by its name.</summary>
    public IReadOnlyDictionary<string, string> Files { get; init; } = new Dictionary<string, string>();

    [JsonIgnore]
    public bool HasEnded => State is not (RunState.Queued or RunState.Running);
}

internal sealed record Notice(DateTimeOffset Time, string Text);
