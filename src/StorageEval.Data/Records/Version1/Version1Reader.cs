using MessagePack;
using StorageEval.Core.Records;

namespace StorageEval.Data.Records.Version1;

/// <summary>Reads what 0.1.0 and 0.2.0 packed, as a tree under the names that their fields had.</summary>
internal sealed class Version1Reader
{
    // Objects, arrays of doubles and names of types are numbered as they are met, and given by number after that.
    private readonly List<StoredNode> _met = [];

    public static StoredNode Read(string record, ReadOnlyMemory<byte> bytes)
    {
        var reader = new MessagePackReader(bytes);
        return new Version1Reader().Read(ref reader, Layouts.RootOf(record));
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
        return type switch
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
    }

    private StoredNode ReadNumbers(ref MessagePackReader reader) =>
        reader.NextMessagePackType == MessagePackType.Integer
            ? _met[reader.ReadInt32()]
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
            return _met[reader.ReadInt32()];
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

        // The one field that 0.1.0 lacked is a number, which starts from zero.
        var members = new StoredMembers(layout.Fields, new StoredNode[layout.Fields.Length]);
        var node = layout.Kind == LayoutKind.Class ? Meet(members) : new StoredNode(members);
        for (var index = 0; index < members.Values.Length; index++)
            members.Values[index] = index < count ? Read(ref reader, layout.FieldTypes[index]) : new StoredNode(0.0);
        return Version1Times.FromFields(layout.Name, node);
    }

    /// <summary>A map from the type's full name, which its assembly follows after a comma, to the object.</summary>
    private StoredNode ReadDerived(ref MessagePackReader reader)
    {
        reader.ReadMapHeader();
        var fullName =
            reader.NextMessagePackType == MessagePackType.Integer
                ? _met[reader.ReadInt32()]
                : Meet(reader.ReadString());
        var type = fullName.Text.Split(',')[0].Split('.')[^1];
        return Read(ref reader, type).With(Layouts.TypeMember, type);
    }

    private StoredNode Meet(object? value)
    {
        _met.Add(new StoredNode(value));
        return _met[^1];
    }
}
