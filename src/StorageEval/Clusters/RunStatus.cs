using System.Text.Json;
using System.Text.Json.Serialization;
using StorageEval.Core.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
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

/// <summary>
/// How a run on a cluster stands. The client hands it over as a record. From then on it is kept as JSON, so that
/// any later version can list it.
/// </summary>
internal sealed record RunStatus(
    string Id,
    string Name,
    string Description,
    DateTimeOffset Submitted,
    Fingerprint Fingerprint
) : IStoredRecord
{
    /// <summary>Of the JSON.</summary>
    public const int CurrentFormat = 1;

    /// <summary>The longest time between two writes by the silo that drives the run.</summary>
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(10);

    /// <summary>A status that stays as it is for this long has no silo behind it.</summary>
    public static readonly TimeSpan LongSilence = 3 * Heartbeat;

    public static RecordFormat StoredAs { get; } =
        new("run-status", 2, old => old.With("IsRefused", StoredNode.From(false)));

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

    /// <summary>Whether it failed because it cannot fit in the silos' memory.</summary>
    public bool IsRefused { get; init; }

    /// <summary>The SHA-256 of each result file, by its name.</summary>
    public IReadOnlyDictionary<string, string> Files { get; init; } = new Dictionary<string, string>();

    [JsonIgnore]
    public bool HasEnded => State is not (RunState.Queued or RunState.Running);

    /// <param name="json">As <see cref="ToJson"/> gave it.</param>
    /// <param name="name">Of its blob.</param>
    public static RunStatus FromJson(byte[] json, string name)
    {
        try
        {
            var format = JsonSerializer.Deserialize<FormatOnly>(json, RunSummary.Options)?.Format;
            if (format == CurrentFormat && JsonSerializer.Deserialize<RunStatus>(json, RunSummary.Options) is { } run)
                return run.IsWellFormed() ? run : throw new DamagedDataException(name, "is damaged");
            var isNewer = format > CurrentFormat;
            throw new DamagedDataException(name, isNewer ? "was saved by a newer StorageEval; upgrade" : "is damaged");
        }
        catch (JsonException)
        {
            throw new DamagedDataException(name, "is damaged");
        }
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, RunSummary.Options);

    // The name becomes that of the result folder.
    private bool IsWellFormed() =>
        Path.GetFileName(Name) != ".." && Enum.IsDefined(State) && Notices.All(notice => notice is not null);

    private sealed record FormatOnly(int Format);
}

internal sealed record Notice(DateTimeOffset Time, string Text);
