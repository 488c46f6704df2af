using System.Globalization;
using StorageEval.Core.Input;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Says why a table has no stamps, where its dates may have been saved as bare numbers.</summary>
internal static class MissingStamps
{
    public static InputException Refusal(SeriesTable source)
    {
        const string Placing = "set 'start', such as 2024-01-01T00:00, and 'step', such as 1h.";
        var rows = source.Table.Rows.Take(3).ToList();
        for (var column = 0; rows.Count > 1 && rows[0].Width > 1 && column < rows[0].Width; column++)
        {
            var numbers = rows.ConvertAll(row =>
                NumberFormat.Point.Parse(row[column]) ?? NumberFormat.Comma.Parse(row[column]) ?? double.NaN
            );
            if (Meaning(numbers) is { } meaning)
            {
                return new InputException(
                    source.Table.At(rows[0], source.Header.Row[column]),
                    $"found {Spelling.Quote(rows[0][column])}, which looks like {meaning}. "
                        + $"Write the column as dates and times, such as 2024-01-31 13:00, or {Placing}"
                );
            }
        }

        return new InputException(
            new Place(source.Table.Name),
            $"no stamps such as 2024-01-31T13:00-05:00 were found. To place values that have none, {Placing}"
        );
    }

    // The ranges are the years 1982 to 2064.
    private static string? Meaning(List<double> numbers) =>
        (numbers[0], numbers.Max() - numbers.Min()) switch
        {
            (> 30_000 and < 60_000, <= 2) =>
                $"a spreadsheet's serial number for {Day(DateTime.FromOADate(numbers[0]))}",
            (> 4e8 and < 3e9, <= 2 * 86_400) => $"Unix seconds for {Day(DateTime.UnixEpoch.AddSeconds(numbers[0]))}",
            (> 4e11 and < 3e12, <= 2 * 86_400_000) =>
                $"Unix milliseconds for {Day(DateTime.UnixEpoch.AddMilliseconds(numbers[0]))}",
            _ => null,
        };

    private static string Day(DateTime time) => time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}
