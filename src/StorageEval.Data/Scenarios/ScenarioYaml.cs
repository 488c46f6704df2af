using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Scenarios;

/// <summary>Reads and writes scenarios.</summary>
internal static partial class ScenarioYaml
{
    private const long MaxBytes = 32 << 20;

    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>The scenario in a file, after overrides of the form <c>KEY=VALUE</c>.</summary>
    public static MapNode Load(string path, IReadOnlyList<string> overrides, Findings? findings = null)
    {
        using var reader = TextFile.Open(() => LimitedStream.OpenFile(path, MaxBytes), path, findings);
        var scenario =
            YamlNodes.Parse(
                PastedSpaces().Replace(reader.ReadToEnd(), spaces => new string(' ', spaces.Length)),
                new Place(path, 1)
            ) as MapNode
            ?? throw new InputException(
                new Place(path),
                "this is not a scenario; expected keys and values, such as 'study: market'."
            );
        return overrides.Aggregate(scenario, Overrides.Apply);
    }

    /// <summary>Writes YAML that <see cref="Load"/> reads back as the same keys and values.</summary>
    public static void Write(SettingNode node, TextWriter writer) => WriteBlock(node, writer, "", "");

    private static void WriteBlock(SettingNode node, TextWriter writer, string lead, string indent)
    {
        if (OneLine(node) is { } line)
        {
            writer.Write($"{lead}{line}\n");
            return;
        }

        foreach (var item in (node as ListNode)?.Items ?? [])
        {
            WriteBlock(item, writer, lead + "- ", indent + "  ");
            lead = indent;
        }

        foreach (var (key, value) in (node as MapNode)?.Entries ?? [])
        {
            var inline = OneLine(value);
            writer.Write($"{lead}{Text(key)}:{(inline is null ? "" : " ")}{inline}\n");
            if (inline is null)
                WriteBlock(value, writer, indent + "  ", indent + "  ");
            lead = indent;
        }
    }

    private static string? OneLine(SettingNode node) =>
        node switch
        {
            NullNode => "null",
            ScalarNode { Number: { } number } scalar => YamlNodes.NumberOf(scalar.Text) == number
                ? scalar.Text
                : $"{number:R}",
            ScalarNode scalar => Text(scalar.Text),
            MapNode { Entries.Count: 0 } => "{}",
            ListNode list when list.Items.All(item => item is ScalarNode) =>
                $"[{string.Join(", ", list.Items.Select(OneLine))}]",
            _ => null,
        };

    private static string Text(string text) =>
        Plain().IsMatch(text) && !YamlNodes.IsNull(text) && YamlNodes.NumberOf(text) is null
            ? text
            : Surrogates()
                .Replace(JsonSerializer.Serialize(text, Quoting), pair =>
                    pair.Length == 2 ? pair.Value : Regex.Unescape(pair.Value)
                );

    [GeneratedRegex(@"\A[A-Za-z0-9_/][A-Za-z0-9_/.+-]*\z")]
    private static partial Regex Plain();

    // Text copied from a web page has no-break spaces where YAML needs plain ones.
    [GeneratedRegex(@"(?<=^|[:,-])[ \u00A0]+", RegexOptions.Multiline)]
    private static partial Regex PastedSpaces();

    // JSON escapes a character outside the basic plane as two halves, which YAML does not allow.
    [GeneratedRegex(@"\\\\|\\uD[89A-F][0-9A-F]{2}")]
    private static partial Regex Surrogates();
}
