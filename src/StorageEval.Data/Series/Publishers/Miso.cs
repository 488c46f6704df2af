using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series.Publishers;

/// <summary>MISO price reports, in Eastern standard time all year.</summary>
internal static class Miso
{
    private static readonly DateTimeZone Zone = DateTimeZone.ForOffset(Offset.FromHours(-5));

    /// <summary>Reports with a column for each hour ending, and the date in a column or in a title row.</summary>
    public static SeriesTable? Recognise(Table table, Header header, IEnumerable<Row> titles)
    {
        if (!(header.Has("node", "value") || header.Has("mcptype")) || DayRows.TimesIn(header) is not { } hours)
            return null;
        var (day, title) = (
            header.Find("marketday"),
            titles.Select(row => row[0].Replace("Market Date:", "").Trim()).FirstOrDefault(WrittenStamp.IsStamp)
        );
        return day < 0 && title is null
            ? null
            : DayRows.Unfold(
                table,
                header,
                hours,
                row => day < 0 ? title! : row[day],
                new Layout("MISO", 0)
                {
                    Zone = Zone,
                    Side = StampSide.End,
                    DateOrder = DateOrder.MonthFirst,
                    NodeColumns = [Math.Max(0, header.Find("node"))],
                    KindColumn = header.Find("value", "mcptype"),
                    DefaultKind = header.Has("value") ? "LMP" : null,
                }
            );
    }

    /// <summary>Five-minute prices, with a row for each node and interval.</summary>
    public static Layout? Recognise(Header header) =>
        !header.Has("mkthourest", "pnodename")
            ? null
            : new Layout("MISO intervals", header.Find("mkthourest"))
            {
                Zone = Zone,
                Side = StampSide.Start,
                DateOrder = DateOrder.MonthFirst,
                NodeColumns = header.All("pnodename"),
                ValueColumn = header.Find("lmp"),
            };
}
