using System.Text.RegularExpressions;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Finds the header and the stamps of a table from no known publisher.</summary>
internal static partial class PlainTable
{
    /// <summary>The headers of columns that tell one series' rows from another's.</summary>
    public static readonly string[] NodeKeys =
    [
        "node",
        "nodename",
        "nodeid",
        "pnode",
        "pnodename",
        "pnodeid",
        "settlementpoint",
        "settlementlocation",
        "location",
        "zone",
        "hub",
        "bus",
        "busname",
        "busid",
        "region",
        "area",
        "site",
        "sitename",
        "siteid",
        "meter",
        "meterid",
        "meternumber",
        "building",
        "buildingid",
        "customer",
        "customerid",
        "account",
        "asset",
        "name",
        "market",
    ];

    private static readonly string[] HourKeys = ["hourending", "hourend", "he", "hourbeginning", "hour"];

    public static SeriesTable? Recognise(Table table, List<Row> sample)
    {
        sample = [.. sample.Where(row => !row[0].StartsWith('#') || !row.Cells.Any(WrittenStamp.IsStamp))];
        var isStamped = sample.Count(HasStamp) * 2 >= sample.Count(HasNumber) && sample.Exists(HasStamp);

        // A title may hold a date or a number too, but not in the same columns as most rows do.
        var shapes = sample
            .Select(row => Array.FindIndex(row.Cells, isStamped ? WrittenStamp.IsStamp : NumberFormat.IsNumber))
            .ToList();
        if (!sample.Exists(HasNumber) || !shapes.Exists(shape => shape >= 0))
            return null;
        var usual = shapes.Where(shape => shape >= 0).CountBy(shape => shape).MaxBy(shape => shape.Value).Key;
        var first = shapes.IndexOf(usual);
        if (
            isStamped
            && first + 2 < sample.Count
            && !HasNumber(sample[first])
            && shapes[first + 1] < 0
            && !HasNumber(sample[first + 1])
        )
            first = shapes.IndexOf(usual, first + 1) is >= 0 and var next ? next : first;
        while (
            first > 0
            && (
                isStamped
                    ? IsBrokenRow(sample[first - 1], usual)
                    : sample[first - 1][usual].Length > 0 && NumberFormat.IsMissing(sample[first - 1][usual])
            )
        )
            first--;

        var header = HeaderAbove(sample, first);
        var layout = isStamped
            ? Stamped(header, sample[first..].FindAll(HasStamp))
            : new Layout("values without stamps", null);
        return SeriesTable.Under(
            table,
            header,
            layout with
            {
                NodeColumns = Array.FindAll(header.All(NodeKeys), column =>
                    NamesNodes(column, layout, sample[first..])
                ),
                Keeps = row => row.Line >= sample[first].Line && !(isStamped && row[0].StartsWith('#')),
            }
        );
    }

    // A column headed "hub" may as well hold a hub's prices. Numbers name nodes only if they stay the same, or stamps come again.
    private static bool NamesNodes(int column, Layout layout, List<Row> sample)
    {
        var rows = sample.FindAll(layout.IsData);
        var cells = rows.Select(row => row[column]).Distinct().ToList();
        return layout.StampOf is null
            || cells.Count == 1
            || cells.Count(NumberFormat.IsNumber) * 2 <= cells.Count(cell => !NumberFormat.IsMissing(cell))
            || rows.Select(layout.StampOf).Distinct().Count() < 0.9 * rows.Count;
    }

    private static bool HasStamp(Row row) => row.Cells.Any(WrittenStamp.IsStamp);

    private static bool HasNumber(Row row) => row.Cells.Any(NumberFormat.IsNumber);

    // Such a row is kept, so that it is refused rather than taken for the header.
    private static bool IsBrokenRow(Row row, int stampColumn) =>
        row[stampColumn] is [>= '0' and <= '9', ..] && row.Width > 1 && HasNumber(row);

    private static Header HeaderAbove(List<Row> sample, int first)
    {
        var width = sample[first].Width;
        var above = sample.Take(first).Where(row => row.Width >= Math.Min(width, 2)).TakeLast(2).ToList();
        return new Header(
            above switch
            {
                [var names, var units] when units.Cells.Skip(1).Any(Units.IsUnit) && names.Width >= units.Width =>
                    units with
                    {
                        Cells = [.. names.Cells.Select((name, column) => $"{name} {units[column]}".Trim())],
                    },
                [.., var names] => names,
                _ => new Row(0, [.. Enumerable.Range(1, width).Select(number => $"{number}")]),
            }
        );
    }

    private static Layout Stamped(Header header, List<Row> rows)
    {
        var row = rows[0];
        var stamps = Enumerable.Range(0, row.Cells.Length).Where(column => WrittenStamp.IsStamp(row[column])).ToList();
        var column = stamps
            .OrderBy(at => Bookkeeping().IsMatch(header.Row[at]))
            .ThenByDescending(at => WrittenStamp.Parse(row[at])!.Value.HasTime)
            .ThenByDescending(at =>
                WrittenStamp.Parse(row[at])!.Value.Offset is not null || StatedZone.In(header.Row[at]) is not null
            )
            .ThenBy(at => SideIn(header.Row[at]) == StampSide.End)
            .First();
        var time = TimeColumn(header, rows, column);
        var names = $"{header.Row[column]} {header.Row[time]}";
        var zone = header.Find("timezone", "tz");
        return new Layout("plain table", cells =>
            time < 0 ? cells[column] : WrittenStamp.Join(cells[column], cells[time])
        )
        {
            TimeColumns = [column, time, .. header.All(HourKeys)],
            Zone = StatedZone.In(names),
            ZoneHint = $"{names} {string.Join(' ', rows.Select(cells => cells[zone]).Distinct())}".Trim(),
            Side = SideIn(names),
        };
    }

    /// <summary>The column that gives a date its time of day, or -1. A spreadsheet or a Parquet file may have added midnight to every date.</summary>
    private static int TimeColumn(Header header, List<Row> rows, int date)
    {
        if (
            WrittenStamp.Parse(rows[0][date]) is not { Seconds: 0, Offset: null } first
            || (first.HasTime && rows.Exists(row => WrittenStamp.Parse(row[date])?.Seconds > 0))
        )
            return -1;
        if (Array.FindIndex(rows[0].Cells, WrittenStamp.IsTimeOfDay) is >= 0 and var clock)
            return clock;
        var hour = header.Find(HourKeys);
        return
            !first.HasTime
            || rows.DistinctBy(row => (row[date], row[hour])).Count() > rows.DistinctBy(row => row[date]).Count()
            ? hour
            : -1;
    }

    private static StampSide? SideIn(string name) =>
        Header.Words(name).Any(End().IsMatch) ? StampSide.End
        : Header.Words(name).Any(word => word is "start" or "beginning" or "begin") ? StampSide.Start
        : null;

    [GeneratedRegex("^((interval|period|hour|date|time|datetime)?end(ing)?(date|time|datetime)?|he|ende|bis)$")]
    private static partial Regex End();

    [GeneratedRegex("modif|creat|publish|updat", RegexOptions.IgnoreCase)]
    private static partial Regex Bookkeeping();
}
