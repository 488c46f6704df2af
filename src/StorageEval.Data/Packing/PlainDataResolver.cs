using System.Text.Json.Nodes;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.ImmutableCollection;
using MessagePack.Resolvers;
using NodaTime;

namespace StorageEval.Data.Packing;

/// <summary>
/// Decides what may be packed: numbers, text, times, collections, and this product's own types made of those.
/// </summary>
internal sealed class PlainDataResolver : IFormatterResolver
{
    private static readonly IFormatterResolver Standard = CompositeResolver.Create(
        NativeDateTimeResolver.Instance,
        BuiltinResolver.Instance,
        ImmutableCollectionResolver.Instance,
        DynamicGenericResolver.Instance
    );

    private static readonly Type[] Maps =
    [
        typeof(Dictionary<,>),
        typeof(IReadOnlyDictionary<,>),
        typeof(IDictionary<,>),
    ];

    public static PlainDataResolver Instance { get; } = new();

    public IMessagePackFormatter<T>? GetFormatter<T>() => Cache<T>.Formatter;

    private static object? Find<T>() =>
        typeof(T) switch
        {
            var type when type == typeof(double[]) => new NumbersFormatter(),
            var type when type == typeof(DateTimeZone) => new TextFormatter<DateTimeZone>(
                zone => zone.Id,
                id => DateTimeZoneProviders.Tzdb[id]
            ),
            var type when type.IsAssignableTo(typeof(JsonNode)) => new TextFormatter<T>(
                node => ((JsonNode)(object)node!).ToJsonString(),
                json => (T)(object)JsonNode.Parse(json)!
            ),
            var type when type.IsAssignableTo(typeof(Delegate)) => null,
            { IsEnum: true } type => Activator.CreateInstance(typeof(GenericEnumFormatter<>).MakeGenericType(type)),
            { GenericTypeArguments: [var key, var value] } type
                when key == typeof(string) && Maps.Contains(type.GetGenericTypeDefinition()) =>
                Activator.CreateInstance(typeof(NamesFormatter<,>).MakeGenericType(type, value)),
            { IsArray: false } type when type == typeof(object) || KnownTypes.IsOurs(type) => new FieldsFormatter<T>(),
            var type => (object?)Standard.GetFormatter<T>()
                ?? (type.IsValueType && !type.IsPrimitive ? new FieldsFormatter<T>() : null),
        };

    private static class Cache<T>
    {
        public static readonly IMessagePackFormatter<T>? Formatter = (IMessagePackFormatter<T>?)Find<T>();
    }
}
