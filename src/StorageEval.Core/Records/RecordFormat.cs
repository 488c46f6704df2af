using StorageEval.Core.Input;

namespace StorageEval.Core.Records;

/// <summary>Turns a record of one version into the next. It uses none of today's types, which may change.</summary>
internal delegate StoredNode Migration(StoredNode old);

/// <summary>What a record is stored as, and how its earlier versions are brought up to date.</summary>
/// <param name="Name">It never changes.</param>
/// <param name="Version">Today's. Version 1 is what releases 0.1.0 and 0.2.0 stored.</param>
/// <param name="Migrations">One from each earlier version, the oldest first.</param>
internal sealed record RecordFormat(string Name, int Version, params Migration[] Migrations)
{
    public int OldestVersion => Version - Migrations.Length;

    /// <summary>The migration of a record whose members have stayed as they were.</summary>
    public static StoredNode Unchanged(StoredNode old) => old;

    public VersionedTree Label(StoredNode tree) => new(Name, Version, tree);

    /// <summary>Gives the tree as today's version has it.</summary>
    public StoredNode Upgrade(VersionedTree stored)
    {
        if (stored.Name != Name)
            throw new InvalidDataException($"it holds '{stored.Name}' in place of '{Name}'");
        if (stored.Version < OldestVersion)
            throw new InvalidDataException($"version {stored.Version} of '{Name}' is no longer read");
        if (stored.Version > Version)
            throw FromNewerRelease($"'{Name}'", stored.Version, Version);

        var tree = stored.Tree;
        foreach (var migrate in Migrations.Skip(stored.Version - OldestVersion))
            tree = migrate(tree);
        return tree;
    }

    /// <summary>Such data is sound, so it must not be passed over and replaced as damaged data is.</summary>
    public static InputException FromNewerRelease(string what, int version, int newestKnown) =>
        new(
            new Place("the run store"),
            $"{what} was saved by a newer StorageEval, in version {version} of its format; this one reads up to "
                + $"version {newestKnown}. Upgrade StorageEval, or start the run again."
        );
}

/// <summary>A record's members, with the name and version that it was stored as.</summary>
internal sealed record VersionedTree(string Name, int Version, StoredNode Tree);
