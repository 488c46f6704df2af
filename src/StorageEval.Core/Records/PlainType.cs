using System.Collections.Concurrent;
using System.Reflection;

namespace StorageEval.Core.Records;

/// <summary>What a type is to a tree: a single value, a sequence, or a record.</summary>
internal abstract record PlainType
{
    private static readonly ConcurrentDictionary<Type, PlainType> Known = [];

    /// <exception cref="NotSupportedException">It is not plain data.</exception>
    public static PlainType Of(Type type) => Known.GetOrAdd(type, Find);

    /// <summary>Null for a type that is not a sequence.</summary>
    public static Type? ItemTypeOf(Type type) =>
        type.GetInterfaces()
            .Prepend(type)
            .FirstOrDefault(face => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IEnumerable<>))
            ?.GenericTypeArguments[0];

    private static PlainType Find(Type declared)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (SingleValues.Of(type) is { } value)
            return new Whole(value);
        if (ItemTypeOf(type) is { } item)
            return new Sequence(item);
        if (type.IsAbstract || type.IsPrimitive || type == typeof(object))
            throw new NotSupportedException($"A stored record cannot hold a {type}.");

        var fields = DataFields.Of(type).OrderBy(NameOf, StringComparer.Ordinal).ToArray();
        return new Record(type, Array.ConvertAll(fields, NameOf), fields);
    }

    private static string NameOf(FieldInfo field) =>
        DataFields.PublicNameOf(field)
        ?? throw new NotSupportedException(
            $"A stored record cannot hold a {field.DeclaringType}, since its field {field.Name} is private."
        );

    internal sealed record Whole(SingleValue Value) : PlainType;

    internal sealed record Sequence(Type Item) : PlainType;

    /// <summary>Its members are in order of name.</summary>
    internal sealed record Record(Type Type, string[] Names, FieldInfo[] Fields) : PlainType;
}
