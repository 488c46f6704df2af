using System.Collections;
using StorageEval.Core.Input;

namespace StorageEval.Core.Settings;

/// <summary>Turns what the user wrote into typed sections, reporting every problem on the way.</summary>
/// <param name="folder">What relative paths start from.</param>
/// <param name="findings">Takes the problems.</param>
internal sealed class SettingsBinder(string folder, Findings findings)
{
    /// <summary>The section, or null if it has problems.</summary>
    public T? Bind<T>(SettingNode node)
        where T : Section => (T?)Bind(typeof(T), node);

    /// <inheritdoc cref="Bind{T}(SettingNode)"/>
    public Section? Bind(Type type, SettingNode node)
    {
        var keys = SettingKey.Of(type);
        var map = node as MapNode ?? Expand(node, keys);
        if (map is null)
        {
            var examples = string.Join(", ", keys.Take(4).Select(key => key.Name));
            findings.Refuse(node.Place, $"found {Describe(node)}; expected a mapping with keys such as {examples}.");
            return null;
        }

        var problemsBefore = findings.ProblemCount;
        var section = (Section)Activator.CreateInstance(type)!;
        map = Respelt(map, keys);
        section.Written = map;
        foreach (var (name, value) in map.Entries)
        {
            if (keys.FirstOrDefault(key => key.Name == name) is not { } key)
                RefuseUnknown(name, value.Place, keys);
            else if (value is not NullNode && BindValue(key.ValueType, value, key.Bounds) is { } bound)
                key.Property.SetValue(section, bound);
        }

        foreach (var key in keys.Where(key => key.IsRequired && map[key.Name] is null or NullNode))
            findings.Refuse(map.Place, $"the key '{key.Name}' is missing; it has no default.");
        if (findings.ProblemCount == problemsBefore)
            section.Complete(findings);
        return findings.ProblemCount == problemsBefore ? section : null;
    }

    /// <summary>The mapping that a lone scalar or list stands for; null if the section has no shorthand key.</summary>
    private static MapNode? Expand(SettingNode node, IReadOnlyList<SettingKey> keys)
    {
        var shorthands = keys.Where(key => key.IsShorthand).ToList();
        var taker = shorthands.Find(key => Fits(key.ValueType, node)) ?? shorthands.FirstOrDefault();
        return taker is null ? null : new MapNode(node.Place, [new(taker.Name, node)]);
    }

    private static bool Fits(Type type, SettingNode node) =>
        node switch
        {
            ListNode list => ItemType(type) is { } item && (list.Items.Count == 0 || Fits(item, list.Items[0])),
            MapNode => type.IsSubclassOf(typeof(Section)),
            _ when ItemType(type) is { } item => Fits(item, node),
            _ when type.IsSubclassOf(typeof(Section)) => SettingKey
                .Of(type)
                .Any(key => key.IsShorthand && Fits(key.ValueType, node)),
            ScalarNode scalar => (scalar.Number is not null) == (type == typeof(double) || type == typeof(int)),
            _ => false,
        };

    private static bool IsQuotedNumber(SettingNode node) =>
        node is ScalarNode { Number: null } scalar && decimal.TryParse(scalar.Text, out _);

    private static Type? ItemType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(List<>) ? type.GenericTypeArguments[0] : null;

    private static string Describe(SettingNode node) =>
        node switch
        {
            ScalarNode scalar => Spelling.Quote(scalar.Text),
            ListNode => "a list",
            MapNode => "a mapping",
            _ => "nothing",
        };

    /// <summary>
    /// Gives each key its own name in place of its other one. Where both are given, an override wins.
    /// </summary>
    private MapNode Respelt(MapNode map, IReadOnlyList<SettingKey> keys)
    {
        foreach (var key in keys)
        {
            if (key.OtherName is null || map[key.OtherName] is not { } value)
                continue;
            var own = map[key.Name];
            if (own?.Place.IsOverride == value.Place.IsOverride)
                findings.Refuse(value.Place, $"'{key.OtherName}' and '{key.Name}' are the same key; give only one.");
            var kept = KeyValuePair.Create(key.Name, own is { Place.IsOverride: true } ? own : value);
            map = map with { Entries = [.. map.Entries.ExceptBy(key.Spellings, entry => entry.Key), kept] };
        }

        return map;
    }

    private void RefuseUnknown(string name, Place place, IReadOnlyList<SettingKey> keys)
    {
        var known = keys.SelectMany(key => key.Spellings).ToList();
        var advice = Spelling.Nearest(name, known) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"The keys here are {string.Join(", ", known)}.";
        findings.Refuse(place, $"unknown key {Spelling.Quote(name)}. {advice}");
    }

    private object? BindValue(Type type, SettingNode node, BoundsAttribute? bounds)
    {
        if (type.IsSubclassOf(typeof(Section)))
            return Bind(type, node);
        if (ItemType(type) is { } itemType)
            return BindList(type, itemType, node, bounds);
        if (type.IsAssignableTo(typeof(IDictionary)))
            return BindNamed(type, node, bounds);
        return BindScalar(type, node, bounds);
    }

    /// <summary>A single item counts as a list of one.</summary>
    private IList BindList(Type type, Type itemType, SettingNode node, BoundsAttribute? bounds)
    {
        var list = (IList)Activator.CreateInstance(type)!;
        var items = node is ListNode many ? many.Items : [node];
        foreach (var item in items)
        {
            if (BindValue(itemType, item, bounds) is { } bound)
                list.Add(bound);
        }

        return list;
    }

    private object? BindScalar(Type type, SettingNode node, BoundsAttribute? bounds)
    {
        var scalar = node as ScalarNode;
        var value = scalar is null ? null : SettingValues.Parse(type, scalar, folder);
        if (value is null)
        {
            var expected = SettingValues.Expected(type, scalar?.Text ?? "");
            var advice = IsQuotedNumber(node) ? " If it is meant as a number, remove the quotes." : "";
            findings.Refuse(node.Place, $"found {Describe(node)}; expected {expected}.{advice}");
        }
        else if (bounds is not null && scalar is { Number: { } number } && !bounds.Allows(number))
        {
            findings.Refuse(node.Place, $"found {Describe(node)}; it must be {bounds}.");
        }

        return value;
    }

    /// <summary>A mapping whose keys the user chooses.</summary>
    private IDictionary BindNamed(Type type, SettingNode node, BoundsAttribute? bounds)
    {
        var named = (IDictionary)Activator.CreateInstance(type)!;
        if (node is not MapNode map)
        {
            findings.Refuse(node.Place, $"found {Describe(node)}; expected a mapping from names to values.");
            return named;
        }

        foreach (var (name, value) in map.Entries)
        {
            if (BindValue(type.GenericTypeArguments[1], value, bounds) is { } bound)
                named[name] = bound;
        }

        return named;
    }
}
