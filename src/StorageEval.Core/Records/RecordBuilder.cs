using System.Collections;
using System.Runtime.CompilerServices;

namespace StorageEval.Core.Records;

/// <summary>Makes plain data from its tree. The types come from the code alone, never from the data.</summary>
internal static class RecordBuilder
{
    public static object? Build(StoredNode node, Type type)
    {
        if (type == typeof(StoredNode))
            return node;
        var mayBeNull = !type.IsValueType || Nullable.GetUnderlyingType(type) is not null;
        if (node.IsNull && mayBeNull)
            return null;
        return PlainType.Of(type) switch
        {
            PlainType.Whole whole => whole.Value.Restore(node),
            PlainType.Sequence sequence => BuildCollection(node.Items, type, sequence.Item),
            var record => BuildRecord(node, (PlainType.Record)record),
        };
    }

    /// <summary>The array, list or dictionary that is made for a member of this type.</summary>
    /// <exception cref="NotSupportedException">None of them fits.</exception>
    public static Type CollectionFor(Type type, Type item)
    {
        if (type.IsAssignableFrom(item.MakeArrayType()))
            return item.MakeArrayType();
        if (type == typeof(List<>).MakeGenericType(item))
            return type;
        var dictionary =
            item.GenericTypeArguments.Length == 2
                ? typeof(Dictionary<,>).MakeGenericType(item.GenericTypeArguments)
                : null;
        return type.IsAssignableFrom(dictionary)
            ? dictionary
            : throw new NotSupportedException($"A stored record cannot hold a {type}.");
    }

    private static object BuildCollection(IReadOnlyList<StoredNode> nodes, Type declared, Type item)
    {
        var type = CollectionFor(declared, item);
        if (type.IsArray)
        {
            var array = Array.CreateInstance(item, nodes.Count);
            for (var index = 0; index < nodes.Count; index++)
                array.SetValue(Build(nodes[index], item), index);
            return array;
        }

        var collection = Activator.CreateInstance(type)!;
        foreach (var node in nodes)
        {
            if (collection is IDictionary dictionary)
            {
                var key = Build(node["Key"], item.GenericTypeArguments[0])!;
                dictionary.Add(key, Build(node["Value"], item.GenericTypeArguments[1]));
            }
            else
            {
                ((IList)collection).Add(Build(node, item));
            }
        }

        return collection;
    }

    private static object BuildRecord(StoredNode node, PlainType.Record record)
    {
        if (node.Members.Names.Length != record.Names.Length)
            throw new InvalidDataException($"expected a record of {string.Join(", ", record.Names)}, but found {node}");

        var value = RuntimeHelpers.GetUninitializedObject(record.Type);
        foreach (var (index, field) in record.Fields.Index())
            field.SetValue(value, Build(node[record.Names[index]], field.FieldType));
        return value;
    }
}
