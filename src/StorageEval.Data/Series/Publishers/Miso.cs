using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series.Publishers;

/// <summary>MISO daily price reports: the date in a title row, and a column for each hour ending in Eastern standard time.</summary>
internal static class Miso
{
    public static SeriesTable? Recognise(Table table, Header header, IEnumerable<Row> titles)
    {
        if (!header.Has("node", "value", "he1", "he24") || titles.Select(row => row[0]).FirstOrDefault(WrittenStamp.IsStamp) is not { } date)
            return null;
        var (node, kind) = (header.Find("node"), header.Find("value"));
        var hours = Enumerable.Range(1, 24).Select(hour => (Stamp: WrittenStamp.Join(date, $"{hour}"), Column: header.Find($"he{hour}"))).ToList();
        var rows = table.Rows.Where(row => row.Line > header.Row.Line && row.Width > kind)
            .SelectMany(row => hours.Select(hour => row with { Cells = [hour.Stamp, row[node], row[kind], row[hour.Column]] }));
        return new SeriesTable(table with { Rows = rows }, new Header(header.Row with { Cells = ["Hour ending", "Node", "Value", "Price"] }), new Layout("MISO", 0)
        {
            Zone = DateTimeZone.ForOffset(Offset.FromHours(-5)),
            Side = StampSide.End,
            DateOrder = DateOrder.MonthFirst,
            NodeColumns = [1],
            KindColumn = 2,
            DefaultKind = "LMP",
            ValueColumn = 3,
        });
    }
}
