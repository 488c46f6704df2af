using System.Globalization;
using System.Text.RegularExpressions;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series.Publishers;

/// <summary>A row for each day and a column for each hour or interval, as many utilities give meter readings.</summary>
internal static partial class DayRows
{
    private const int HoursInDay = 24;

    public static SeriesTable? Recognise(Table table, Header header, IEnumerable<Row> below)
    {
        if (
            header.Row.Count <= HoursInDay
            || TimesIn(header) is not { } times
            || below.Take(2).ToList() is not [var first, ..] rows
        )
            return null;
        var date = Array.FindIndex(first.Cells, WrittenStamp.IsStamp);
        if (date < 0 || !rows.TrueForAll(row => WrittenStamp.Parse(row[date]) is { Seconds: 0 }))
            return null;
        return Unfold(
            table,
            header,
            times,
            row => row[date],
            new Layout("a row for each day", 0)
            {
                Side = times[0].Time == "1" ? StampSide.End : null,
                NodeColumns = header.All(PlainTable.NodeKeys),
            }
        );
    }

    /// <summary>The columns that divide a day, headed by clock times, by hours 0 to 23 or by hours ending 1 to 24; else null.</summary>
    public static List<(int Column, string Time)>? TimesIn(Header header)
    {
        var columns = header.Row.Cells.Index().ToList();
        var clock = columns.Where(column => WrittenStamp.IsTimeOfDay(column.Item)).ToList();
        if (clock.Count >= HoursInDay)
            return clock;
        var hours = columns
            .Select(column => (column.Index, Hour: Hour().Match(header.Keys[column.Index]).Groups[1].Value))
            .Where(column => column.Hour.Length > 0)
            .Select(column => (column.Index, Hour: int.Parse(column.Hour, CultureInfo.InvariantCulture)))
            .ToList();
        return
            hours.Count == HoursInDay
            && hours[0].Hour <= 1
            && hours.Select(column => column.Hour).SequenceEqual(Enumerable.Range(hours[0].Hour, HoursInDay))
            ? hours.ConvertAll(column => (column.Index, $"{column.Hour}"))
            : null;
    }

    /// <summary>A row for each time, which is the day's row with a stamp and a value put before it. The layout's columns are those of the day's row.</summary>
    public static SeriesTable Unfold(
        Table table,
        Header header,
        List<(int Column, string Time)> times,
        Func<Row, string> dateOf,
        Layout layout
    )
    {
        int[] labels = [.. layout.NodeColumns, layout.KindColumn, header.Find(Units.ColumnKeys)];
        var rows = table
            .Rows.Where(row => row.Line > header.Row.Line && row.Width > times[0].Column)
            .SelectMany(row =>
            {
                var (date, names) = (dateOf(row), Array.ConvertAll(labels, column => row[column]));
                return times.Select(time => new Row(
                    row.Line,
                    [WrittenStamp.Join(date, time.Time), row[time.Column], .. names]
                ));
            });
        return new SeriesTable(
            table with
            {
                Rows = rows,
            },
            new Header(
                new Row(header.Row.Line, ["Time", "Value", .. layout.NodeColumns.Select(_ => "Node"), "Kind", "Unit"])
            ),
            layout with
            {
                ValueColumn = 1,
                SeriesColumns = [1],
                NodeColumns = [.. Enumerable.Range(2, layout.NodeColumns.Length)],
                KindColumn = layout.KindColumn < 0 ? -1 : 2 + layout.NodeColumns.Length,
            }
        );
    }

    [GeneratedRegex("^(?:h|he|hr|hour|hourending)?([0-9]{1,2})$")]
    private static partial Regex Hour();
}
