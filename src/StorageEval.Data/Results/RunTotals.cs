using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace StorageEval.Data.Results;

/// <summary>A study's totals as a flat list, for setting runs side by side.</summary>
internal static class RunTotals
{
    /// <summary>Those of a folder whose summary has already been read, and so is sound.</summary>
    public static OrderedDictionary<string, double> Read(string folder) =>
        new(
            Numbers(JsonNode.Parse(File.ReadAllText(Path.Combine(folder, ResultNames.Summary)))?["totals"], "")
                .DistinctBy(total => total.Key)
        );

    /// <summary>Nested names are joined by an underscore; what is not a number is left out.</summary>
    public static IEnumerable<KeyValuePair<string, double>> Numbers(JsonNode? node, string name) =>
        node switch
        {
            JsonObject members => members.SelectMany(member =>
                Numbers(member.Value, name.Length == 0 ? member.Key : $"{name}_{member.Key}")
            ),
            JsonValue value when value.TryGetValue(out double number) => [new(name, number)],
            JsonValue value when value.GetValueKind() == JsonValueKind.Number =>
            [
                new(name, double.Parse(value.ToJsonString(), CultureInfo.InvariantCulture)),
            ],
            _ => [],
        };
}
