using NodaTime;

namespace StorageEval.Core.Grids;

/// <summary>A grid as its files give it.</summary>
/// <param name="Grid">The system.</param>
/// <param name="DayAhead">The series that its profiles refer to.</param>
internal sealed record GridFile(PowerGrid Grid, GridSeries[] DayAhead)
{
    /// <summary>
    /// The series begin at this day's midnight. Null for a snapshot or a case of fixed length, which has no dates.
    /// </summary>
    public LocalDate? FirstDay { get; init; }
}

/// <summary>
/// The real-time counterpart of each of a dated grid's day-ahead series. They are large, and so are read apart.
/// </summary>
internal sealed record GridActuals(GridSeries[] Series);
