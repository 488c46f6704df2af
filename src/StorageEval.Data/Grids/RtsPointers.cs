using NodaTime;
using StorageEval.Core.Grids;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>RTS-GMLC's <c>timeseries_pointers.csv</c>: which series each parameter follows. The files hold MW, so the scaling factors are not used.</summary>
internal sealed class RtsPointers
{
    private const string DayAhead = "DAY_AHEAD";
    private const string RealTime = "REAL_TIME";

    private readonly string _folder;
    private readonly Dictionary<(string Simulation, Target Target), RtsRow> _rows = [];
    private readonly List<(Target Target, string[] Columns)> _used = [];

    public RtsPointers(string folder, List<RtsRow> rows)
    {
        _folder = folder;
        foreach (var row in rows)
        {
            if (row.Text("Simulation") is not (DayAhead or RealTime))
                throw new InputException(
                    row.Place,
                    $"found {Spelling.Quote(row.Text("Simulation"))} for Simulation; expected {DayAhead} or {RealTime}."
                );
            if (
                !_rows.TryAdd(
                    (
                        row.Text("Simulation"),
                        new Target(row.Text("Category"), row.Text("Object"), row.Text("Parameter"))
                    ),
                    row
                )
            )
                throw new InputException(
                    row.Place,
                    "an earlier row points to a series for the same parameter; keep one."
                );
        }
    }

    /// <summary>The index of the series that a parameter follows, or null if it is constant.</summary>
    /// <param name="category">Generator, Area or Reserve.</param>
    /// <param name="name">The object, which also heads its column unless <paramref name="column"/> does.</param>
    /// <param name="parameter">The header of the value that the series replaces.</param>
    /// <param name="column">Another name that the column may have.</param>
    public int? SeriesOf(string category, string name, string parameter, string? column = null)
    {
        var target = new Target(category, name, parameter);
        if (!_rows.ContainsKey((DayAhead, target)))
            return null;
        _used.Add((target, [name, column ?? name]));
        return _used.Count - 1;
    }

    /// <summary>The series that were asked for, from the first day that all of them cover.</summary>
    public (LocalDate? FirstDay, GridSeries[] Series) ReadDayAhead()
    {
        var used = _used.Select(one => one.Target).ToHashSet();
        if (
            _rows.FirstOrDefault(row => !used.Contains(row.Key.Target)) is { Value: { } unused, Key.Target: var target }
        )
        {
            throw new InputException(
                unused.Place,
                $"nothing can follow a series for '{target.Parameter}' of {target.Category} {Spelling.Quote(target.Name)}. "
                    + "Series are for an area's load, a reserve's requirement and a renewable plant's limits; the object must exist and have a DAY_AHEAD row."
            );
        }

        var rows = _used.ConvertAll(one => _rows[(DayAhead, one.Target)]);
        var paths = rows.ConvertAll(row =>
            PathOf(row)
            ?? throw new InputException(row.Place, $"the file {Spelling.Quote(row.Text("Data File"))} does not exist.")
        );
        var files = paths.Distinct().ToDictionary(path => path, path => new RtsSeriesFile(path));
        var firstDay = files.Values.Max(file => (LocalDate?)file.FirstDay);
        return (
            firstDay,
            [
                .. _used.Select(
                    (one, index) => files[paths[index]].Series(one.Columns, firstDay!.Value, rows[index].Place)
                ),
            ]
        );
    }

    /// <summary>The real-time series, or the day-ahead one where there is none.</summary>
    public GridSeries[] ReadRealTime(LocalDate firstDay, GridSeries[] dayAhead, Findings findings)
    {
        var (files, missing, series) = (
            new Dictionary<string, RtsSeriesFile>(),
            new SortedSet<string>(StringComparer.Ordinal),
            dayAhead.ToArray()
        );
        foreach (var (index, (target, columns)) in _used.Index())
        {
            if (!_rows.TryGetValue((RealTime, target), out var row) || PathOf(row) is not { } path)
            {
                missing.Add(Path.GetFileName(_rows[(DayAhead, target)].Text("Data File")));
                continue;
            }

            var file = files[path] = files.GetValueOrDefault(path) ?? new RtsSeriesFile(path);
            series[index] =
                file.FirstDay <= firstDay
                    ? file.Series(columns, firstDay, row.Place)
                    : throw new InputException(
                        new Place(path),
                        $"the file begins on {file.FirstDay:uuuu-MM-dd}, after the day-ahead series do on {firstDay:uuuu-MM-dd}."
                    );
        }

        if (missing.Count > 0)
            findings.Warn(
                $"Real time uses the day-ahead values of series that have no real-time file: {string.Join(", ", missing)}."
            );
        return series;
    }

    private string? PathOf(RtsRow row) => RtsFolder.Find(_folder, row.Text("Data File"));

    private sealed record Target(string Category, string Name, string Parameter);
}
