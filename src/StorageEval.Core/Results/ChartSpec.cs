using System.Text.Json.Serialization;

namespace StorageEval.Core.Results;

/// <summary>A chart or table of the report, as columns of a result table. It is kept in the summary, so the report can be rebuilt.</summary>
/// <param name="Kind">How it is drawn.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Table">The result table, named without its file extension.</param>
/// <param name="X">The column along the horizontal axis; a table's first column.</param>
/// <param name="Y">The columns drawn. Blank cells are left out.</param>
internal sealed record ChartSpec(ChartKind Kind, string Title, string Table, string X, IReadOnlyList<ChartColumn> Y)
{
    /// <summary>How to read it.</summary>
    public string Note { get; init; } = "";

    /// <summary>The title of the horizontal axis.</summary>
    public string XUnit { get; init; } = "";

    /// <summary>The title of the vertical axis, or of a heat map's scale.</summary>
    public string Unit { get; init; } = "";

    /// <summary>A column each of whose values gets its own traces.</summary>
    public string? GroupBy { get; init; }

    /// <summary>Only rows with this text in these columns count.</summary>
    public IReadOnlyDictionary<string, string>? Where { get; init; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }
}

/// <summary>A column and its name in the legend. A reference is drawn in grey, for the others to be compared with.</summary>
internal sealed record ChartColumn(string Column, string Label, bool IsReference = false)
{
    /// <summary>Whether every group has the same values, so that they are drawn once.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsShared { get; init; }
}

internal enum ChartKind
{
    /// <summary>Values that hold from each stamp to the next. Rows come in the order of time; those with one stamp are averaged.</summary>
    Intervals,

    /// <summary>Like <see cref="Intervals"/>, for values reached as each interval ends.</summary>
    Levels,

    /// <summary>The mean in each local hour of the day; X is a stamp.</summary>
    Hours,

    /// <summary>The first column's mean by date and local hour; X is a stamp.</summary>
    HeatMap,

    /// <summary>Each column sorted from its highest value, against the share of rows. X is not used.</summary>
    Duration,

    /// <summary>X is text; rows with the same text are added up.</summary>
    Bars,

    /// <inheritdoc cref="Bars"/>
    StackedBars,

    /// <summary>X is a number.</summary>
    Lines,

    /// <inheritdoc cref="Lines"/>
    Points,

    /// <summary>How many rows fall in each range of the columns' values. X is not used.</summary>
    Histogram,

    /// <summary>The first rows as they are, numbers or text.</summary>
    Table,
}
