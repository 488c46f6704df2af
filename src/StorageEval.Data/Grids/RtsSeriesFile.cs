using NodaTime;
using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Grids;

/// <summary>
/// A file of RTS-GMLC series. After Year, Month and Day it has either Period and a column for each object, or one
/// object with a column for each period. Every day has the same number of periods.
/// </summary>
internal sealed class RtsSeriesFile
{
    private const int DaySeconds = 86_400;
    private const long MaxValues = 200_000_000;

    private readonly string _path;
    private readonly string[] _objects;
    private readonly List<double>[] _values;
    private readonly bool _isDayPerRow;
    private readonly int _periodsPerDay;

    public RtsSeriesFile(string path)
    {
        _path = path;
        var table = TableFiles.Open(path).First();
        var header = table.Rows.FirstOrDefault(new Row(1, []));
        if (header.Width < 5 || header.Cells.Take(3).Select(Table.KeyOf).ToArray() is not ["year", "month", "day"])
            throw new InputException(
                table.At(header),
                "expected the columns Year, Month, Day, and then Period with one column for each object, or one column for each period."
            );
        _isDayPerRow = Table.KeyOf(header[3]) != "period";
        _objects = _isDayPerRow ? [""] : header.Cells[4..header.Width];
        _values = [.. _objects.Select(_ => new List<double>())];
        var format = NumberFormat.Of(table.Rows.Skip(1).Take(2000).SelectMany(row => row.Cells), table.Separator)
            ?? throw new InputException(new Place(path), NumberFormat.Undecided);

        var stamps = table.Rows.Skip(1).Select(row => Take(table, header, row, format)).ToList();
        if (stamps.Count == 0)
            throw new InputException(new Place(path), "the file has no rows under its header.");
        FirstDay = stamps[0].Day;
        var rowsPerDay = stamps.TakeWhile(stamp => stamp.Day == FirstDay).Count();
        foreach (var (index, stamp) in stamps.Index())
        {
            var (day, period) = (FirstDay.PlusDays(index / rowsPerDay), _isDayPerRow ? 1 : (index % rowsPerDay) + 1);
            if (stamp.Day != day || stamp.Period != period || (_isDayPerRow && rowsPerDay > 1))
                throw new InputException(
                    new Place(path, stamp.Line),
                    $"expected period {period} of {day:uuuu-MM-dd} here; rows must be in order of time, with none missing or repeated."
                );
        }

        _periodsPerDay = _isDayPerRow ? header.Width - 3 : rowsPerDay;
        if (DaySeconds % _periodsPerDay != 0 || 3600 % (DaySeconds / _periodsPerDay) != 0)
            throw new InputException(
                new Place(path),
                $"the first day has {_periodsPerDay} periods; expected 24, 288 or another multiple of 24 that divides a day."
            );
    }

    public LocalDate FirstDay { get; }

    /// <summary>An object's series from a day that is not before the file's first.</summary>
    public GridSeries Series(IReadOnlyList<string> names, LocalDate from, Place pointer)
    {
        int[] columns = _isDayPerRow
            ? [0]
            : [.. Enumerable.Range(0, _objects.Length).Where(column => names.Contains(_objects[column]))];
        if (columns.Length != 1)
            throw new InputException(
                pointer,
                $"{_path} has {columns.Length} columns named {Spelling.Quote(names[0])}; expected one."
            );
        return new GridSeries(
            DaySeconds / _periodsPerDay,
            [.. _values[columns[0]].Skip(Period.DaysBetween(FirstDay, from) * _periodsPerDay)]
        );
    }

    private (int Line, LocalDate Day, double Period) Take(Table table, Row header, Row row, NumberFormat format)
    {
        if (row.Width > header.Width || (long)_values[0].Count * _values.Length > MaxValues)
            throw new InputException(
                table.At(row),
                row.Width > header.Width
                    ? "the row has more cells than the header."
                    : $"the file has over {MaxValues:N0} values, which is the limit."
            );
        for (int first = _isDayPerRow ? 3 : 4, column = first, width = header.Width; column < width; column++)
            _values[_isDayPerRow ? 0 : column - first].Add(Number(column));

        var (year, month, day) = (Number(0), Number(1), Number(2));
        var isDate =
            double.IsInteger(year)
            && double.IsInteger(month)
            && double.IsInteger(day)
            && year is >= 1900 and <= 2200
            && month is >= 1 and <= 12
            && day >= 1
            && day <= CalendarSystem.Iso.GetDaysInMonth((int)year, (int)month);
        return isDate
            ? (row.Line, new LocalDate((int)year, (int)month, (int)day), _isDayPerRow ? 1 : Number(3))
            : throw new InputException(table.At(row), $"{year}-{month}-{day} is not a date from 1900 to 2200.");

        double Number(int column) =>
            format.Parse(row[column]) is { } number && Math.Abs(number) <= GridBuilder.MaxMw
                ? number
                : throw new InputException(
                    table.At(row, header[column]),
                    $"found {Spelling.Quote(row[column])}; expected a number within ±{GridBuilder.MaxMw:N0}."
                );
    }
}
