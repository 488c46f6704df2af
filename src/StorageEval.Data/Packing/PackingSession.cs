using MessagePack;

namespace StorageEval.Data.Packing;

/// <summary>Numbers the objects of one message, so that what is shared is sent once and is still shared on arrival.</summary>
internal sealed class PackingSession() : MessagePackSerializerOptions(PlainDataResolver.Instance)
{
    private readonly Dictionary<object, int> _written = new(ReferenceEqualityComparer.Instance);
    private readonly List<object> _read = [];

    /// <summary>Writes null, or the number of an object already sent. If false, the caller writes the object.</summary>
    public bool TryWriteKnown(ref MessagePackWriter writer, object? value)
    {
        if (value is null)
            writer.WriteNil();
        else if (_written.TryAdd(value, _written.Count))
            return false;
        else
            writer.Write(_written[value]);
        return true;
    }

    /// <summary>The reverse of <see cref="TryWriteKnown"/>. If false, the caller makes the object and calls <see cref="Keep"/>.</summary>
    public bool TryReadKnown(ref MessagePackReader reader, out object? value)
    {
        value = reader.NextMessagePackType == MessagePackType.Integer ? _read[reader.ReadInt32()] : null;
        return value is not null || reader.TryReadNil();
    }

    public T Keep<T>(T value)
        where T : notnull
    {
        _read.Add(value);
        return value;
    }
}
