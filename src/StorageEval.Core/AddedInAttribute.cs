namespace StorageEval.Core;

/// <summary>Marks a field that a stored type gained in a release. What was stored before that opens with the field at zero or null.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class AddedInAttribute(string release) : Attribute
{
    public Version Release { get; } = Version.Parse(release);
}
