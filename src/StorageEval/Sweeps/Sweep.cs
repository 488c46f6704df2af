using StorageEval.Core.Settings;
using StorageEval.Data.Scenarios;

namespace StorageEval.Sweeps;

/// <summary>A key of the scenario and the value that a case gives it.</summary>
internal sealed record Assignment(string Key, SettingNode Value)
{
    public string Text => TextOf(Value);

    private static string TextOf(SettingNode node) =>
        node switch
        {
            ScalarNode scalar => scalar.Text,
            ListNode list => $"[{string.Join(", ", list.Items.Select(TextOf))}]",
            MapNode map =>
                $"{{{string.Join(", ", map.Entries.Select(entry => $"{entry.Key}: {TextOf(entry.Value)}"))}}}",
            _ => "null",
        };
}

/// <summary>One combination of a sweep.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Name">Of its entry in <c>cases</c>, if there is that list.</param>
/// <param name="Listed">What that entry sets.</param>
/// <param name="Crossed">Its value of each key of the grid, then its seed.</param>
internal sealed record SweepCase(int Number, string? Name, Assignment[] Listed, Assignment[] Crossed)
{
    private const int MaxValueLength = 40;

    public IEnumerable<Assignment> Assignments => Listed.Concat(Crossed);

    /// <summary>What sets it apart, in few words, perhaps leaving out one key.</summary>
    public string Label(string? without = null)
    {
        var lastParts = Crossed.Select(one => Overrides.Parts(one.Key)![^1]).ToList();
        var areClear =
            lastParts.Distinct().Count() == lastParts.Count && !lastParts.Any(part => part.All(char.IsAsciiDigit));
        var values = Crossed.Zip(lastParts, (one, lastPart) =>
            (one.Key, Text: $"{(areClear ? lastPart : one.Key)} {Shorten(one.Text)}")
        );
        return string.Join(
            ", ",
            values.Where(one => one.Key != without).Select(one => one.Text).Prepend(Name).OfType<string>()
        );
    }

    public MapNode ApplyTo(MapNode scenario) =>
        Assignments.Aggregate(scenario, (node, one) =>
            (MapNode)Overrides.Set(node, Overrides.Parts(one.Key)!, one.Value, one.Value.Place)
        );

    private static string Shorten(string text) =>
        text.Length <= MaxValueLength ? text : $"{text[..(MaxValueLength / 2)]}...{text[^(MaxValueLength / 2)..]}";
}

/// <summary>A scenario with <c>sweep</c>: every listed case, with every combination of the grid, with every seed.</summary>
/// <param name="Base">The scenario without its <c>sweep</c>.</param>
/// <param name="Cases">In the order of the comparison table.</param>
/// <param name="Compare">The total to chart, if the user chose one.</param>
internal sealed record Sweep(MapNode Base, IReadOnlyList<SweepCase> Cases, string? Compare)
{
    public const string Key = "sweep";

    /// <summary>Null for a scenario that is not a sweep.</summary>
    public static Sweep? Read(MapNode written, IReadOnlyList<string> overrides)
    {
        if (written[Key] is null or NullNode)
            return null;
        var reader = new SweepReader(written[Key]!, overrides);
        return new Sweep(Without(written), reader.ReadCases(), reader.Compare);
    }

    public static MapNode Without(MapNode written) =>
        written with
        {
            Entries = [.. written.Entries.Where(entry => entry.Key != Key)],
        };
}
