using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series.Publishers;

/// <summary>NYISO files: Eastern time, where row order or a column of EDT and EST tells the two autumn hours apart.</summary>
internal static class Nyiso
{
    public static Layout? Recognise(Header header, IReadOnlyList<Row> rows)
    {
        var (stamp, zone) = (header.Find("timestamp"), header.Find("timezone"));
        if (stamp < 0 || header.Find("ptid", "nyiso", "fuelcategory") < 0)
            return null;

        // Day-ahead and real-time files share a header. Only real-time stamps leave the hour, and but for load they mark ends.
        var isRealTime = !header.Has("nyiso") && rows.Any(row => WrittenStamp.Parse(row[stamp])?.Seconds % 3600 > 0);
        var value = Math.Max(header.Starting("lbmp"), header.Find("nyiso"));
        return new Layout(isRealTime ? "NYISO real-time" : "NYISO", row =>
            row[stamp] + (row.Span(zone) is "EST" ? "*" : "")
        )
        {
            TimeColumns = [stamp, zone],
            Zone = Layout.ZoneOf("America/New_York"),
            Side = isRealTime && !header.Has("load") ? StampSide.End : StampSide.Start,
            DateOrder = DateOrder.MonthFirst,
            Step = isRealTime ? Duration.FromMinutes(5) : null,
            IsIrregular = isRealTime,
            NodeColumns = header.All("name", "ptid", "fuelcategory"),
            ValueColumn = value,
        };
    }
}
