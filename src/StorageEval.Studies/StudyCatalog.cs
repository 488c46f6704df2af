using System.Reflection;

namespace StorageEval.Studies;

/// <summary>Registers a scenario type under its value of <c>study</c>.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class StudyAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}

internal static class StudyCatalog
{
    /// <summary>Each study's scenario type, by the value of <c>study</c>.</summary>
    public static IReadOnlyDictionary<string, Type> SettingsTypes { get; } =
        new SortedDictionary<string, Type>(
            typeof(StudyCatalog)
                .Assembly.GetTypes()
                .Where(type => type.IsDefined(typeof(StudyAttribute), inherit: false))
                .ToDictionary(type => type.GetCustomAttribute<StudyAttribute>()!.Name),
            StringComparer.Ordinal
        );
}
