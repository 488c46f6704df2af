namespace StorageEval.Core.Records;

/// <summary>
/// Names a kind of work, or one of several types that may stand in one place of it, in the keys of saved cases. The
/// type can then be renamed. Change this name when the same data would be given another answer.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
internal sealed class StoredNameAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}
