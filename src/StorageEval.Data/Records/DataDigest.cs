using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using StorageEval.Core.Records;

namespace StorageEval.Data.Records;

/// <summary>
/// Stands for all the data of any object. Public members count by name, and private fields by their order alone. Where
/// one of several types could stand, its <see cref="StoredNameAttribute"/> counts, or else its own name.
/// </summary>
internal sealed class DataDigest
{
    private static readonly ConcurrentDictionary<Type, (FieldInfo Field, string Name)[]> Fields = [];

    // An object is hashed once, however often it is shared.
    private readonly Dictionary<object, StoredNode> _hashes = new(ReferenceEqualityComparer.Instance);

    public StoredNode Of(object? value, Type declared)
    {
        if (value is null)
            return default;
        var content = value is string or ValueType ? Content(value) : Hash(value);
        var type = value.GetType();
        var isOneOfSeveral = IsOurs(type) && !declared.IsValueType && type != declared;
        if (!isOneOfSeveral)
            return content;
        var name = type.GetCustomAttribute<StoredNameAttribute>()?.Name ?? type.Name;
        return new StoredNode(new[] { new StoredNode(name), content });
    }

    private static bool IsOurs(Type type) =>
        !type.IsArray && type.Namespace?.StartsWith(nameof(StorageEval), StringComparison.Ordinal) == true;

    private static (FieldInfo Field, string Name)[] NamedFields(Type type)
    {
        var fields = DataFields.Of(type).ToArray();
        var unnamed = Array.FindAll(fields, field => DataFields.PublicNameOf(field) is null);
        return Array.ConvertAll(fields, field =>
            (field, DataFields.PublicNameOf(field) ?? $"{Array.IndexOf(unnamed, field)}")
        );
    }

    private StoredNode Hash(object value)
    {
        // Until its hash is known, an object that leads back to itself is known by when it was met.
        if (_hashes.TryAdd(value, new StoredNode((long)_hashes.Count)))
            _hashes[value] = new StoredNode(TreeBytes.Hash(Content(value)));
        return _hashes[value];
    }

    private StoredNode Content(object value)
    {
        var type = value.GetType();
        if (value is Enum)
            return new StoredNode(value.ToString());
        if (SingleValues.Of(type) is { } single)
            return new StoredNode(single.Store(value));
        if (type.IsPrimitive)
            return new StoredNode(Convert.ToString(value, CultureInfo.InvariantCulture));
        if (value is Delegate)
            throw new NotSupportedException("Work and its cases are data, and cannot hold a function.");
        if (value is IEnumerable<double> numbers && !IsOurs(type))
            return new StoredNode(numbers.ToArray());
        if (value is IEnumerable items && !IsOurs(type))
        {
            var itemType = PlainType.ItemTypeOf(type) ?? typeof(object);
            return new StoredNode(items.Cast<object?>().Select(item => Of(item, itemType)).ToArray());
        }

        var fields = Fields.GetOrAdd(type, NamedFields);
        return new StoredNode(
            new StoredMembers(
                Array.ConvertAll(fields, one => one.Name),
                Array.ConvertAll(fields, one => Of(one.Field.GetValue(value), one.Field.FieldType))
            )
        );
    }
}
