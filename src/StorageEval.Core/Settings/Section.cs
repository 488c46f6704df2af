using System.Collections;
using System.Runtime.Serialization;
using StorageEval.Core.Input;

namespace StorageEval.Core.Settings;

/// <summary>
/// A mapping in a scenario. Each public settable property is a key, named in snake_case; its initial value is the
/// key's default, and a <c>required</c> property must be given.
/// </summary>
internal abstract class Section
{
    /// <summary>What the user wrote; null for a section made from defaults or in code.</summary>
    [IgnoreDataMember]
    internal MapNode? Written { get; set; }

    internal Place Place => Written?.Place ?? new Place("scenario");

    /// <summary>A single value that says all that the section does, and is written in its place.</summary>
    internal virtual object? Abbreviation => null;

    /// <summary>Whether the user gave this property's key.</summary>
    internal bool Has(string property) => Written?[SettingKey.NameOf(property)] is not (null or NullNode);

    /// <summary>Where this property's key stands, or the section if the key was left out.</summary>
    internal Place PlaceOf(string property) => Written?[SettingKey.NameOf(property)]?.Place ?? Place;

    /// <summary>
    /// Checks keys against each other and fills defaults that depend on other keys.
    /// Runs once the section's own keys are bound without a problem.
    /// </summary>
    internal virtual void Complete(Findings findings) { }

    /// <summary>The values of a type among this section's keys, at any depth.</summary>
    internal IEnumerable<T> Within<T>() => Within<T>(this);

    private static IEnumerable<T> Within<T>(object? setting) =>
        setting switch
        {
            T found => [found],
            Section section => SettingKey
                .Of(section.GetType())
                .SelectMany(key => Within<T>(key.Property.GetValue(section))),
            IList items => items.Cast<object>().SelectMany(Within<T>),
            IDictionary named => named.Values.Cast<object>().SelectMany(Within<T>),
            _ => [],
        };
}

/// <summary>
/// The key that takes the value when a scalar or list stands in place of the section. The first that fits wins.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ShorthandAttribute : Attribute;

/// <summary>
/// The name that other studies give to the same key. Either is taken, and the property's own is written.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class AlsoSpeltAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}

/// <summary>
/// The range of a number, or of each number in a list. Both ends are allowed unless <see cref="AboveMin"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class BoundsAttribute(double min, double max) : Attribute
{
    public double Min { get; } = min;

    public double Max { get; } = max;

    public bool AboveMin { get; set; }

    public bool Allows(double value) => (AboveMin ? value > Min : value >= Min) && value <= Max;

    public override string ToString() =>
        AboveMin
            ? $"above {Min:#,0.##########} and at most {Max:#,0.##########}"
            : $"from {Min:#,0.##########} to {Max:#,0.##########}";
}

/// <summary>A path in a scenario, made absolute.</summary>
internal sealed record InputPath(string FullPath, Place Place);
