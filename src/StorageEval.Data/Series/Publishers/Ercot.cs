using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>ERCOT reports: Central time by hour ending, with a flag on the repeated autumn hour.</summary>
internal static class Ercot
{
    public static Layout? Recognise(Header header)
    {
        var central = new Layout("ERCOT", 0)
        {
            Zone = Layout.ZoneOf("America/Chicago"),
            Side = StampSide.End,
            DateOrder = DateOrder.MonthFirst,
        };
        if (header.Keys[0] is "hourending" or "hourend" or "timehourending" && header.Starting("ercot") >= 0)
            return central with { ValueColumn = header.Find("ercotwindgen", "ercotpvgrgen", "ercot") };

        var (date, hour) = (
            header.Find("deliverydate", "operday", "operatingday"),
            header.Find("hourending", "deliveryhour")
        );
        var (quarter, flag) = (
            header.Find("deliveryinterval"),
            header.Find("repeatedhourflag", "dstflag", "repeathourflag")
        );
        central = central with
        {
            NodeColumns = header.All(
                "settlementpoint",
                "settlementpointname",
                "settlementpointtype",
                "busname",
                "electricalbus",
                "ancillarytype",
                "astype"
            ),
            ValueColumn = header.Find("settlementpointprice", "total"),
        };

        // A dispatch run's price holds until the next run, about five minutes later.
        if (header.Find("scedtimestamp") is >= 0 and var run)
            return central with
            {
                Format = "ERCOT dispatch runs",
                StampOf = row => row[run] + Mark(row[flag]),
                TimeColumns = [run, flag],
                Side = StampSide.Start,
                Step = Duration.FromMinutes(5),
                IsIrregular = true,
            };
        if (date < 0 || hour < 0 || (flag < 0 && header.Starting("settlementpoint") < 0))
            return null;
        return central with
        {
            StampOf = row =>
                WrittenStamp.Join(row[date], quarter < 0 ? row[hour] : QuarterEnd(row[hour], row[quarter]))
                + Mark(row[flag]),
            TimeColumns = [date, hour, quarter, flag],
            EndsAreLabels = true,
            Step = Duration.FromMinutes(quarter < 0 ? 60 : 15),
        };
    }

    private static string Mark(string flag) => flag.ToUpperInvariant() is "Y" or "TRUE" ? "*" : "";

    private static string QuarterEnd(string hourEnding, string quarter) =>
        int.TryParse(hourEnding, out var hour) && int.TryParse(quarter, out var number) && number is >= 1 and <= 4
            ? $"{hour - 1 + (number / 4)}:{number % 4 * 15:00}"
            : $"hour {hourEnding}, interval {quarter}";
}
