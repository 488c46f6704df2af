using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>How the rows under a header are read.</summary>
/// <param name="Format">The name shown to the user.</param>
/// <param name="StampOf">A row's stamp in a spelling that <see cref="WrittenStamp"/> reads; null for values without stamps.</param>
internal sealed record Layout(string Format, Func<Row, string>? StampOf)
{
    public Layout(string format, int stampColumn)
        : this(format, row => row[stampColumn]) => TimeColumns = [stampColumn];

    /// <summary>Columns that tell the time, and so are not values.</summary>
    public int[] TimeColumns { get; init; } = [];

    public DateTimeZone? Zone { get; init; }

    /// <summary>Where the zone is not known: the words of the table that may hint at it.</summary>
    public string ZoneHint { get; init; } = "";

    public StampSide? Side { get; init; }

    public DateOrder? DateOrder { get; init; }

    public Duration? Step { get; init; }

    /// <summary>An end stamp is the start on the clock plus the step, as "hour ending 02:00" is, even across a clock change.</summary>
    public bool EndsAreLabels { get; init; }

    /// <summary>Intervals of any length run from stamp to stamp, and are averaged by time onto <see cref="Step"/>.</summary>
    public bool IsIrregular { get; init; }

    /// <summary>The market moved to shorter intervals at some date, and its values are prices or power.</summary>
    public bool StepMayChange { get; init; }

    /// <summary>Columns that together tell one node's rows from another's.</summary>
    public int[] NodeColumns { get; init; } = [];

    /// <summary>The node of a file that names it only in its header.</summary>
    public string? OnlyNode { get; init; }

    /// <summary>The default value column, or -1.</summary>
    public int ValueColumn { get; init; } = -1;

    /// <summary>Where series stand side by side, their columns; empty for all that hold numbers.</summary>
    public int[] SeriesColumns { get; init; } = [];

    /// <summary>Where each row holds one kind of value, such as a price or its loss part: the column that says which.</summary>
    public int KindColumn { get; init; } = -1;

    public string? DefaultKind { get; init; }

    /// <summary>The kinds are parts of one series, such as days, and are all read unless one is named.</summary>
    public bool JoinsKinds { get; init; }

    /// <summary>False for rows that are not data, or that are superseded.</summary>
    public Func<Row, bool> Keeps { get; init; } = _ => true;

    public static DateTimeZone ZoneOf(string id) => DateTimeZoneProviders.Tzdb[id];

    public bool IsData(Row row) => StampOf is null || WrittenStamp.IsStamp(StampOf(row));
}
