using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Records;

/// <summary>A <see cref="SettingNode"/> as plain data. Only the members of its kind are not null.</summary>
internal sealed record SavedSetting(Place Place)
{
    public string? Text { get; init; }

    public double? Number { get; init; }

    public SavedSetting[]? Items { get; init; }

    public KeyValuePair<string, SavedSetting>[]? Entries { get; init; }

    public static SavedSetting Of(SettingNode node) =>
        node switch
        {
            ScalarNode scalar => new(node.Place) { Text = scalar.Text, Number = scalar.Number },
            ListNode list => new(node.Place) { Items = [.. list.Items.Select(Of)] },
            MapNode map => new(node.Place)
            {
                Entries = [.. map.Entries.Select(entry => KeyValuePair.Create(entry.Key, Of(entry.Value)))],
            },
            _ => new(node.Place),
        };

    public static StoredNode FromVersion1(StoredNode old)
    {
        return StoredNode.From(
            new
            {
                Place = old["Place"],
                Text = IfAny("Text"),
                Number = IfAny("Number"),
                Items = IfAny("Items").MapItems(FromVersion1),
                Entries = IfAny("Entries").MapValues(FromVersion1),
            }
        );

        StoredNode IfAny(string member) => old.Has(member) ? old[member] : default;
    }

    public SettingNode ToNode()
    {
        if (Text is not null)
            return new ScalarNode(Place, Text, Number);
        if (Items is not null)
            return new ListNode(Place, [.. Items.Select(item => item.ToNode())]);
        if (Entries is not null)
            return new MapNode(
                Place,
                [.. Entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value.ToNode()))]
            );
        return new NullNode(Place);
    }
}
