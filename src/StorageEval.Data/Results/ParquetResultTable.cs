using Parquet;
using Parquet.Schema;

namespace StorageEval.Data.Results;

/// <summary>Rewrites a finished table as Parquet. Only then is it known which columns hold nothing but numbers.</summary>
internal static class ParquetResultTable
{
    private const int GroupCells = 1_000_000;

    /// <param name="folder">Holds the CSV file, which is deleted.</param>
    /// <param name="name">The table, named without its file extension.</param>
    /// <param name="isText">For each column, whether it was given any text.</param>
    public static async Task ReplaceCsvAsync(string folder, string name, IReadOnlyList<bool> isText)
    {
        using (var table = ResultTableReader.OfCsv(Path.Combine(folder, ResultNames.Table(name))))
        {
            DataField[] fields =
            [
                .. table.Columns.Zip(isText, (column, text) =>
                    text ? new DataField<string>(column) : (DataField)new DataField<double?>(column)
                ),
            ];
            await using var file = new FileStream(
                Path.Combine(folder, ResultNames.ParquetTable(name)),
                FileMode.Create
            );
            await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
            while (await WriteGroupAsync(writer, table, fields, isText)) { }
        }

        File.Delete(Path.Combine(folder, ResultNames.Table(name)));
    }

    /// <summary>False once the table has no more rows.</summary>
    private static async Task<bool> WriteGroupAsync(
        ParquetWriter writer,
        ResultTableReader table,
        DataField[] fields,
        IReadOnlyList<bool> isText
    )
    {
        var texts = Array.ConvertAll(fields, _ => new List<string?>());
        var numbers = Array.ConvertAll(fields, _ => new List<double?>());
        var cells = 0;
        for (; cells < GroupCells && table.Next(); cells += fields.Length)
        {
            foreach (var (column, field) in fields.Index())
            {
                var text = table.Text(field.Name);
                if (isText[column])
                    texts[column].Add(text.Length == 0 ? null : text);
                else
                    numbers[column].Add(text.Length == 0 ? null : table.Number(field.Name));
            }
        }

        if (cells == 0)
            return false;
        using var group = writer.CreateRowGroup();
        foreach (var (column, field) in fields.Index())
            await (
                isText[column]
                    ? group.WriteAsync(field, texts[column])
                    : group.WriteAsync<double>(field, numbers[column].ToArray().AsMemory())
            );
        return cells >= GroupCells;
    }
}
