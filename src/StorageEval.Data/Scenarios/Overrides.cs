using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Scenarios;

/// <summary>Applies <c>--set KEY=VALUE</c> to a scenario.</summary>
internal static class Overrides
{
    public static MapNode Apply(MapNode scenario, string assignment)
    {
        var sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        if (sides.Length < 2 || Parts(sides[0]) is not { } keys)
            throw new InputException(
                new Place(Place.SetOption),
                $"found {Spelling.Quote(assignment)}; expected KEY=VALUE, such as aggregators[0].assets[0].power_mw=50."
            );
        var place = new Place(Place.SetOption, 0, sides[0]);
        return (MapNode)Set(scenario, keys, YamlNodes.Parse(sides[1], place), place);
    }

    /// <summary>The steps of a key such as <c>aggregators[0].name</c>; null if it is not one.</summary>
    public static string[]? Parts(string key) =>
        key.Replace("]", "").Split('.', '[') is { Length: <= YamlNodes.MaxDepth } parts && !parts.Contains("")
            ? parts
            : null;

    public static SettingNode Set(SettingNode? node, string[] keys, SettingNode value, Place place)
    {
        if (keys.Length == 0)
            return value;
        var key = keys[0];
        switch (node)
        {
            case null or NullNode:
                return Set(new MapNode(place, []), keys, value, place);
            case MapNode map:
                var entries = new OrderedDictionary<string, SettingNode>(map.Entries)
                {
                    [key] = Set(map[key], keys[1..], value, place),
                };
                return map with { Entries = [.. entries] };
            case ListNode list when int.TryParse(key, out var index) && index >= 0 && index < list.Items.Count:
                return list with
                {
                    Items =
                    [
                        .. list.Items.Select((item, at) => at == index ? Set(item, keys[1..], value, place) : item),
                    ],
                };
            case ListNode list:
                throw new InputException(
                    place,
                    $"{node.Place.Key} is a list of {list.Items.Count}; found {Spelling.Quote(key)}, expected a position counted from 0."
                );
            default:
                throw new InputException(
                    place,
                    $"{node.Place.Key} is a single value, so it has no key {Spelling.Quote(key)}; set it whole, as in {node.Place.Key}={{key: value, ...}}."
                );
        }
    }
}
