using StorageEval.Core.Grids;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>Turns the rows of RTS-GMLC's <c>gen.csv</c> into generators and renewable plants.</summary>
internal sealed class RtsUnits(
    GridBuilder grid,
    RtsPointers pointers,
    List<RtsRow> reservoirs,
    Dictionary<string, (UnitState State, Place Place)> initial,
    Findings findings
)
{
    private const double TonnesPerPound = 0.00045359237;

    private static readonly string[] RenewableTypes = ["WIND", "PV", "RTPV", "HYDRO", "ROR"];
    private static readonly string[] Temperatures = ["Hot", "Warm", "Cold"];

    public static string CategoryOf(RtsRow row) => row.OptionalText("Category") ?? row.Text("Unit Type");

    public void Add(RtsRow row, string[] reserves)
    {
        var (name, type) = (row.Text("GEN UID"), row.Text("Unit Type").ToUpperInvariant());
        var state = initial.Remove(name, out var given) ? given.State : null;
        if (type == "STORAGE")
            findings.Warn(
                $"The grid's own storage unit {Spelling.Quote(name)} is left out; to include it, list it among an aggregator's assets."
            );
        else if (type == "CSP")
            AddSolarThermal(row, name, reserves);
        else if (RenewableTypes.Contains(type))
            grid.Add(
                new Renewable(
                    name,
                    row.Bus("Bus ID", grid),
                    CategoryOf(row),
                    Limit("PMin MW", 0),
                    Limit("PMax MW", null)
                )
                {
                    Reserves = reserves,
                },
                row.Place
            );
        else if (type != "SYNC_COND")
            AddThermal(row, name, reserves, state);

        Profile Limit(string header, double? ifBlank) =>
            pointers.SeriesOf("Generator", name, header) is { } series
                ? new Profile(1, series)
                : new Profile(row.OptionalNumber(header) ?? ifBlank ?? row.Number(header));
    }

    public void RefuseUnusedStates()
    {
        foreach (var (name, (_, place)) in initial)
            throw new InputException(place, $"gen.csv has no unit {Spelling.Quote(name)}.");
    }

    private static double Money(RtsRow row, string header) => row.OptionalNumber(header, 0, GridBuilder.MaxCost) ?? 0;

    /// <summary>Fuel in MMBtu an hour at each point, from an average heat rate and then incremental ones, in Btu per kWh.</summary>
    private static IEnumerable<(double Mw, double Mmbtu)> FuelCurve(RtsRow row, double maxMw)
    {
        var mw = row.Number("Output_pct_0", 0, 1) * maxMw;
        var fuel = mw * row.Number("HR_avg_0") / 1000;
        yield return (mw, fuel);

        // A blank point is passed over, so that it does not hide those after it.
        foreach (var point in row.Headers.Select(RtsColumns.CurvePointOf).Where(point => point > 0).Order())
        {
            var pointMw = row.OptionalNumber($"Output_pct_{point}", 0, 1) * maxMw;
            if (pointMw is null)
                continue;
            fuel += (pointMw.Value - mw) * row.Number($"HR_incr_{point}") / 1000;
            if (pointMw != mw)
                yield return (pointMw.Value, fuel);
            mw = pointMw.Value;
        }
    }

    /// <summary>The kinds of start that can happen after the minimum down time; of two with one time, the colder counts.</summary>
    private static StartCost[] Starts(RtsRow row, double minDownHours, double fuelPrice, double tonnesPerMmbtu)
    {
        var nonFuel = Money(row, "Non Fuel Start Cost $");
        StartCost[] starts =
        [
            .. Temperatures
                .Select(kind =>
                    (
                        Hours: row.OptionalNumber($"Start Time {kind} Hr") ?? 0,
                        Mmbtu: row.OptionalNumber($"Start Heat {kind} MBTU")
                    )
                )
                .Where(start => start.Mmbtu is not null)
                .GroupBy(start => Math.Max(start.Hours, minDownHours), start => start.Mmbtu!.Value)
                .Select(alike => new StartCost(
                    alike.Key,
                    nonFuel + (alike.Last() * fuelPrice),
                    alike.Last() * tonnesPerMmbtu
                )),
        ];
        return starts.Length > 0 ? starts : [new StartCost(0, nonFuel)];
    }

    private void AddThermal(RtsRow row, string name, string[] reserves, UnitState? state)
    {
        var (minMw, maxMw, minDownHours) = (
            row.Number("PMin MW"),
            row.Number("PMax MW"),
            row.OptionalNumber("Min Down Time Hr") ?? 0
        );
        var (fuelPrice, variableCost) = (row.Number("Fuel Price $/MMBTU"), Money(row, "VOM"));
        var tonnesPerMmbtu = TonnesPerPound * (row.OptionalNumber("Emissions CO2 Lbs/MMBTU") ?? 0);
        var rampPerHour = 60 * row.OptionalLimit("Ramp Rate MW/Min") ?? double.PositiveInfinity;
        CostPoint[] curve =
        [
            .. FuelCurve(row, maxMw)
                .Select(point => new CostPoint(
                    point.Mw,
                    (point.Mmbtu * fuelPrice) + (point.Mw * variableCost),
                    point.Mmbtu * tonnesPerMmbtu
                )),
        ];
        var unit = new Generator(name, row.Bus("Bus ID", grid), curve)
        {
            Category = CategoryOf(row),
            Starts = Starts(row, minDownHours, fuelPrice, tonnesPerMmbtu),
            StopCost = Money(row, "Non Fuel Shutdown Cost $"),
            MinUpHours = row.OptionalNumber("Min Up Time Hr") ?? 0,
            MinDownHours = minDownHours,
            RampUpMwPerHour = rampPerHour,
            RampDownMwPerHour = rampPerHour,
            StartLimitMw = minMw,
            StopLimitMw = minMw,
            MustRun =
                row.Text("Unit Type").Equals("NUCLEAR", StringComparison.OrdinalIgnoreCase) && state?.IsOn != false,
            Reserves = reserves,
            Initial = state,
        };
        grid.Add(unit, minMw, maxMw, row.Place);
    }

    private void AddSolarThermal(RtsRow row, string name, string[] reserves)
    {
        var reservoir = reservoirs.Find(store => store.OptionalText("GEN UID") == name)?.Text("Storage") ?? name;
        var inflow = pointers.SeriesOf("Generator", reservoir, "Natural_Inflow", name)
            ?? throw new InputException(
                row.Place,
                $"the solar thermal plant {Spelling.Quote(name)} has no Natural_Inflow series in timeseries_pointers.csv."
            );
        var plant = new Renewable(
            name,
            row.Bus("Bus ID", grid),
            CategoryOf(row),
            new Profile(0),
            new Profile(1, inflow)
        )
        {
            RatingMw = row.Number("PMax MW"),

            Reserves = reserves,
        };
        grid.Add(plant, row.Place);
    }
}
