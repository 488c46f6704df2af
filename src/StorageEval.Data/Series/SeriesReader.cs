using System.Globalization;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Reads a series from plain CSV and PJM Data Miner files.</summary>
internal static class SeriesReader
{
    public static TimeSeries Read(SeriesSettings series, DateTimeZone? scenarioZone)
    {
        var values = new SortedDictionary<Instant, double>();
        foreach (var table in series.File!.SelectMany(file => TableFiles.Open(file.FullPath)))
        {
            var keys = table.Rows.FirstOrDefault().Cells?.Select(Table.KeyOf).ToList() ?? [];
            var column = series.Column is { } name ? keys.IndexOf(Table.KeyOf(name)) : keys.Count == 2 ? 1 : keys.FindIndex(key => key.StartsWith("total_lmp", StringComparison.Ordinal));
            if (column < 0)
                throw new InputException(new Place(table.Name), $"set 'column' to one of {string.Join(", ", keys)}.");
            var zone = keys[0].EndsWith("utc", StringComparison.Ordinal) ? DateTimeZone.Utc : series.Timezone ?? scenarioZone;
            foreach (var row in table.Rows.Skip(1).Where(row => series.Node is null || row.Cells.Contains(series.Node)))
            {
                if (!DateTime.TryParse(row[0], CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time) || NumberFormat.Point.Parse(row[column]) is not { } value)
                    throw new InputException(table.At(row), "expected a stamp and a number.");
                var instant = time.Kind == DateTimeKind.Utc ? Instant.FromDateTimeUtc(time)
                    : LocalDateTime.FromDateTime(time).InZoneLeniently(zone ?? throw new InputException(table.At(row), "the stamp has no offset; set 'timezone'.")).ToInstant();
                if (!values.TryAdd(instant, value) && values[instant] != value)
                    throw new InputException(table.At(row), $"duplicate stamp {row[0]} with a different value.");
            }
        }

        if (values.Count < 2)
            throw new InputException(series.Place, "the series needs at least two rows.");
        var step = values.Keys.Zip(values.Keys.Skip(1), (from, to) => to - from).Aggregate(Core.Time.Steps.Common);
        var (first, last) = (values.Keys.First(), values.Keys.Last());
        return new TimeSeries(series.Stamps == StampSide.End ? first - step : first, step,
            [.. Enumerable.Range(0, (int)((last - first) / step) + 1).Select(i => values.GetValueOrDefault(first + (step * i), double.NaN))]);
    }
}
