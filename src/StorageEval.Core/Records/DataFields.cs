using System.Reflection;
using System.Runtime.Serialization;

namespace StorageEval.Core.Records;

/// <summary>An object's fields, but for those marked <see cref="IgnoreDataMemberAttribute"/>.</summary>
internal static class DataFields
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>In the order of their declaration, the inherited ones first.</summary>
    public static IEnumerable<FieldInfo> Of(Type? type) =>
        type is null ? [] : Of(type.BaseType).Concat(DeclaredBy(type));

    public static IEnumerable<FieldInfo> DeclaredBy(Type type)
    {
        var ignored = type.GetMembers(Declared)
            .Where(member => member.IsDefined(typeof(IgnoreDataMemberAttribute)))
            .Select(member => member is PropertyInfo ? $"<{member.Name}>k__BackingField" : member.Name);
        return type.GetFields(Declared).ExceptBy(ignored, field => field.Name).OrderBy(field => field.MetadataToken);
    }

    /// <summary>The name of a public field, or of the public property that it backs. Null if private.</summary>
    public static string? PublicNameOf(FieldInfo field)
    {
        var owner = field.DeclaringType!;
        if (field.IsPublic)
            return field.Name;
        if (owner.IsGenericType && owner.GetGenericTypeDefinition() == typeof(KeyValuePair<,>))
            return field.Name == "key" ? "Key" : "Value";

        // The compiler's names for the fields behind a property, and behind a member of an anonymous object.
        if (field.Name.Split('<', '>') is not ["", var property, "k__BackingField" or "i__Field"])
            return null;
        return owner.GetProperty(property, Declared)?.GetMethod is { IsPublic: true } ? property : null;
    }
}
