using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace StorageEval.Core.Settings;

/// <summary>One key of a <see cref="Section"/>, as its property declares it.</summary>
internal sealed record SettingKey(
    string Name,
    PropertyInfo Property,
    bool IsRequired,
    bool IsShorthand,
    BoundsAttribute? Bounds
)
{
    private static readonly ConcurrentDictionary<Type, SettingKey[]> KeysBySection = new();
    private static readonly ConcurrentDictionary<string, string> Names = new();

    public Type ValueType { get; } = Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    /// <inheritdoc cref="AlsoSpeltAttribute"/>
    public string? OtherName { get; } = Property.GetCustomAttribute<AlsoSpeltAttribute>()?.Name;

    public IEnumerable<string> Spellings => OtherName is null ? [Name] : [OtherName, Name];

    public static string NameOf(string property) =>
        Names.GetOrAdd(property, JsonNamingPolicy.SnakeCaseLower.ConvertName);

    /// <summary>How an enum member is spelt in scenarios and results, such as <c>price-taker</c>.</summary>
    public static string NameOf(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>A section's keys: inherited ones first, then in the order declared.</summary>
    public static IReadOnlyList<SettingKey> Of(Type section) => KeysBySection.GetOrAdd(section, FindKeys);

    private static SettingKey[] FindKeys(Type section)
    {
        var inherited = section.BaseType == typeof(Section) ? [] : Of(section.BaseType!);
        var declared = section
            .GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
            .Where(property => property.CanWrite)
            .OrderBy(property => property.MetadataToken);
        return [.. inherited, .. declared.Select(KeyOf)];
    }

    private static SettingKey KeyOf(PropertyInfo property) =>
        new(
            NameOf(property.Name),
            property,
            IsRequired: property.IsDefined(typeof(RequiredMemberAttribute)),
            IsShorthand: property.IsDefined(typeof(ShorthandAttribute)),
            property.GetCustomAttribute<BoundsAttribute>()
        );
}
