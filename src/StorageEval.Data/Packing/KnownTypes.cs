using System.Reflection;

namespace StorageEval.Data.Packing;

/// <summary>The types that a message may name: this product's own, and plain values and collections of them.</summary>
internal static class KnownTypes
{
    private static readonly string[] Namespaces =
    [
        "NodaTime",
        "System.Collections.Generic",
        "System.Collections.Immutable",
        "System.Text.Json.Nodes",
    ];

    public static bool IsOurs(Type type) => type.Namespace?.Split('.')[0] == nameof(StorageEval);

    public static bool Contains(Type type)
    {
        if (type.IsArray)
            return Contains(type.GetElementType()!);
        var isKnown = IsOurs(type) || Namespaces.Contains(type.Namespace) || IsPlainValue(type);
        return isKnown && type.GenericTypeArguments.All(Contains);
    }

    /// <summary>Null if the name is not that of a known type. No strange assembly is loaded to find out.</summary>
    public static Type? Find(string assemblyQualifiedName)
    {
        var type = Type.GetType(assemblyQualifiedName, KnownAssembly, typeResolver: null, throwOnError: false);
        return type is not null && Contains(type) ? type : null;
    }

    private static bool IsPlainValue(Type type) =>
        type == typeof(string) || type == typeof(object) || (type.IsValueType && type.Namespace == nameof(System));

    private static Assembly? KnownAssembly(AssemblyName name)
    {
        var isKnown = name.Name?.Split('.')[0] == nameof(StorageEval) || Namespaces.Contains(name.Name);
        return isKnown
            ? Assembly.Load(new AssemblyName { Name = name.Name })
            : Array.Find(AppDomain.CurrentDomain.GetAssemblies(), loaded => loaded.GetName().Name == name.Name);
    }
}
