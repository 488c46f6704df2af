using System.Buffers;
using System.Globalization;
using StorageEval.Core;
using StorageEval.Core.Results;

namespace StorageEval.Data.Results;

/// <summary>A CSV file written row by row, whose numbers read back exactly.</summary>
internal sealed class CsvResultTable : IResultTable
{
    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter _writer;
    private readonly string _name;
    private readonly IReadOnlyList<string> _columns;
    private readonly bool[] _isText;
    private long _line = 1;

    public CsvResultTable(string path, IReadOnlyList<string> columns)
    {
        _writer = new StreamWriter(
            path,
            new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                BufferSize = 1 << 16,
            }
        );
        _name = Path.GetFileName(path);
        _columns = columns;
        _isText = new bool[columns.Count];
        Add([.. columns.Select(column => (Cell)column)]);
        Array.Clear(_isText);
    }

    /// <summary>For each column, whether any row has had text in it.</summary>
    public IReadOnlyList<bool> IsText => _isText;

    public void Add(params ReadOnlySpan<Cell> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, _columns.Count);
        for (var column = 0; column < row.Length; column++)
        {
            if (column > 0)
                _writer.Write(',');
            if (row[column].Number is { } number)
                WriteNumber(number, column);
            else if (row[column].Text is { } text)
                WriteText(SpreadsheetText.Protect(text));
            _isText[column] |= !string.IsNullOrEmpty(row[column].Text);
        }

        _writer.Write('\n');
        _line++;
    }

    public void Dispose() => _writer.Dispose();

    private void WriteNumber(double number, int column)
    {
        if (!double.IsFinite(number))
            throw new RunFailedException(
                $"{_name}, line {_line}, {_columns[column]}: the result is {number}, not a finite number."
            );
        Span<char> digits = stackalloc char[32];
        (number == 0 ? 0 : number).TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        _writer.Write(digits[..length]);
    }

    private void WriteText(string text) =>
        _writer.Write(
            text.AsSpan().ContainsAny(NeedsQuotes)
                ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : text
        );
}
