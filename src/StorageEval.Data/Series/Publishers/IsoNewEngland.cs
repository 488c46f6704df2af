using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>ISO New England reports: record types in the first column, hours ending, and 02X for the repeated hour.</summary>
internal static class IsoNewEngland
{
    public static Layout? Recognise(Header header)
    {
        var (date, hour) = (header.Find("date"), header.Find("hourending", "hrend"));
        var hasRecordTypes = header.Keys[0] == "h";
        return !(hasRecordTypes || header.Has("hrend", "dalmp")) || date < 0 || hour < 0
            ? null
            : new Layout("ISO New England", row => WrittenStamp.Join(row[date], row[hour]))
            {
                TimeColumns = [date, hour],
                Zone = Layout.ZoneOf("America/New_York"),
                Side = StampSide.End,
                DateOrder = DateOrder.MonthFirst,
                Step = Duration.FromHours(1),
                NodeColumns = header.All("locationname", "locationid"),
                ValueColumn = header.Find("locationalmarginalprice"),
                Keeps = row => !hasRecordTypes || row.Span(0) is "D",
            };
    }
}
