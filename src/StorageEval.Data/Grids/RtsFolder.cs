using StorageEval.Core.Grids;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>Reads a folder in the layout of RTS-GMLC's source data.</summary>
internal static class RtsFolder
{
    private const double BaseMva = 100;

    public static GridFile Read(string root, Findings findings) => ReadWithPointers(root, findings).File;

    public static GridActuals ReadActuals(string root, Findings findings)
    {
        var (file, pointers) = ReadWithPointers(root, findings);
        return new GridActuals(pointers.ReadRealTime(file.FirstDay!.Value, file.DayAhead, findings));
    }

    /// <summary>A file whatever the case of its path, in which the published pointers err, and gzipped or not.</summary>
    public static string? Find(string folder, string written)
    {
        var root = Path.GetPathRoot(written) ?? "";
        var path = Path.Combine(folder, root);
        foreach (var part in written[root.Length..].Split('/', '\\'))
        {
            var exact = Path.Combine(path, part);
            path =
                Path.Exists(exact) || !Directory.Exists(path)
                    ? exact
                    : Directory
                        .EnumerateFileSystemEntries(path, "*", new EnumerationOptions())
                        .Order(StringComparer.Ordinal)
                        .FirstOrDefault(
                            entry => Is(Path.GetFileName(entry), part) || Is(Path.GetFileName(entry), part + ".gz"),
                            exact
                        );
        }

        return File.Exists(path) ? Path.GetFullPath(path) : null;
    }

    public static bool Is(string? text, string expected) => expected.Equals(text, StringComparison.OrdinalIgnoreCase);

    private static (GridFile File, RtsPointers Pointers) ReadWithPointers(string root, Findings findings)
    {
        var busFile = Find(root, "bus.csv")
            ?? Find(root, "SourceData/bus.csv")
            ?? Find(root, "RTS_Data/SourceData/bus.csv")
            ?? throw new InputException(
                new Place(root),
                "there is no bus.csv here, in SourceData or in RTS_Data/SourceData; expected a folder in the RTS-GMLC layout."
            );
        var folder = Path.GetDirectoryName(busFile)!;
        var buses = Rows("bus.csv");
        var pointers = new RtsPointers(folder, Rows("timeseries_pointers.csv"));
        var grid = new GridBuilder(Buses(buses, pointers), findings);
        foreach (var row in Rows("branch.csv"))
            grid.Add(Branch(row, grid, findings), row.Place);
        foreach (var row in Rows("dc_branch.csv"))
            grid.Add(
                new DcLine(
                    row.Text("UID"),
                    row.Bus("From Bus", grid),
                    row.Bus("To Bus", grid),
                    -row.Limit("MW Load"),
                    row.Limit("MW Load")
                ),
                row.Place
            );

        var generators = Rows("gen.csv");
        var reserves = new RtsReserves(Rows("reserves.csv"), buses, Rows("simulation_objects.csv"), pointers, grid);
        var units = new RtsUnits(
            grid,
            pointers,
            Rows("storage.csv"),
            RtsInitialStatus.Read(Find(folder, "initial_status.csv")),
            findings
        );
        foreach (var row in generators)
            units.Add(row, reserves.OpenTo(row));
        units.RefuseUnusedStates();
        reserves.WarnOfUnmatchedNames(generators, findings);

        var reference = buses
            .Where(row => Is(row.OptionalText("Bus Type"), "Ref"))
            .Select(row => row.Text("Bus ID"))
            .Min(StringComparer.Ordinal);
        var built = grid.Build(reference, new Place(folder));
        var (firstDay, series) = pointers.ReadDayAhead();
        return (new GridFile(built, series) { FirstDay = firstDay }, pointers);

        List<RtsRow> Rows(string name)
        {
            var rows = RtsRow.ReadAll(Find(folder, name));
            RtsColumns.WarnOfUnknown(name, rows, findings);
            return rows;
        }
    }

    /// <summary>A bus takes its share of its area's series.</summary>
    private static IEnumerable<(Bus Bus, Place Place)> Buses(List<RtsRow> rows, RtsPointers pointers)
    {
        foreach (
            var area in rows.GroupBy(row => row.OptionalText("Area") ?? "")
                .OrderBy(area => area.Key, StringComparer.Ordinal)
        )
        {
            var (series, totalMw, count) = (
                pointers.SeriesOf("Area", area.Key, "MW Load"),
                area.Select(LoadMw).Order().Sum(),
                area.Count()
            );
            foreach (var row in area)
            {
                var scale =
                    series is null ? LoadMw(row)
                    : totalMw == 0 ? 1.0 / count
                    : LoadMw(row) / totalMw;
                yield return (
                    new Bus(row.Text("Bus ID"), new Profile(scale, series), row.OptionalNumber("MW Shunt G") ?? 0),
                    row.Place
                );
            }
        }

        static double LoadMw(RtsRow row) => row.Number("MW Load", -GridBuilder.MaxMw);
    }

    private static Branch Branch(RtsRow row, GridBuilder grid, Findings findings)
    {
        var tap = row.OptionalNumber("Tr Ratio") is { } ratio and not 0 ? ratio : 1;
        var emergencyMw = row.OptionalLimit("STE Rating") ?? 0;
        var ratings = BranchRatings.Of(row.Limit("Cont Rating"), emergencyMw, row.Place, findings);
        return new Branch(
            row.Text("UID"),
            row.Bus("From Bus", grid),
            row.Bus("To Bus", grid),
            BaseMva / (row.Number("X", -GridBuilder.MaxMw) * tap)
        )
        {
            MinMw = -ratings.NormalMw,
            MaxMw = ratings.NormalMw,
            EmergencyMw = ratings.EmergencyMw,
        };
    }
}
