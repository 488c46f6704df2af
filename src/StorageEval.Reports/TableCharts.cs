using System.Globalization;
using StorageEval.Core.Results;
using StorageEval.Data.Results;

namespace StorageEval.Reports;

/// <summary>Draws what a study asked for from its tables, in a size that does not grow with them.</summary>
internal static class TableCharts
{
    private const int MaxGroups = 12;
    private const int MaxBars = 100;
    private const int MaxPoints = 4000;
    private const int Quantiles = 400;

    public static Chart Read(string folder, ChartSpec spec)
    {
        var chart = new Chart(spec.Title, spec.Note, spec.Kind, spec.Unit, [], [])
        {
            XUnit = spec.XUnit,
            LogX = spec.LogX,
            LogY = spec.LogY,
        };
        return spec.Kind switch
        {
            ChartKind.Intervals or ChartKind.Levels or ChartKind.Hours => OverTime(folder, spec, chart),
            ChartKind.HeatMap => HeatMap(folder, spec, chart),
            ChartKind.Bars or ChartKind.StackedBars => Bars(folder, spec, chart),
            ChartKind.Duration or ChartKind.Histogram => Distribution(folder, spec, chart),
            _ => AgainstNumbers(folder, spec, chart),
        };
    }

    /// <summary>The table, moved to each row that the chart wants in turn.</summary>
    public static IEnumerable<ResultTableReader> Rows(string folder, ChartSpec spec)
    {
        using var table = ResultTableReader.Open(folder, spec.Table);
        while (table.Next())
        {
            if (spec.Where is null || spec.Where.All(filter => table.Text(filter.Key) == filter.Value))
                yield return table;
        }
    }

    public static string LocalTime(DateTimeOffset time) =>
        time.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    private static Chart OverTime(string folder, ChartSpec spec, Chart chart)
    {
        var series = Collect(
            folder,
            spec,
            ref chart,
            () => new TimeBins(1),
            (bins, row, value) => bins.Add(row.Stamp(spec.X), value)
        );
        if (spec.Kind == ChartKind.Hours)
            return chart with
            {
                Traces = [.. series.Select(one => one.Trace(one.Data.MeansByHour(0), one.Data.Hours))],
            };

        // Stamps weigh more than values, so traces that have the same ones share them.
        var shared = series.Count == 0 ? [] : Times(series[0].Data);
        return chart with
        {
            Note = chart.Note + series.FirstOrDefault()?.Data.Averaging,
            X = [.. shared.Select(LocalTime)],
            Traces =
            [
                .. series.Select(one =>
                    Times(one.Data).SequenceEqual(shared)
                        ? new Trace(one.Name, one.Data.Means(0), one.IsReference)
                        : one.Trace(one.Data.Means(0), Times(one.Data).Select(LocalTime))
                ),
            ],
        };

        IReadOnlyList<DateTimeOffset> Times(TimeBins bins) => spec.Kind == ChartKind.Levels ? bins.Ends : bins.Starts;
    }

    private static Chart HeatMap(string folder, ChartSpec spec, Chart chart)
    {
        // Beyond this the map would weigh more than the rest of the page.
        const int MaxDays = 1830;
        SortedDictionary<DateTime, (double Sum, int Count)[]> days = [];
        foreach (var row in Rows(folder, spec).Where(row => row.Text(spec.Y[0].Column).Length > 0))
        {
            var stamp = row.Stamp(spec.X);
            if (!days.TryGetValue(stamp.Date, out var hours))
            {
                hours = new (double, int)[24];
                days[stamp.Date] = hours;
            }

            hours[stamp.Hour].Sum += row.Number(spec.Y[0].Column);
            hours[stamp.Hour].Count++;
        }

        var shown = days.Take(MaxDays).ToList();
        return chart with
        {
            Note = chart.Note + (days.Count > MaxDays ? $" The first {MaxDays:N0} days." : ""),
            X = [.. shown.Select(day => day.Key.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture))],
            Traces =
            [
                .. Enumerable
                    .Range(0, 24)
                    .Select(hour => new Trace(
                        $"{hour:00}:00",
                        [.. shown.Select(day => Math.Round(day.Value[hour].Sum / day.Value[hour].Count, 6))]
                    )),
            ],
        };
    }

    private static Chart Bars(string folder, ChartSpec spec, Chart chart)
    {
        OrderedDictionary<string, bool> names = [];
        var series = Collect(
            folder,
            spec,
            ref chart,
            () => new Dictionary<string, double>(),
            (sums, row, value) =>
            {
                var name = row.Text(spec.X);
                names.TryAdd(name, true);
                sums[name] = sums.GetValueOrDefault(name) + value;
            }
        );
        string[] shown = [.. names.Keys.Take(MaxBars)];
        return chart with
        {
            Note = chart.Note + (names.Count > MaxBars ? $" The first {MaxBars} of {names.Count:N0}." : ""),
            X = shown,
            Traces =
            [
                .. series.Select(one => new Trace(
                    one.Name,
                    [.. shown.Select(name => one.Data.GetValueOrDefault(name, double.NaN))],
                    one.IsReference
                )),
            ],
        };
    }

    private static Chart Distribution(string folder, ChartSpec spec, Chart chart)
    {
        var series = Collect(
            folder,
            spec,
            ref chart,
            () => new List<double>(),
            (values, _, value) => values.Add(value)
        );
        if (series.Count == 0)
            return chart;
        return spec.Kind == ChartKind.Duration ? DurationCurves(series, chart) : Histograms(series, chart);
    }

    /// <summary>For each share of the time, the value that is reached or exceeded for that long.</summary>
    private static Chart DurationCurves(List<Series<List<double>>> series, Chart chart)
    {
        var shares = Enumerable.Range(0, Quantiles + 1).Select(index => (double)index / Quantiles).ToList();
        List<Trace> traces = [];
        foreach (var one in series)
        {
            var values = one.Data;
            values.Sort();
            var exceeded = shares.ConvertAll(share => values[(int)Math.Round((1 - share) * (values.Count - 1))]);
            traces.Add(one.Trace(exceeded, shares.Select(share => 100 * share)));
        }

        return chart with
        {
            XUnit = chart.XUnit.Length > 0 ? chart.XUnit : "% of the time",
            Traces = traces,
        };
    }

    private static Chart Histograms(List<Series<List<double>>> series, Chart chart)
    {
        var low = series.Min(one => one.Data.Min());
        var high = series.Max(one => one.Data.Max());
        var binCount = Math.Clamp((int)Math.Sqrt(series.Max(one => one.Data.Count)) * 2, 5, 50);
        var hasSpread = high > low;
        var width = hasSpread ? (high - low) / binCount : 1;

        // Where all values are alike, their bar stands at that value.
        if (!hasSpread)
            low -= width / 2;
        var centres = Enumerable.Range(0, binCount).Select(bin => low + ((bin + 0.5) * width)).ToList();
        List<Trace> traces = [];
        foreach (var one in series)
        {
            var counts = new double[binCount];
            foreach (var value in one.Data)
            {
                var bin = Math.Min(binCount - 1, (int)((value - low) / width));
                counts[bin]++;
            }

            traces.Add(one.Trace(counts, centres));
        }

        return chart with
        {
            Traces = traces,
        };
    }

    private static Chart AgainstNumbers(string folder, ChartSpec spec, Chart chart)
    {
        var series = Collect(
            folder,
            spec,
            ref chart,
            () => new List<(double X, double Y)>(),
            (points, row, value) =>
            {
                if (row.Text(spec.X).Length > 0)
                    points.Add((row.Number(spec.X), value));
            }
        );
        var stride = (series.Select(one => one.Data.Count).DefaultIfEmpty().Max() / MaxPoints) + 1;
        return chart with
        {
            Note = chart.Note + (stride > 1 ? $" One row in {stride:N0} is drawn." : ""),
            Traces =
            [
                .. series.Select(one =>
                {
                    var points = one.Data.Where((_, index) => index % stride == 0).OrderBy(point => point.X).ToList();
                    return one.Trace([.. points.Select(point => point.Y)], points.Select(point => point.X));
                }),
            ],
        };
    }

    /// <summary>
    /// Gathers the cells of each column and group, and says in the chart's note if groups were left out.
    /// </summary>
    private static List<Series<T>> Collect<T>(
        string folder,
        ChartSpec spec,
        ref Chart chart,
        Func<T> start,
        Action<T, ResultTableReader, double> add
    )
    {
        OrderedDictionary<string, Series<T>?[]> groups = [];
        var hasMore = false;
        foreach (var row in Rows(folder, spec))
        {
            var group = spec.GroupBy is null ? "" : row.Text(spec.GroupBy);
            if (!groups.TryGetValue(group, out var columns))
            {
                if (groups.Count == MaxGroups)
                {
                    hasMore = true;
                    continue;
                }

                columns = new Series<T>?[spec.Y.Count];
                groups[group] = columns;
            }

            for (var index = 0; index < columns.Length; index++)
            {
                var column = spec.Y[index];
                var isRepeat = column.IsShared && group != groups.GetAt(0).Key;
                if (isRepeat || row.Text(column.Column).Length == 0)
                    continue;
                var series = columns[index]
                    ?? new Series<T>(TraceName(spec, column, group), column.IsReference, start());
                columns[index] = series;
                add(series.Data, row, row.Number(column.Column));
            }
        }

        if (hasMore)
            chart = chart with { Note = $"{chart.Note} The first {MaxGroups} are drawn; the table holds all." };
        return [.. groups.Values.SelectMany(columns => columns).OfType<Series<T>>()];
    }

    private static string TraceName(ChartSpec spec, ChartColumn column, string group)
    {
        if (spec.GroupBy is null || column.IsShared)
            return column.Label;
        return spec.Y.Count(other => !other.IsShared) == 1 ? group : $"{column.Label}, {group}";
    }

    private sealed record Series<T>(string Name, bool IsReference, T Data)
    {
        public Trace Trace<TX>(IReadOnlyList<double> y, IEnumerable<TX> x)
            where TX : notnull => new(Name, y, IsReference) { X = [.. x.Cast<object>()] };
    }
}
