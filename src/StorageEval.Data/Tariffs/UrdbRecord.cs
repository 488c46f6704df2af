using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Data.Scenarios;

namespace StorageEval.Data.Tariffs;

/// <summary>The fields of a URDB record or of one of its tiers. It remembers which were read, so that none is dropped.</summary>
internal sealed class UrdbRecord(MapNode map)
{
    private readonly HashSet<string> _read = new(StringComparer.OrdinalIgnoreCase);

    public Place Place => map.Place;

    public static bool Resembles(MapNode map) =>
        map.Entries.Any(entry =>
            entry.Key is "label" or "utility" or "eiaid"
            || entry.Key.EndsWith("structure", StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>The field, or null if it is absent or empty. Versions of the database differ in their capitals.</summary>
    public SettingNode? this[string field]
    {
        get
        {
            _read.Add(field);
            return map
                .Entries.FirstOrDefault(entry =>
                    entry.Key.Equals(field, StringComparison.OrdinalIgnoreCase) && !IsEmpty(entry.Value)
                )
                .Value;
        }
    }

    public Place PlaceOf(string field) => this[field]?.Place ?? Place;

    public string? Text(string field) =>
        this[field] switch
        {
            null => null,
            ScalarNode scalar => scalar.Text.Trim(),
            var other => throw new InputException(other.Place, "expected text."),
        };

    public double? Number(
        string field,
        double min = -TariffSettings.MaxAmount,
        double max = TariffSettings.MaxAmount
    ) => this[field] is { } node ? NumberOf(node, min, max) : null;

    /// <summary>One number for each month, or null.</summary>
    public double[]? Monthly(string field, double min, double max) =>
        this[field] is { } node ? [.. Items(node, 12).Select(item => NumberOf(item, min, max))] : null;

    public static IReadOnlyList<SettingNode> Items(SettingNode node, int? count = null) =>
        node is ListNode list && (count is null || list.Items.Count == count)
            ? list.Items
            : throw new InputException(
                node.Place,
                count is null ? "expected a list." : $"expected a list of {count} items."
            );

    /// <summary>Numbers come quoted in some records, and flags as words.</summary>
    public static double NumberOf(SettingNode node, double min, double max)
    {
        var text = (node as ScalarNode)?.Text.ToLowerInvariant() ?? "";
        var number = text switch
        {
            "true" => 1,
            "false" => 0,
            _ => YamlNodes.NumberOf(text),
        };
        return number >= min && number <= max
            ? number.Value
            : throw new InputException(
                node.Place,
                $"found {(text.Length > 0 ? Spelling.Quote(text) : "no number")}; expected a number {new BoundsAttribute(min, max)}."
            );
    }

    /// <summary>Refuses every field that was not read and does not merely describe the tariff.</summary>
    public void RefuseUnread(Func<string, bool> isDescription)
    {
        InputProblem[] problems =
        [
            .. map
                .Entries.Where(entry =>
                    !_read.Contains(entry.Key) && !IsEmpty(entry.Value) && !isDescription(entry.Key.ToLowerInvariant())
                )
                .Select(entry => new InputProblem(
                    entry.Value.Place,
                    $"the term {Spelling.Quote(entry.Key)} is not supported. Remove it from the file if it does not apply to the site."
                )),
        ];
        if (problems.Length > 0)
            throw new InputException(problems);
    }

    private static bool IsEmpty(SettingNode node) =>
        node is NullNode or ScalarNode { Text: "" } or ListNode { Items.Count: 0 };
}
