using StorageEval.Core.Results;

namespace StorageEval.Reports;

/// <summary>What a chart shows; <c>Page/charts.js</c> draws it.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Note">How to read it.</param>
/// <param name="Kind">How it is drawn.</param>
/// <param name="Unit">Of the vertical axis.</param>
/// <param name="X">Names or local times, shared by the traces that have none of their own.</param>
/// <param name="Traces">Drawn in this order; the rows of a heat map.</param>
internal sealed record Chart(
    string Title,
    string Note,
    ChartKind Kind,
    string Unit,
    IReadOnlyList<string> X,
    IReadOnlyList<Trace> Traces
)
{
    public string XUnit { get; init; } = "";

    public bool LogX { get; init; }

    public bool LogY { get; init; }
}

/// <summary>
/// A line or a set of bars; NaN is a gap. A reference is drawn in grey, for the others to be compared with.
/// </summary>
internal sealed record Trace(string Name, IReadOnlyList<double> Y, bool IsReference = false)
{
    /// <summary>Its own numbers or local times along the horizontal axis.</summary>
    public IReadOnlyList<object>? X { get; init; }
}
