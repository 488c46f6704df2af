namespace StorageEval.Reports;

/// <summary>What a chart shows; <c>Page/charts.js</c> draws it.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Note">How to read it.</param>
/// <param name="Kind">What lies along the horizontal axis.</param>
/// <param name="Unit">Of the vertical axis.</param>
/// <param name="X">Shared by all traces.</param>
/// <param name="Traces">Drawn in this order.</param>
internal sealed record Chart(string Title, string Note, ChartKind Kind, string Unit, IReadOnlyList<string> X, IReadOnlyList<Trace> Traces);

/// <summary>A line or a set of bars. A reference is drawn in grey, for the others to be compared with.</summary>
internal sealed record Trace(string Name, IReadOnlyList<double> Y, bool IsReference = false);

internal enum ChartKind
{
    /// <summary>Values that hold from each local time to the next.</summary>
    Intervals,

    /// <summary>Values reached at each local time.</summary>
    Levels,

    Hours,
    Bars,
}
