using NodaTime;
using NodaTime.TimeZones;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Data.Series;

/// <summary>A value at the Unix second of its stamp, which marks the start or the end of its interval.</summary>
internal readonly record struct Point(long Second, double Value, string File, int Line)
{
    public Place Place => new(File, Line);
}

/// <summary>Turns the stamps of one table into instants, through clock changes.</summary>
internal sealed class Clock(Selection table, DateTimeZone? zone, StampSide side, DateOrder order)
{
    /// <summary>The order of day and month, which one date past the 12th in any of the tables settles.</summary>
    public static DateOrder OrderOf(IReadOnlyList<Selection> tables, DateOrder? given)
    {
        var open = tables.SelectMany(one =>
            one.Cells.Where(cell => cell.Stamp.Order is null && cell.Stamp.First != cell.Stamp.Second)
                .Select(cell => (one.Name, cell.Line, cell.Stamp))
        );
        return given
            ?? open.Select(date =>
                    date.Stamp.First > 12 ? DateOrder.DayFirst
                    : date.Stamp.Second > 12 ? DateOrder.MonthFirst
                    : (DateOrder?)null
                )
                .FirstOrDefault(found => found is not null)
            ?? tables[0].Layout.DateOrder
            ?? (
                open.FirstOrDefault() is { Name: { } name, Line: var line, Stamp: var stamp }
                    ? throw new InputException(
                        new Place(name, line),
                        $"the date {stamp.First:00}/{stamp.Second:00}/{stamp.Year} is ambiguous: the day or the month could be first. "
                            + "Set 'date_order' to day-first or month-first."
                    )
                    : DateOrder.MonthFirst
            );
    }

    public IEnumerable<Point> Points()
    {
        var rows = table
            .Cells.Select(cell =>
                (
                    Cell: cell,
                    Local: cell.Stamp.ToLocal(order)
                        ?? throw new InputException(
                            At(cell),
                            $"this date does not exist, or lies outside 1900 to 2200{(cell.Stamp.Order is null ? $", when read {(order == DateOrder.DayFirst ? "day" : "month")} first" : "")}."
                        )
                )
            )
            .ToList();
        var points = rows.Where(row => row.Cell.Stamp.Offset is not null)
            .Select(row => PointAt(row.Cell, row.Local.WithOffset(row.Cell.Stamp.Offset!.Value).ToInstant()))
            .ToList();
        rows.RemoveAll(row => row.Cell.Stamp.Offset is not null);
        if (rows.Count == 0)
            return points;
        if (zone is null)
            throw new InputException(
                At(rows[0].Cell),
                "the stamps have no offset and the file names no time zone; set 'timezone', such as America/New_York or UTC."
            );

        var labelSeconds = LabelSeconds(rows, zone);
        var repeated = new List<(Cell Cell, ZoneLocalMapping Mapping)>();
        foreach (var (cell, local) in rows)
        {
            var mapping = zone.MapLocal(local.PlusSeconds(-labelSeconds));
            if (mapping.Count == 2)
                repeated.Add((cell, mapping));
            else if (mapping.Count == 1)
                points.Add(PointAt(cell, mapping.First().ToInstant(), labelSeconds));
            else if (
                labelSeconds == 3600
                && !table.Layout.EndsAreLabels
                && !rows.Exists(row => row.Local == mapping.LocalDateTime)
            )
                points.Add(PointAt(cell, zone.AtLeniently(local).ToInstant())); // Some publishers count the spring hours 1, 3, 4 rather than 1, 2, 4.
            else if (!double.IsNaN(cell.Value))
                throw Skipped(cell, mapping);
        }

        return repeated.Count == 0
            ? points
            : points.Concat(Autumn(repeated, rows.ConvertAll(row => row.Local), labelSeconds));
    }

    private InputException Skipped(Cell cell, ZoneLocalMapping mapping) =>
        new(
            At(cell),
            $"{mapping.LocalDateTime:uuuu-MM-dd HH:mm} does not exist in {mapping.Zone.Id}, where the clocks skip it. If the file keeps standard time all year, "
                + $"set the series' 'timezone' to a fixed one, such as Etc/GMT{-mapping.EarlyInterval.WallOffset.Seconds / 3600:+0;-0}; if its stamps are interval ends, set 'stamps: end'."
        );

    private Place At(Cell cell) => new(table.Name, cell.Line);

    private Point PointAt(Cell cell, Instant instant, long laterSeconds = 0) =>
        new(instant.ToUnixTimeSeconds() + laterSeconds, cell.Value, table.Name, cell.Line);

    // End stamps come in two kinds: what the clock shows at the end (no 02:00 in spring, 01:00 twice in autumn), or
    // labels (02:00 in spring, and twice in autumn). A label is placed by way of its interval's start.
    private long LabelSeconds(List<(Cell Cell, LocalDateTime Local)> rows, DateTimeZone clock)
    {
        if (side != StampSide.End || table.Layout.IsIrregular || clock.MinOffset == clock.MaxOffset)
            return 0;
        var step = table.Layout.Step is { } known
            ? Steps.Seconds(known)
            : Grid.UsualStep(rows.Select(row => row.Local.InUtc().ToInstant().ToUnixTimeSeconds()).Order()) ?? 0;
        var isLabel =
            table.Layout.EndsAreLabels
            || rows.Exists(row =>
                clock.MapLocal(row.Local).Count == 0
                && clock.MapLocal(row.Local.PlusSeconds(-step)).Count == 1
                && !double.IsNaN(row.Cell.Value)
            )
            || rows.Where(row =>
                    clock.MapLocal(row.Local).Count == 1 && clock.MapLocal(row.Local.PlusSeconds(-step)).Count == 2
                )
                .GroupBy(row => row.Local)
                .Any(same => same.Count() > rows.Count(row => row.Local == same.Key.PlusHours(-1)));
        return isLabel ? step : 0;
    }

    // The repeated hour is told by its mark where the file has one, and otherwise by row order.
    private IEnumerable<Point> Autumn(
        List<(Cell Cell, ZoneLocalMapping Mapping)> rows,
        List<LocalDateTime> all,
        long labelSeconds
    )
    {
        var moves = all.Zip(all.Skip(1), (from, to) => to.CompareTo(from)).ToList();
        var (forward, back) = (moves.Count(move => move > 0), moves.Count(move => move < 0));
        var isMarked = rows.Exists(row => row.Cell.Stamp.IsRepeat);
        if (back > forward)
            rows.Reverse();

        foreach (var night in rows.GroupBy(row => row.Mapping.LocalDateTime.Date))
        {
            var byClock = night.ToLookup(row => row.Mapping.LocalDateTime, row => row.Cell);
            var (previous, hasGoneBack) = (night.Key.AtMidnight(), false);
            foreach (var (cell, mapping) in night)
            {
                var twins = byClock[mapping.LocalDateTime];
                var differ = twins.Any(twin => !twin.Value.Equals(cell.Value));
                if (!isMarked && differ && Math.Min(forward, back) > 1 + (moves.Count / 10))
                    throw new InputException(
                        At(cell),
                        $"{mapping.LocalDateTime:uuuu-MM-dd HH:mm} comes twice as the clocks go back, and the rows are in no order that tells which is first; add offsets to the stamps."
                    );
                hasGoneBack |= mapping.LocalDateTime < previous;
                previous = mapping.LocalDateTime;
                var isLater =
                    isMarked ? cell.Stamp.IsRepeat
                    : differ ? !cell.Value.Equals(twins.First().Value)
                    : twins.Count() > 1 ? cell.Line != twins.First().Line
                    : table.Layout.IsIrregular && hasGoneBack;
                yield return PointAt(cell, (isLater ? mapping.Last() : mapping.First()).ToInstant(), labelSeconds);
            }
        }
    }
}
