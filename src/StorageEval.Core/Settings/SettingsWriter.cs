using System.Collections;

namespace StorageEval.Core.Settings;

/// <summary>The reverse of <see cref="SettingsBinder"/>: a section with every default filled in.</summary>
internal static class SettingsWriter
{
    public static SettingNode Write(object value)
    {
        if (value is IList list)
            return new ListNode(default, [.. list.Cast<object>().Select(Write)]);
        if (value is IDictionary named)
            return new MapNode(
                default,
                [.. named.Keys.Cast<string>().Select(name => KeyValuePair.Create(name, Write(named[name]!)))]
            );
        if (value is not Section section)
            return SettingValues.Format(value);
        if (section.Abbreviation is { } single)
            return Write(single);

        var given = SettingKey
            .Of(section.GetType())
            .Select(key => (Key: key, Value: key.Property.GetValue(section)))
            .Where(entry => entry.Value is not null)
            .ToList();
        if (given is [{ Key.IsShorthand: true, Value: not (Section or IDictionary) } shorthand])
            return Write(shorthand.Value!);
        var entries = given.Select(entry => KeyValuePair.Create(entry.Key.Name, Write(entry.Value!)));
        return new MapNode(default, [.. entries]);
    }
}
