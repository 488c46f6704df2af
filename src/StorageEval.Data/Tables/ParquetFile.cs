using System.Globalization;
using Parquet;
using Parquet.Data;
using Parquet.Schema;
using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Reads a Parquet file as rows of text, with one row group in memory at a time.</summary>
internal static class ParquetFile
{
    private const long MaxGroupCells = 200_000_000;

    /// <summary>The header is line 1, as it would be in CSV. Blank rows are kept.</summary>
    public static IEnumerable<Row> Rows(Func<Stream> open, string name)
    {
        using var stream = open();
        var reader = TableFiles.Undamaged(name, () =>
            ParquetReader
                .CreateAsync(stream, new ParquetOptions { TreatByteArrayAsString = true })
                .GetAwaiter()
                .GetResult()
        );
        var fields = TableFiles.Undamaged(name, () =>
            reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToArray()
        );
        var line = 1;

        // pandas stores an unnamed index under a name of its own.
        yield return new Row(
            line,
            [
                .. fields.Select(field =>
                    field.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : field.Name
                ),
            ]
        );
        foreach (var group in reader.RowGroups)
        {
            if (group.RowCount * (double)fields.Length > MaxGroupCells)
                throw new InputException(
                    new Place(name),
                    $"a row group has over {MaxGroupCells:N0} cells, which is the limit; save the file with smaller row groups."
                );
            var columns = TableFiles.Undamaged(name, () =>
                Array.ConvertAll(fields, field => Column(group, field, name))
            );
            for (var index = 0; index < group.RowCount; index++)
                yield return new Row(++line, Array.ConvertAll(columns, textAt => textAt(index)));
        }
    }

    private static Func<int, string> Column(ParquetRowGroupReader group, DataField field, string name)
    {
        using var column = Decode(group, field, name);
        var count = (int)group.RowCount;
        return column switch
        {
            RawColumnData<ReadOnlyMemory<char>> texts => Cells(texts, field, count, text => text.ToString()),
            RawColumnData<DateTime> times => Cells(times, field, count, time =>
                time.ToString(TimeFormat(field), CultureInfo.InvariantCulture)
            ),
            RawColumnData<int> times when field is TimeDataField clock => Cells(times, field, count, time =>
                TimeOfDay(time, clock)
            ),
            RawColumnData<long> times when field is TimeDataField clock => Cells(times, field, count, time =>
                TimeOfDay(time, clock)
            ),
            RawColumnData<double> numbers => Cells(numbers, field, count, Text),
            RawColumnData<float> numbers => Cells(numbers, field, count, Text),
            RawColumnData<decimal> numbers => Cells(numbers, field, count, Text),
            RawColumnData<long> numbers => Cells(numbers, field, count, Text),
            RawColumnData<ulong> numbers => Cells(numbers, field, count, Text),
            RawColumnData<int> numbers => Cells(numbers, field, count, Text),
            RawColumnData<uint> numbers => Cells(numbers, field, count, Text),
            RawColumnData<short> numbers => Cells(numbers, field, count, Text),
            RawColumnData<ushort> numbers => Cells(numbers, field, count, Text),
            RawColumnData<sbyte> numbers => Cells(numbers, field, count, Text),
            RawColumnData<byte> numbers => Cells(numbers, field, count, Text),
            RawColumnData<bool> flags => Cells(flags, field, count, Text),
            _ => _ => $"({field.ClrType.Name})",
        };
    }

    private static RawColumnData Decode(ParquetRowGroupReader group, DataField field, string name)
    {
        try
        {
            return group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        }
        catch (NotSupportedException fault)
        {
            throw new InputException(
                new Place(name, 0, field.Name),
                $"this column's encoding cannot be read ({fault.Message}); save the file as version 1 of Parquet, or as CSV."
            );
        }
    }

    // A timestamp that is not marked as UTC is a local time, and takes its zone from the scenario.
    private static string TimeFormat(DataField field) =>
        field switch
        {
            DateTimeDataField { DateTimeFormat: DateTimeFormat.Date } => "yyyy-MM-dd",
            DateTimeDataField { IsAdjustedToUTC: true } => "yyyy-MM-dd HH:mm:ss.FFF'Z'",
            _ => "yyyy-MM-dd HH:mm:ss.FFF",
        };

    private static string TimeOfDay(long units, TimeDataField field)
    {
        var seconds =
            units
            / field.Precision switch
            {
                TimeUnitPrecision.Millis => 1_000,
                TimeUnitPrecision.Micros => 1_000_000,
                _ => 1_000_000_000,
            };
        return $"{seconds / 3600}:{seconds / 60 % 60:00}:{seconds % 60:00}";
    }

    private static string Text<T>(T value) => Convert.ToString(value, CultureInfo.InvariantCulture)!;

    // The file holds the values that are present, and for each row whether it has one.
    private static Func<int, string> Cells<T>(
        RawColumnData<T> column,
        DataField field,
        int count,
        Func<T, string> textOf
    )
        where T : struct
    {
        var cells = new T?[count];
        for (int row = 0, next = 0; row < count; row++)
        {
            if (!field.IsNullable || column.DefinitionLevels[row] > 0)
                cells[row] = column.Values[next++];
        }

        return row => cells[row] is { } value ? textOf(value) : "";
    }
}
