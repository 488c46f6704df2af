using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using MessagePack;
using MessagePack.Formatters;

namespace StorageEval.Data.Packing;

/// <summary>
/// Packs a type field by field, so that it needs no attributes or matching constructor and nothing is left behind
/// unseen. An object is an array of its shape and its fields; one of a derived type is a map from that type's name to
/// the object.
/// </summary>
internal sealed class FieldsFormatter<T> : IMessagePackFormatter<T?>
{
    private readonly PackedField<T>[] _fields = PackedField<T>.All();
    private readonly ConcurrentDictionary<string, Type> _derivedTypes = new();

    /// <summary>A hash of the fields' types and names, by which a message from another build is noticed.</summary>
    private readonly ushort _shape = BitConverter.ToUInt16(
        SHA256.HashData(
            Encoding.UTF8.GetBytes(string.Join(';', PackedFields.Of(typeof(T)).Select(PackedFields.Signature)))
        )
    );

    public void Serialize(ref MessagePackWriter writer, T? value, MessagePackSerializerOptions options)
    {
        var session = (PackingSession)options;
        if (!typeof(T).IsValueType && value?.GetType() is { } actual && actual != typeof(T))
        {
            writer.WriteMapHeader(1);
            if (!session.TryWriteKnown(ref writer, actual))
                writer.Write(NameOf(actual));
            MessagePackSerializer.Serialize(actual, ref writer, value, options);
        }
        else if (typeof(T).IsValueType || !session.TryWriteKnown(ref writer, value))
        {
            writer.WriteArrayHeader(_fields.Length + 1);
            writer.Write(_shape);
            foreach (var field in _fields)
                field.Write(ref writer, ref value!, options);
        }
    }

    public T? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        var session = (PackingSession)options;
        if (session.TryReadKnown(ref reader, out var known))
            return (T?)known;
        if (reader.NextMessagePackType == MessagePackType.Map)
            return ReadDerived(ref reader, session);
        var count = reader.ReadArrayHeader() - 1;
        if (count != _fields.Length || reader.ReadUInt16() != _shape)
            throw new MessagePackSerializationException(
                $"This {typeof(T).Name} was written by another build of StorageEval."
            );

        RuntimeHelpers.EnsureSufficientExecutionStack();
        var value = typeof(T).IsValueType
            ? default!
            : (T)session.Keep(RuntimeHelpers.GetUninitializedObject(typeof(T)));
        foreach (var field in _fields)
            field.Read(ref reader, ref value, options);
        return value;
    }

    private static string NameOf(Type type) =>
        KnownTypes.Contains(type)
            ? type.AssemblyQualifiedName!
            : throw new MessagePackSerializationException($"A message cannot hold a {type}.");

    private static Type TypeNamed(string name) =>
        KnownTypes.Find(name) ?? throw new MessagePackSerializationException($"A message cannot hold a {name}.");

    private T? ReadDerived(ref MessagePackReader reader, PackingSession session)
    {
        reader.ReadMapHeader();
        var actual = session.TryReadKnown(ref reader, out var known)
            ? (Type)known!
            : session.Keep(_derivedTypes.GetOrAdd(reader.ReadString()!, TypeNamed));
        if (actual == typeof(T) || !actual.IsAssignableTo(typeof(T)))
            throw new MessagePackSerializationException($"A {actual.Name} is not a kind of {typeof(T).Name}.");
        return (T?)MessagePackSerializer.Deserialize(actual, ref reader, session);
    }
}
