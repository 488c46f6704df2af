using NodaTime;

namespace StorageEval.Tests.Data;

/// <summary>One interval of one node, with the ways that publishers spell its time.</summary>
internal sealed record WrittenRow(ZonedDateTime Start, int Minutes, string Node, double Value)
{
    public ZonedDateTime End => Start.PlusMinutes(Minutes);

    public LocalDateTime Local => Start.LocalDateTime;

    public LocalDateTime Utc => Start.ToInstant().InUtc().LocalDateTime;

    public LocalDateTime UtcEnd => Utc.PlusMinutes(Minutes);

    public int HourEnding => Local.Hour + 1;

    public bool IsRepeat => Start.Zone.MapLocal(Local) is { Count: 2 } both && both.Last() == Start;

    public string Flag => IsRepeat ? "Y" : "N";
}

/// <summary>Writes a publisher's layout. A wide one gets the rows of one node, and has a column for another.</summary>
internal sealed record LayoutWriter(string Zone, int Minutes, string Header, Func<WrittenRow, string> Row)
{
    public bool IsWide { get; init; }

    /// <summary>Only the order of rows tells the autumn hours apart.</summary>
    public bool NeedsOrder { get; init; }

    public string Footer { get; init; } = "";
}

internal static class LayoutWriters
{
    private const string Eastern = "America/New_York";
    private const string Central = "America/Chicago";
    private const string Berlin = "Europe/Berlin";

    public static Dictionary<string, LayoutWriter> All { get; } =
        new()
        {
            ["PJM Data Miner"] = new(
                Eastern,
                5,
                "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,total_lmp_rt,congestion_price_rt,row_is_current",
                row =>
                    $"{row.Utc:M/d/uuuu h:mm:ss tt},{row.Local:M/d/uuuu h:mm:ss tt},1,{row.Node},{row.Value},0,True\n{row.Utc:M/d/uuuu h:mm:ss tt},,1,{row.Node},999,0,False"
            ),
            ["PJM report"] = new(
                Eastern,
                60,
                "Summary\nEPT Hour Ending,GMT Hour Ending,Subzone,SRMCP ($/MWh),Load (MWh)",
                row =>
                    $"{row.Local:MM/dd/uuuu} {row.HourEnding:00}{(row.IsRepeat ? "*" : "")},{row.UtcEnd:MM/dd/uuuu HH},{row.Node},{row.Value},7"
            )
            {
                Footer = "End of Report",
            },
            ["CAISO"] = new("America/Los_Angeles", 15, "INTERVALSTARTTIME_GMT,OPR_HR,NODE,LMP_TYPE,PRC", row =>
                $"{row.Utc:s}-00:00,1,{row.Node},MCC,999\n{row.Utc:s}-00:00,1,{row.Node},LMP,{row.Value}"
            ),
            ["ERCOT day-ahead"] = new(
                Central,
                60,
                "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag",
                row => $"{row.Local:MM/dd/uuuu},{row.HourEnding:00}:00,{row.Node}, {row.Value},{row.Flag}"
            ),
            ["ERCOT real-time"] = new(
                Central,
                15,
                "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Settlement Point Name,Settlement Point Type,Settlement Point Price",
                row =>
                    $"{row.Local:MM/dd/uuuu},{row.HourEnding},{(row.Local.Minute / 15) + 1},{row.Flag},{row.Node},HU,{row.Value}"
            ),
            ["ERCOT dispatch runs"] = new(Central, 5, "SCEDTimestamp,RepeatedHourFlag,SettlementPoint,LMP", row =>
                $"{row.Local:MM/dd/uuuu HH:mm:ss},{row.Flag},{row.Node},{row.Value}"
            ),
            ["ERCOT load"] = new(Central, 60, "Hour Ending,WEST,ERCOT", row =>
                $"{row.Local:MM/dd/uuuu} {row.HourEnding:00}:00{(row.IsRepeat ? " DST" : "")},{row.Value},7"
            )
            {
                IsWide = true,
            },
            ["NYISO day-ahead"] = new(
                Eastern,
                60,
                "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
                row => $"{row.Local:MM/dd/uuuu HH:mm},{row.Node},1,{row.Value},0"
            )
            {
                NeedsOrder = true,
            },
            ["NYISO real-time"] = new(Eastern, 5, "\"Time Stamp\",\"Name\",\"PTID\",\"LBMP ($/MWHr)\"", row =>
                $"\"{row.End.LocalDateTime:MM/dd/uuuu HH:mm:ss}\",\"{row.Node}\",1,{row.Value}"
            )
            {
                NeedsOrder = true,
            },
            ["NYISO reserves"] = new(
                Eastern,
                5,
                "Time Stamp,Time Zone,Name,PTID,10 Min Spinning Reserve ($/MWHr)",
                row =>
                    $"{row.End.LocalDateTime:MM/dd/uuuu HH:mm:ss},{row.End.GetZoneInterval().Name},{row.Node},1,{row.Value}"
            ),
            ["NYISO load"] = new(Eastern, 5, "Time Stamp,Time Zone,Name,PTID,Load", row =>
                $"{row.Local:MM/dd/uuuu HH:mm:ss},{row.Start.GetZoneInterval().Name},{row.Node},1,{row.Value}"
            ),
            ["MISO intervals"] = new("Etc/GMT+5", 5, "MKTHOUR_EST,PNODENAME,LMP,CON_LMP", row =>
                $"{row.Local:MM/dd/uuuu HH:mm},{row.Node},{row.Value},0"
            ),
            ["ISO New England"] = new(
                Eastern,
                60,
                "C,Report\nH,Date,Hour Ending,Location ID,Location Name,Locational Marginal Price,Loss Component\nH,Date,HE,String,String,Number,Number",
                row =>
                    $"D,{row.Local:MM/dd/uuuu},{row.HourEnding:00}{(row.IsRepeat ? "X" : "")},1,{row.Node},{row.Value},0"
            )
            {
                Footer = "T,12 lines",
            },
            ["ISO New England without hour 2 in spring"] = new(
                Eastern,
                60,
                "H,Date,Hour Ending,Location Name,Locational Marginal Price",
                row =>
                    $"D,{row.Local:MM/dd/uuuu},{(row.End.Offset > row.Start.Offset ? 3 : row.HourEnding):00}{(row.IsRepeat ? "X" : "")},{row.Node},{row.Value}"
            ),
            ["ISO New England workbook"] = new(Eastern, 60, "Date,Hr_End,DA_LMP,WEST", row =>
                $"{row.Local:uuuu-MM-dd} 00:00:00,{row.HourEnding:00}{(row.IsRepeat ? "X" : "")},7,{row.Value}"
            )
            {
                IsWide = true,
            },
            ["SPP"] = new(Central, 5, "Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MLC", row =>
                $"{row.End.LocalDateTime:MM/dd/uuuu HH:mm:ss},{row.UtcEnd:MM/dd/uuuu HH:mm:ss},{row.Node},P,{row.Value},0"
            ),
            ["EIA prices"] = new(
                Central,
                15,
                "Title\nSource: EIA\nUTC Timestamp (Interval Ending),Local Date,Hour Number,West LMP,East LMP,West (Loss)",
                row => $"{row.UtcEnd:uuuu-MM-dd HH:mm:ss},{row.Local:uuuu-MM-dd},{row.HourEnding},{row.Value},7,0"
            )
            {
                IsWide = true,
            },
            ["EIA 930"] = new(
                Eastern,
                60,
                "Balancing Authority,Data Date,Hour Number,UTC Time at End of Hour,Demand Forecast (MW),Demand (MW)",
                row =>
                    $"{row.Node},{row.Local:MM/dd/uuuu},{row.HourEnding},{row.UtcEnd:MM/dd/uuuu h:mm:ss tt},7,\"{row.Value:N2}\""
            ),
            ["ENTSO-E"] = new(Berlin, 60, "MTU (CET/CEST),Day-ahead Price [EUR/MWh],Currency,BZN|WEST", row =>
                $"{row.Local:dd.MM.uuuu HH:mm} - {row.Local.PlusHours(1):dd.MM.uuuu HH:mm},{row.Value},EUR"
            )
            {
                IsWide = true,
                NeedsOrder = true,
            },
            ["ENTSO-E with areas"] = new(
                "Europe/Helsinki",
                15,
                "MTU (EET/EEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)",
                row =>
                    $"{row.Local:dd/MM/uuuu HH:mm:ss} - {row.End.LocalDateTime:dd/MM/uuuu HH:mm:ss},{row.Node},Without Sequence,{row.Value},"
            )
            {
                NeedsOrder = true,
            },
            ["SMARD"] = new(
                Berlin,
                15,
                "Datum von;Datum bis;West [€/MWh] Originalauflösungen;Ost [€/MWh] Originalauflösungen",
                row => $"{row.Local:dd.MM.uuuu HH:mm};{row.End.LocalDateTime:dd.MM.uuuu HH:mm};{German(row.Value)};-"
            )
            {
                IsWide = true,
                NeedsOrder = true,
            },
            ["SMARD with a time column"] = new(Berlin, 60, "Datum;Anfang;Ende;West [€/MWh] Originalauflösungen", row =>
                $"{row.Local:dd.MM.uuuu};{row.Local:HH:mm};{row.End.LocalDateTime:HH:mm};{German(row.Value)}"
            )
            {
                IsWide = true,
                NeedsOrder = true,
            },
            ["SMARD in English"] = new(Berlin, 60, "Start date;End date;West [€/MWh] Original resolutions", row =>
                $"{row.Local:MMM d, uuuu h:mm tt};{row.End.LocalDateTime:MMM d, uuuu h:mm tt};{row.Value:N2}"
            )
            {
                IsWide = true,
                NeedsOrder = true,
            },
            ["AEMO"] = new("Etc/GMT-10", 30, "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP", row =>
                $"{row.Node},{row.End.LocalDateTime:uuuu/MM/dd HH:mm:ss},7,{row.Value}"
            ),
            ["AEMO report"] = new(
                "Etc/GMT-10",
                5,
                "C,NEMP.WORLD\nI,DISPATCH,PRICE,5,SETTLEMENTDATE,REGIONID,INTERVENTION,RRP",
                row =>
                    string.Join(
                        '\n',
                        new[] { ("PRICE", 0, row.Value), ("PRICE", 1, 999), ("REGIONSUM", 0, 999) }.Select(line =>
                            $"D,DISPATCH,{line.Item1},5,\"{row.End.LocalDateTime:uuuu/MM/dd HH:mm:ss}\",{row.Node},{line.Item2},{line.Item3}"
                        )
                    )
            )
            {
                Footer = "C,END OF REPORT,9",
            },
            ["gridstatus"] = new(Eastern, 5, "Interval Start,Market,Location,LMP,Energy", row =>
                $"{row.Start:uuuu-MM-dd HH:mm:sso<+HH:mm>},REAL_TIME,{row.Node},{row.Value},0"
            ),
        };

    private static string German(double value) => $"{value:N2}".Replace(',', ' ').Replace('.', ',').Replace(' ', '.');
}
