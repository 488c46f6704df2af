using StorageEval.Core.Grids;
using StorageEval.Core.Records;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Data.Records;
using StorageEval.Data.Records.Version1;

namespace StorageEval.Data.Runs;

/// <summary>
/// How one kind of answer from the file readers is stored and hashed. A run is recognised by those hashes, so a member
/// that an answer gains must be null wherever a file says nothing of it.
/// </summary>
/// <param name="format">What it is stored as.</param>
/// <param name="answer">The type that the reader gives.</param>
/// <param name="version1Type">What 0.1.0 and 0.2.0 called that type in their requests.</param>
internal class InputKind(RecordFormat format, Type answer, string version1Type)
{
    public static IReadOnlyList<InputKind> All { get; } =
    [
        new(new("series", 2, RecordFormat.Unchanged), typeof(TimeSeries), "StorageEval.Core.Series.TimeSeries"),
        new(
            new("series-set", 2, RecordFormat.Unchanged),
            typeof(IReadOnlyList<NamedSeries>),
            "System.Collections.Generic.IReadOnlyList`1[StorageEval.Core.Series.NamedSeries]"
        ),
        new(new("tariff", 2, RecordFormat.Unchanged), typeof(Tariff), "StorageEval.Core.Tariffs.Tariff"),
        new(new("grid", 2, GridFromVersion1), typeof(GridFile), "StorageEval.Core.Grids.GridFile"),
        new(new("grid-actuals", 2, RecordFormat.Unchanged), typeof(GridActuals), "StorageEval.Core.Grids.GridActuals"),
        new Rows(),
    ];

    public RecordFormat Format => format;

    public Type Answer => answer;

    public string Version1Type => version1Type;

    /// <summary>The type whose members are stored.</summary>
    public virtual Type Record => Answer;

    public static InputKind Of<T>() => All.Single(kind => kind.Answer == typeof(T));

    public virtual StoredNode ToTree(object value) => new TreeBuilder(keepsSharing: false).Build(value, Answer);

    public object Read(ReadOnlyMemory<byte> bytes) => FromTree(RecordBytes.Read(Format, bytes));

    /// <summary>
    /// The hash that 0.1.0 and 0.2.0 had for an answer. Null if it holds anything that they could not have read.
    /// </summary>
    /// <param name="value">The answer.</param>
    /// <param name="hash">Today's hash of it.</param>
    public string? Version1Hash(object value, string hash)
    {
        var packed = Version1Writer.Write(Format.Name, ToVersion1Tree(value));
        var losesNothing = TreeBytes.Hash(ToTree(Read(packed))) == hash;
        return losesNothing ? Version1Writer.HashOf(packed) : null;
    }

    protected virtual object FromTree(StoredNode tree) => RecordBuilder.Build(tree, Answer)!;

    /// <summary>A kind that renames or drops a member must put it back here.</summary>
    protected virtual StoredNode ToVersion1Tree(object value) =>
        new TreeBuilder(keepsSharing: true).Build(value, Answer);

    /// <summary>Reserves had no demand curves in version 1.</summary>
    private static StoredNode GridFromVersion1(StoredNode old)
    {
        var reserves = old["Grid"]["Reserves"].MapItems(product => product.With("DemandCurve", null));
        return old.With("Grid", old["Grid"].With("Reserves", reserves));
    }

    private sealed class Rows()
        : InputKind(
            new("rows", 2, SavedRows.FromVersion1),
            typeof(IReadOnlyList<MapNode>),
            "System.Collections.Generic.IReadOnlyList`1[StorageEval.Core.Settings.MapNode]"
        )
    {
        public override Type Record => typeof(SavedRows);

        public override StoredNode ToTree(object value) => StoredNode.From(SavedRows.Of((IReadOnlyList<MapNode>)value));

        protected override object FromTree(StoredNode tree) => tree.To<SavedRows>().ToNodes();

        protected override StoredNode ToVersion1Tree(object value) =>
            StoredNode.From(((IReadOnlyList<MapNode>)value).Select(Version1Writer.TreeOf));
    }
}
