using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Core.Results;

namespace StorageEval.Data.Results;

/// <summary>A figure with its unit, ready to show.</summary>
internal sealed record Figure(string Label, string Value);

/// <summary>How many rules the audit tested, how many were broken, and which.</summary>
internal sealed record AuditSummary(long Checks, int Violations, IReadOnlyList<string> Details)
{
    public string Verdict() =>
        Violations > 0 ? $"{Violations:N0} of {Checks:N0} checks failed. Do not use these results."
        : Checks > 0 ? $"{Checks:N0} checks, no violations."
        : "No dispatch to check.";
}

/// <summary>The members of <c>summary.json</c> that every study has.</summary>
internal sealed record RunSummary
{
    public const int CurrentFormat = 1;

    public static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    [JsonRequired]
    public int Format { get; init; } = CurrentFormat;

    public required string Study { get; init; }

    public required string Currency { get; init; }

    public required string Headline { get; init; }

    public required IReadOnlyList<Figure> Figures { get; init; }

    public required IReadOnlyList<string> Assumptions { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required AuditSummary Audit { get; init; }

    /// <summary>Null in results from before it was recorded.</summary>
    public Provenance? Provenance { get; init; }

    /// <summary>What the run wrote, and so all that a later run may replace.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    public IReadOnlyList<ChartSpec> Charts { get; init; } = [];

    /// <summary>Set if part of the run failed although the rest of its results stand.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Failure { get; init; }

    public static RunSummary Read(string folder)
    {
        var path = Path.Combine(folder, ResultNames.Summary);
        if (!File.Exists(path))
        {
            var cause = CommitJournal.Read(folder) is { Stage: not CommitStage.Done }
                ? "a run has not finished moving its results in; if it was stopped, give the same command again."
                : $"found no {ResultNames.Summary}; expected the result folder of a finished run.";
            throw new InputException(new Place(folder), cause);
        }

        try
        {
            if (
                JsonSerializer.Deserialize<RunSummary>(File.ReadAllText(path), Options) is
                { Format: CurrentFormat } summary
            )
                return summary;
        }
        catch (JsonException fault)
        {
            throw new InputException(
                new Place(path, (int)(fault.LineNumber ?? -1) + 1),
                "this is not a summary as a run writes it; run the scenario again."
            );
        }

        throw new InputException(
            new Place(path),
            $"expected a summary of format {CurrentFormat}; run the scenario again."
        );
    }

    /// <summary>Writes the file, with the study's own members after the figures.</summary>
    public void Write(string folder, JsonObject studyMembers)
    {
        var json = JsonSerializer.SerializeToNode(this, Options)!.AsObject();
        var position = json.IndexOf("assumptions");
        foreach (var (name, value) in studyMembers)
            json.Insert(position++, name, Checked(value));
        File.WriteAllText(Path.Combine(folder, ResultNames.Summary), json.ToJsonString(Options) + "\n");
    }

    /// <summary>A copy without negative zeros; a number that is not finite fails the run.</summary>
    private static JsonNode? Checked(JsonNode? node) =>
        node switch
        {
            JsonObject members => new JsonObject(
                members.Select(member => KeyValuePair.Create(member.Key, Checked(member.Value)))
            ),
            JsonArray items => new JsonArray([.. items.Select(Checked)]),
            JsonValue value when value.TryGetValue(out double number) => double.IsFinite(number)
                ? JsonValue.Create(number == 0 ? 0 : number)
                : throw new RunFailedException(
                    $"{ResultNames.Summary}, {node.GetPath()}: the result is {number}, not a finite number."
                ),
            _ => node?.DeepClone(),
        };
}
