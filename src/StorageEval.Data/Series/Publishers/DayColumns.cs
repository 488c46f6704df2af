using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series.Publishers;

/// <summary>A row for each time of day and a column for each day, as in PJM's regulation signal.</summary>
internal static class DayColumns
{
    public static SeriesTable? Recognise(Table table, Header header, IEnumerable<Row> below)
    {
        var dates = header.Row.Cells[1..Math.Max(1, header.Row.Width)];
        if (
            dates.Length == 0
            || !dates.All(date => WrittenStamp.Parse(date) is { Seconds: 0 })
            || below.Take(2).Select(row => WrittenStamp.SecondsOfDay(row[0])).ToList() is not [{ } first, { } second]
        )
        {
            return null;
        }

        var isSignal = second - first == 2;
        var rows = Unfold(
            table.Rows.Where(row => row.Line > header.Row.Line),
            Array.ConvertAll(dates, date => WrittenStamp.Join(date, "").Trim()),
            first == 0
        );
        return new SeriesTable(
            table with
            {
                Rows = rows,
            },
            new Header(new Row(header.Row.Line, ["Time", "Day", "Value"])),
            new Layout(isSignal ? "PJM regulation signal" : "a column for each day", 0)
            {
                Zone = isSignal ? Layout.ZoneOf("America/New_York") : null,
                Side = isSignal ? StampSide.Start : null,
                DateOrder = isSignal ? DateOrder.MonthFirst : null,
                KindColumn = 1,
                JoinsKinds = true,
                ValueColumn = 2,
            }
        );
    }

    // A last row of 0:00 is the next midnight. Where days start at midnight, the next day's column has that value too.
    private static IEnumerable<Row> Unfold(IEnumerable<Row> rows, string[] dates, bool startsAtMidnight)
    {
        foreach (var (index, row) in rows.Index())
        {
            var isClosing = index > 0 && WrittenStamp.SecondsOfDay(row[0]) % 86_400 == 0;
            if (isClosing && startsAtMidnight)
                continue;
            var time = isClosing ? "24:00" : row[0];
            for (var day = 0; day < dates.Length; day++)
                yield return new Row(
                    row.Line,
                    [WrittenStamp.IsTimeOfDay(time) ? $"{dates[day]} {time}" : time, dates[day], row[day + 1]]
                );
        }
    }
}
