using System.Collections;

namespace StorageEval.Core.Records;

/// <summary>Makes the tree of plain data. It refuses what would not come back as it was.</summary>
/// <param name="keepsSharing">Whether an object that is met twice gives the same members both times.</param>
internal sealed class TreeBuilder(bool keepsSharing)
{
    private readonly Dictionary<object, StoredNode> _built = new(ReferenceEqualityComparer.Instance);

    public StoredNode Build(object? value) => Build(value, typeof(object));

    public StoredNode Build(object? value, Type declared)
    {
        if (value is null)
            return default;
        return PlainType.Of(declared == typeof(object) ? value.GetType() : declared) switch
        {
            PlainType.Whole whole => new StoredNode(whole.Value.Store(value)),
            PlainType.Sequence sequence => BuildList((IEnumerable)value, sequence.Item),
            var record => BuildRecord(value, (PlainType.Record)record),
        };
    }

    private static bool IgnoresCase(IDictionary dictionary) =>
        dictionary.GetType().GetProperty("Comparer")?.GetValue(dictionary) is IEqualityComparer<string> comparer
        && comparer.Equals("a", "A");

    private StoredNode BuildList(IEnumerable items, Type itemType)
    {
        if (items is IEnumerable<double> numbers)
            return new StoredNode(numbers.ToArray());
        if (items is IDictionary dictionary && IgnoresCase(dictionary))
            throw new NotSupportedException("A stored record cannot hold a dictionary that ignores case.");

        List<StoredNode> nodes = [];
        foreach (var item in items)
            nodes.Add(Build(item, itemType));
        return new StoredNode(nodes.ToArray());
    }

    private StoredNode BuildRecord(object value, PlainType.Record record)
    {
        if (value.GetType() != record.Type)
            throw new NotSupportedException($"A stored record cannot hold a {value.GetType()} as a {record.Type}.");
        if (keepsSharing && _built.TryGetValue(value, out var known))
            return known;

        var members = new StoredNode[record.Fields.Length];
        for (var index = 0; index < members.Length; index++)
            members[index] = Build(record.Fields[index].GetValue(value), record.Fields[index].FieldType);
        var node = new StoredNode(new StoredMembers(record.Names, members));
        if (keepsSharing)
            _built[value] = node;
        return node;
    }
}
