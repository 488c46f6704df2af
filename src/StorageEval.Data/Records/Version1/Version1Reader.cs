using MessagePack;
using StorageEval.Core.Records;

namespace StorageEval.Data.Records.Version1;

/// <summary>Reads what 0.1.0 and 0.2.0 packed, as a tree under the names that their fields had.</summary>
internal sealed class Version1Reader(long maxNodes)
{
    // What is shared is stored once but counts each time that it is used, so a tree may outnumber its bytes.
    private const long MaxNodesPerByte = 100;

    // Objects, arrays of doubles and names of types are numbered as they are met, and given by number after that.
    // An object is null here until it has been read in full.
    private readonly List<Shared?> _met = [];
    private long _nodes;
    private int _depth;
    private int _deepest;

    public static StoredNode Read(string record, ReadOnlyMemory<byte> bytes)
    {
        var reader = new MessagePackReader(bytes);
        return new Version1Reader(MaxNodesPerByte * bytes.Length).Read(ref reader, Layouts.RootOf(record));
    }

    private static StoredNode ReadTimestamp(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        var clockTicks = reader.ReadDateTime().Ticks;
        return StoredNode.From(new DateTimeOffset(clockTicks, TimeSpan.FromMinutes(reader.ReadInt16())));
    }

    private StoredNode Read(ref MessagePackReader reader, string type)
    {
        if (reader.TryReadNil())
            return default;
        Count(1);
        Reach(++_depth);
        var node = type switch
        {
            "bool" => new StoredNode(reader.ReadBoolean()),
            "integer" => new StoredNode(reader.ReadInt64()),
            "double" => new StoredNode(reader.ReadDouble()),
            "text" => new StoredNode(reader.ReadString()),
            "timestamp" => ReadTimestamp(ref reader),
            "numbers" => ReadNumbers(ref reader),
            [.., '[', ']'] => ReadList(ref reader, type[..^2]),
            [.., '{', '}'] => ReadDictionary(ref reader, type[..^2]),
            _ => ReadByLayout(ref reader, Layouts.Of(type)),
        };
        _depth--;
        return node;
    }

    private StoredNode ReadNumbers(ref MessagePackReader reader) =>
        reader.NextMessagePackType == MessagePackType.Integer
            ? Recall(reader.ReadInt32())
            : Meet(TreeBytes.ToNumbers(reader.ReadBytes()!.Value));

    private StoredNode ReadList(ref MessagePackReader reader, string itemType)
    {
        var items = new StoredNode[reader.ReadArrayHeader()];
        for (var index = 0; index < items.Length; index++)
            items[index] = Read(ref reader, itemType);
        return new StoredNode(items);
    }

    /// <summary>Its entries follow a flag for whether it ignores case.</summary>
    private StoredNode ReadDictionary(ref MessagePackReader reader, string entryType)
    {
        reader.ReadArrayHeader();
        reader.ReadBoolean();
        return Read(ref reader, $"{entryType}[]");
    }

    private StoredNode ReadByLayout(ref MessagePackReader reader, Layout layout)
    {
        if (layout.Kind == LayoutKind.Enum)
            return new StoredNode(layout.Fields[reader.ReadInt32()]);
        if (reader.NextMessagePackType == MessagePackType.Integer)
            return Recall(reader.ReadInt32());
        if (reader.NextMessagePackType == MessagePackType.Map)
            return ReadDerived(ref reader);

        var count = reader.ReadArrayHeader();
        if (layout.Kind != LayoutKind.Tuple)
        {
            count--;
            var lacking = Array.IndexOf(layout.Checks, reader.ReadInt32());
            if (lacking < 0 || count != layout.Fields.Length - lacking)
                throw new InvalidDataException($"its {layout.Name} is in a layout that no release had");
        }

        var node =
            layout.Kind == LayoutKind.Class
                ? ReadShareable(ref reader, layout, count)
                : ReadFields(ref reader, layout, count);
        return Version1Times.FromFields(layout.Name, node);
    }

    /// <summary>Reads an object, and notes how large it is for those that share it.</summary>
    private StoredNode ReadShareable(ref MessagePackReader reader, Layout layout, int count)
    {
        var number = _met.Count;
        _met.Add(null);
        var nodesBefore = _nodes;
        var deepestBefore = _deepest;
        _deepest = _depth;

        var node = ReadFields(ref reader, layout, count);
        _met[number] = new Shared(node, _nodes - nodesBefore, Levels: _deepest - _depth);
        Reach(deepestBefore);
        return node;
    }

    private StoredNode ReadFields(ref MessagePackReader reader, Layout layout, int count)
    {
        // The one field that 0.1.0 lacked is a number, which starts from zero.
        var values = new StoredNode[layout.Fields.Length];
        for (var index = 0; index < values.Length; index++)
            values[index] = index < count ? Read(ref reader, layout.FieldTypes[index]) : new StoredNode(0.0);
        return new StoredNode(new StoredMembers(layout.Fields, values));
    }

    /// <summary>A map from the type's full name, which its assembly follows after a comma, to the object.</summary>
    private StoredNode ReadDerived(ref MessagePackReader reader)
    {
        reader.ReadMapHeader();
        var fullName =
            reader.NextMessagePackType == MessagePackType.Integer
                ? Recall(reader.ReadInt32())
                : Meet(reader.ReadString());
        var type = fullName.Text.Split(',')[0].Split('.')[^1];
        return Read(ref reader, type).With(Layouts.TypeMember, type);
    }

    private StoredNode Meet(object? value)
    {
        var node = new StoredNode(value);
        _met.Add(new Shared(node, Nodes: 0, Levels: 0));
        return node;
    }

    private StoredNode Recall(int number)
    {
        var shared = _met.ElementAtOrDefault(number)
            ?? throw new InvalidDataException("an object in it contains itself, or one that is not there");
        Count(shared.Nodes);
        Reach(_depth + shared.Levels);
        return shared.Node;
    }

    private void Count(long nodes)
    {
        _nodes += nodes;
        if (_nodes > maxNodes)
            throw new InvalidDataException("it stands for more values than its size allows");
    }

    private void Reach(int depth)
    {
        TreeBytes.CheckDepth(depth);
        _deepest = Math.Max(_deepest, depth);
    }

    /// <summary>A value with the number of nodes, and of levels, below it.</summary>
    private sealed record Shared(StoredNode Node, long Nodes, int Levels);
}
