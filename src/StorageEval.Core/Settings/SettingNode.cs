using StorageEval.Core.Input;

namespace StorageEval.Core.Settings;

/// <summary>A scenario or a table row as written, before it is bound to a <see cref="Section"/>.</summary>
internal abstract record SettingNode(Place Place);

/// <summary>A key without a value, which counts as not given.</summary>
internal sealed record NullNode(Place Place) : SettingNode(Place);

/// <summary>One value.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Text">The value as written.</param>
/// <param name="Number">Its value as a number by its file's conventions, or null if it is not one.</param>
internal sealed record ScalarNode(Place Place, string Text, double? Number = null) : SettingNode(Place);

internal sealed record ListNode(Place Place, IReadOnlyList<SettingNode> Items) : SettingNode(Place);

/// <summary>Keys in the order written; no key stands twice.</summary>
internal sealed record MapNode(Place Place, IReadOnlyList<KeyValuePair<string, SettingNode>> Entries)
    : SettingNode(Place)
{
    public SettingNode? this[string key] => Entries.FirstOrDefault(entry => entry.Key == key).Value;
}
