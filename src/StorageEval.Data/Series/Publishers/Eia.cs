using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>EIA's wholesale market and Form 930 files, read by the interval's end in UTC.</summary>
internal static class Eia
{
    public static Layout? Recognise(Header header)
    {
        var stamp = header.Find("utctimestampintervalending", "utctimeatendofhour");
        var prices = header.All([.. header.Keys.Where(key => key.EndsWith("lmp", StringComparison.Ordinal))]);
        return stamp < 0
            ? null
            : new Layout("EIA", stamp)
            {
                TimeColumns = [stamp, header.Find("hournumber")],
                Zone = DateTimeZone.Utc,
                Side = StampSide.End,
                DateOrder = DateOrder.MonthFirst,
                NodeColumns = header.All("balancingauthority", "subregion"),
                ValueColumn = prices is [var only] ? only : header.Find("demandmw"),
                SeriesColumns = prices,
            };
    }
}
