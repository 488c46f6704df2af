using System.Globalization;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace StorageEval.Data.Scenarios;

/// <summary>Turns YAML text into setting nodes that know where they stand.</summary>
internal sealed class YamlNodes
{
    public const int MaxDepth = 32;
    private const long MaxNodes = 2_000_000;

    private readonly Parser _parser;
    private readonly Place _root;
    private readonly Dictionary<AnchorName, (SettingNode Node, long Size)> _anchors = [];
    private long _nodes;

    private YamlNodes(string text, Place root) => (_parser, _root) = (new Parser(new StringReader(text)), root);

    /// <summary>One document. A root without a line, such as an option, gives places without lines.</summary>
    public static SettingNode Parse(string text, Place root)
    {
        RefuseDeepBrackets(text, root);
        var reader = new YamlNodes(text, root);
        try
        {
            return reader.ReadDocument();
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            var place = reader.At(
                (fault as YamlException)?.Start ?? reader._parser.Current?.End ?? Mark.Empty,
                root.Key
            );

            // The parser places a tab at the start of the mapping that holds it.
            if (
                place.Line > 0
                && fault.Message.Contains(" tab ", StringComparison.Ordinal)
                && Array.FindIndex(text.Split('\n'), line => line.TrimStart(' ') is ['\t', ..]) is >= 0 and var tabbed
            )
                place = place with { Line = tabbed + 1 };
            var cause = fault is YamlException ? fault.Message.TrimEnd('.') : "a bracket or quote is not closed";
            throw new InputException(
                place,
                $"this is not valid YAML: {cause}. Check brackets, quotes and indentation (spaces, not tabs)."
            );
        }
    }

    public static double? NumberOf(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    public static bool IsNull(string text) => text is "" or "~" or "null" or "Null" or "NULL";

    // The parser looks ahead through open brackets, in time that grows with their square.
    private static void RefuseDeepBrackets(string text, Place root)
    {
        var depth = 0;
        foreach (var character in text)
        {
            depth = Math.Max(
                0,
                depth
                    + (
                        character is '[' or '{' ? 1
                        : character is ']' or '}' ? -1
                        : 0
                    )
            );
            if (depth > MaxDepth * MaxDepth)
                throw TooDeep(root);
        }
    }

    private static InputException TooDeep(Place place) =>
        new(place, $"values are nested too deeply; the limit is {MaxDepth} levels.");

    private Place At(Mark mark, string key) => new(_root.File, _root.Line == 0 ? 0 : (int)mark.Line, key);

    private SettingNode ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            return new NullNode(_root);
        var node = Read(_root, 0);
        _parser.Consume<DocumentEnd>();
        return _parser.Accept<DocumentStart>(out var second)
            ? throw new InputException(
                At(second.Start, ""),
                "a second YAML document starts here; a scenario is one document."
            )
            : node;
    }

    private SettingNode Read(Place place, int depth)
    {
        if (depth > MaxDepth)
            throw TooDeep(place);
        if (++_nodes > MaxNodes)
            throw new InputException(
                place,
                $"the scenario has over {MaxNodes:N0} values, with aliases expanded; put long series and asset lists in files."
            );
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var known))
                throw new InputException(
                    place,
                    $"the alias *{alias.Value} has no anchor before it; quote a value that starts with *."
                );
            _nodes += known.Size;
            return _nodes <= MaxNodes
                ? known.Node with
                {
                    Place = place,
                }
                : throw new InputException(place, $"aliases expand to over {MaxNodes:N0} values, which is the limit.");
        }

        var before = _nodes;
        var start = _parser.Consume<NodeEvent>();
        SettingNode node = start switch
        {
            Scalar { Style: ScalarStyle.Plain } plain => IsNull(plain.Value)
                ? new NullNode(place)
                : new ScalarNode(place, plain.Value, NumberOf(plain.Value)),
            Scalar quoted => new ScalarNode(place, quoted.Value),
            SequenceStart => ReadList(place, depth),
            _ => ReadMap(place, depth),
        };
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = (node, _nodes - before);
        return node;
    }

    private ListNode ReadList(Place place, int depth)
    {
        var items = new List<SettingNode>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(Read(At(_parser.Current!.Start, $"{place.Key}[{items.Count}]"), depth + 1));
        return new ListNode(place, items);
    }

    private MapNode ReadMap(Place place, int depth)
    {
        var entries = new OrderedDictionary<string, SettingNode>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            if (!_parser.TryConsume<Scalar>(out var key))
                throw new InputException(At(_parser.Current!.Start, place.Key), "a key must be plain text.");
            var at = At(key.Start, place.Key.Length == 0 ? key.Value : $"{place.Key}.{key.Value}");
            if (!entries.TryAdd(key.Value, Read(at, depth + 1)))
                throw new InputException(at, $"the key {Spelling.Quote(key.Value)} is given twice; keep one.");
        }

        // YAML's merge key supplies the keys that the mapping does not give itself.
        if (entries.Remove("<<", out var merged))
        {
            foreach (var source in (merged as ListNode)?.Items ?? [merged])
            {
                foreach (
                    var (key, value) in (
                        source as MapNode
                        ?? throw new InputException(source.Place, "'<<' takes a mapping, such as *defaults.")
                    ).Entries
                )
                    entries.TryAdd(key, value);
            }
        }

        return new MapNode(place, [.. entries]);
    }
}
