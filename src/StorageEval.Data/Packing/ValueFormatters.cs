using System.Buffers;
using System.Runtime.InteropServices;
using MessagePack;
using MessagePack.Formatters;

namespace StorageEval.Data.Packing;

/// <summary>An array of numbers as its bytes, which is quick and keeps every bit.</summary>
internal sealed class NumbersFormatter : IMessagePackFormatter<double[]?>
{
    public void Serialize(ref MessagePackWriter writer, double[]? value, MessagePackSerializerOptions options)
    {
        if (!((PackingSession)options).TryWriteKnown(ref writer, value))
            writer.Write(MemoryMarshal.AsBytes(value.AsSpan()));
    }

    public double[]? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        var session = (PackingSession)options;
        if (session.TryReadKnown(ref reader, out var known))
            return (double[]?)known;
        var bytes = reader.ReadBytes()!.Value;
        var numbers = session.Keep(new double[bytes.Length / sizeof(double)]);
        bytes.CopyTo(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }
}

/// <summary>A value that its text stands for.</summary>
internal sealed class TextFormatter<T>(Func<T, string> format, Func<string, T> parse) : IMessagePackFormatter<T?>
{
    public void Serialize(ref MessagePackWriter writer, T? value, MessagePackSerializerOptions options) =>
        writer.Write(value is null ? null : format(value));

    public T? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        reader.ReadString() is { } text ? parse(text) : default;
}

/// <summary>A dictionary by name, which keeps its order and whether it ignores case.</summary>
internal sealed class NamesFormatter<TMap, TValue> : IMessagePackFormatter<TMap?>
    where TMap : class, IEnumerable<KeyValuePair<string, TValue>>
{
    public void Serialize(ref MessagePackWriter writer, TMap? value, MessagePackSerializerOptions options)
    {
        var ignoresCase = value is Dictionary<string, TValue> map && map.Comparer.Equals("a", "A");
        options
            .Resolver.GetFormatterWithVerify<(bool, KeyValuePair<string, TValue>[]?)>()
            .Serialize(ref writer, (ignoresCase, value?.ToArray()), options);
    }

    public TMap? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        var (ignoresCase, entries) = options
            .Resolver.GetFormatterWithVerify<(bool, KeyValuePair<string, TValue>[]?)>()
            .Deserialize(ref reader, options);
        return entries is null
            ? null
            : new Dictionary<string, TValue>(entries, ignoresCase ? StringComparer.OrdinalIgnoreCase : null) as TMap;
    }
}
