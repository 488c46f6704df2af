using System.Text.RegularExpressions;
using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>ENTSO-E Transparency Platform exports: "start - end" in one cell, in the zone that its header names.</summary>
internal static partial class Entsoe
{
    public static Layout? Recognise(Header header)
    {
        var load = header.Starting("actualtotalload");
        if (
            TimeHeader().Match(header.Keys[0]) is not { Success: true } time
            || (time.Groups["name"].Value == "time" && load < 0)
        )
            return null;
        var (zone, value) = (
            time.Groups["zone"].Value.ToUpperInvariant(),
            Math.Max(header.Starting("dayaheadprice"), load)
        );
        return new Layout("ENTSO-E", 0)
        {
            Zone = zone == "UTC" ? DateTimeZone.Utc : Layout.ZoneOf(zone),
            Side = StampSide.Start,
            DateOrder = DateOrder.DayFirst,
            StepMayChange = true,
            NodeColumns = header.All("area", "sequence", "productiontype"),
            OnlyNode = header.Starting("bzn") is >= 0 and var area ? header.Row[area].Split('|')[^1] : null,
            ValueColumn = value,
            SeriesColumns = value < 0 ? [] : [value],
        };
    }

    [GeneratedRegex("^(?<name>mtu|time)(?<zone>utc|[cew]et)([cew]est)?$")]
    private static partial Regex TimeHeader();
}
