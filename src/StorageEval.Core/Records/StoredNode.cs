namespace StorageEval.Core.Records;

/// <summary>The members of one record in a tree.</summary>
internal sealed record StoredMembers(string[] Names, StoredNode[] Values);

/// <summary>
/// A stored value, free of any type: a single value, a list, or named members. A dictionary is a list of items with a
/// <c>Key</c> and a <c>Value</c>. Asking for what is not there throws <see cref="InvalidDataException"/>.
/// </summary>
/// <param name="Value">
/// Null, a bool, a long, a double, a string, an array of bytes, doubles or nodes, or <see cref="StoredMembers"/>.
/// </param>
internal readonly record struct StoredNode(object? Value)
{
    public bool IsNull => Value is null;

    public bool Flag => Value is bool flag ? flag : throw Expected("true or false");

    public long Long => Value is long number ? number : throw Expected("a whole number");

    public int Integer => checked((int)Long);

    public double Number =>
        Value switch
        {
            double number => number,
            long whole => whole,
            _ => throw Expected("a number"),
        };

    public string Text => Value as string ?? throw Expected("text");

    public byte[] Bytes => Value as byte[] ?? throw Expected("bytes");

    /// <summary>A copy, so that what is restored shares no array with the tree.</summary>
    public double[] Numbers => Value is double[] numbers ? [.. numbers] : [.. Items.Select(item => item.Number)];

    public IReadOnlyList<StoredNode> Items =>
        Value switch
        {
            StoredNode[] items => items,
            double[] numbers => Array.ConvertAll(numbers, number => new StoredNode(number)),
            _ => throw Expected("a list"),
        };

    public StoredMembers Members => Value as StoredMembers ?? throw Expected("a record");

    public StoredNode this[string name] => Members.Values[IndexOf(name)];

    /// <summary>
    /// The tree of a record, an anonymous object, a sequence or a value. These may hold nodes. Arrays of doubles are
    /// not copied.
    /// </summary>
    public static StoredNode From(object? value) => new TreeBuilder(keepsSharing: false).Build(value);

    /// <summary>Makes a record or a value. The tree must have exactly its members.</summary>
    public T To<T>() => (T)RecordBuilder.Build(this, typeof(T))!;

    public bool Has(string name) => Members.Names.Contains(name);

    /// <summary>A copy with a member added or replaced.</summary>
    public StoredNode With(string name, object? value)
    {
        var others = Has(name) ? Without(name).Members : Members;
        return new StoredNode(new StoredMembers([.. others.Names, name], [.. others.Values, From(value)]));
    }

    public StoredNode Without(string name)
    {
        var index = IndexOf(name);
        var (names, values) = Members;
        string[] keptNames = [.. names[..index], .. names[(index + 1)..]];
        return new StoredNode(new StoredMembers(keptNames, [.. values[..index], .. values[(index + 1)..]]));
    }

    public StoredNode Renamed(string oldName, string newName) => Without(oldName).With(newName, this[oldName]);

    /// <summary>Migrates this node, unless it is null.</summary>
    public StoredNode Map(Migration migrate) => IsNull ? this : migrate(this);

    /// <summary>Migrates each item of a list.</summary>
    public StoredNode MapItems(Migration migrate) =>
        Map(list => new StoredNode(list.Items.Select(item => item.Map(migrate)).ToArray()));

    /// <summary>Migrates each value of a dictionary.</summary>
    public StoredNode MapValues(Migration migrate) =>
        MapItems(entry => entry.With("Value", entry["Value"].Map(migrate)));

    public override string ToString() =>
        Value switch
        {
            null => "nothing",
            StoredMembers members => $"a record of {string.Join(", ", members.Names)}",
            Array items => $"a list of {items.Length}",
            _ => $"'{Value}'",
        };

    private int IndexOf(string name)
    {
        var index = Array.IndexOf(Members.Names, name);
        return index >= 0 ? index : throw Expected($"a member '{name}'");
    }

    private InvalidDataException Expected(string what) => new($"expected {what}, but found {this}");
}
