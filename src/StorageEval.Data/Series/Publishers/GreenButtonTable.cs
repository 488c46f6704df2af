using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>Green Button downloads: a feed that has been read as a table, or the CSV form, in local time and with gas rows among the others.</summary>
internal static class GreenButtonTable
{
    public static Layout? Recognise(Header header)
    {
        if (header.Has("greenbuttonwh"))
            return new Layout("Green Button", 0) { Side = StampSide.Start };
        var (type, date, time) = (header.Find("type"), header.Find("date"), header.Find("starttime"));
        var usage = Math.Max(header.Starting("usage"), header.Starting("import"));
        return type < 0 || date < 0 || time < 0 || usage < 0
            ? null
            : new Layout("Green Button CSV", row => WrittenStamp.Join(row[date], row[time]))
            {
                TimeColumns = [date, time],
                Side = StampSide.Start,
                DateOrder = DateOrder.MonthFirst,
                ValueColumn = usage,
                SeriesColumns = [usage],
                Keeps = row => !row.Span(type).Contains("gas", StringComparison.OrdinalIgnoreCase),
            };
    }
}
