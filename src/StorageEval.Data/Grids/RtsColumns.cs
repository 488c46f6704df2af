using StorageEval.Core.Input;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Grids;

/// <summary>
/// The published columns of the RTS-GMLC tables that have optional ones. A cost or limit under any other header would
/// be lost unseen, so such a header is warned of.
/// </summary>
internal static class RtsColumns
{
    private static readonly Dictionary<string, string[]> ByFile = new()
    {
        ["bus.csv"] = Listed(
            "Bus ID, Bus Name, BaseKV, Bus Type, MW Load, MVAR Load, V Mag, V Angle, MW Shunt G, MVAR Shunt B, Area",
            "Sub Area, Zone, lat, lng"
        ),
        ["branch.csv"] = Listed(
            "UID, From Bus, To Bus, R, X, B, Cont Rating, LTE Rating, STE Rating, Perm OutRate, Duration, Tr Ratio",
            "Tran OutRate, Length"
        ),
        ["gen.csv"] = Listed(
            "GEN UID, Bus ID, Gen ID, Unit Group, Unit Type, Category, Fuel, MW Inj, MVAR Inj, V Setpoint p.u.",
            "PMax MW, PMin MW, QMax MVAR, QMin MVAR, Min Down Time Hr, Min Up Time Hr, Ramp Rate MW/Min",
            "Start Time Cold Hr, Start Time Warm Hr, Start Time Hot Hr",
            "Start Heat Cold MBTU, Start Heat Warm MBTU, Start Heat Hot MBTU",
            "Non Fuel Start Cost $, Non Fuel Shutdown Cost $, FOR, MTTF Hr, MTTR Hr, Scheduled Maint Weeks",
            "Fuel Price $/MMBTU, Output_pct_0, HR_avg_0, VOM, Fuel Sulfur Content %",
            "Emissions SO2 Lbs/MMBTU, Emissions NOX Lbs/MMBTU, Emissions Part Lbs/MMBTU, Emissions CO2 Lbs/MMBTU",
            "Emissions CH4 Lbs/MMBTU, Emissions N2O Lbs/MMBTU, Emissions CO Lbs/MMBTU, Emissions VOCs Lbs/MMBTU",
            "Damping Ratio, Inertia MJ/MW, Base MVA, Transformer X p.u., Unit X p.u., Pump Load MW",
            "Storage Roundtrip Efficiency"
        ),
        ["reserves.csv"] = Listed(
            "Reserve Product, Timeframe (sec), Requirement (MW), Eligible Regions, Eligible Device Categories",
            "Eligible Device SubCategories, Direction"
        ),
        ["simulation_objects.csv"] = Listed("Simulation_Parameters, Description, DAY_AHEAD, REAL_TIME"),
    };

    /// <summary>A header without its case and spacing. RTS-GMLC writes both MBTU and MMBTU for a million Btu.</summary>
    public static string KeyOf(string header) => Table.KeyOf(header).Replace("_", "").Replace("mmbtu", "mbtu");

    /// <summary>The number of the point on a heat rate curve that a header gives the output of, if it does.</summary>
    public static int? CurvePointOf(string header) => NumberAfter("outputpct", header);

    public static void WarnOfUnknown(string file, List<RtsRow> rows, Findings findings)
    {
        if (!ByFile.TryGetValue(file, out var published))
            return;
        var headers = rows.SelectMany(row => row.Headers).Distinct().ToList();
        var absent = published.ExceptBy(headers.Select(KeyOf), KeyOf).ToDictionary(KeyOf);
        foreach (var header in headers.ExceptBy(published.Select(KeyOf), KeyOf))
        {
            var isOfCurve = CurvePointOf(header) is not null || NumberAfter("hrincr", header) > 0;
            if (isOfCurve)
                continue;
            var nearest = Spelling.Nearest(KeyOf(header), absent.Keys);
            var advice = nearest is null ? "" : $" Did you mean '{absent[nearest]}'?";
            findings.Warn(
                $"{file}: the column {Spelling.Quote(header)} is not one of RTS-GMLC's, so any cost or limit in it "
                    + $"is left out.{advice}"
            );
        }
    }

    private static int? NumberAfter(string prefix, string header)
    {
        var key = KeyOf(header);
        var isNumbered = int.TryParse(key.Replace(prefix, ""), out var number) && key == prefix + number;
        return isNumbered ? number : null;
    }

    private static string[] Listed(params string[] lines) => [.. lines.SelectMany(line => line.Split(", "))];
}
