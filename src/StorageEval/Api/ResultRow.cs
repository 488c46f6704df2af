using System.Globalization;

namespace StorageEval;

/// <summary>One row of a result table.</summary>
public sealed class ResultRow
{
    private readonly string[] _cells;

    internal ResultRow(IReadOnlyList<string> columns, string[] cells) => (Columns, _cells) = (columns, cells);

    /// <summary>The table's columns, in order.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>A cell as text. A name is as the scenario gave it, without the apostrophe that guards it in a CSV file.</summary>
    /// <param name="column">One of <see cref="Columns"/>.</param>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public string Text(string column)
    {
        for (var index = 0; index < _cells.Length; index++)
        {
            if (Columns[index] == column)
                return _cells[index];
        }

        throw new ArgumentException(
            $"There is no column '{column}'; the columns are {string.Join(", ", Columns)}.",
            nameof(column)
        );
    }

    /// <summary>A cell as a number, or null if it is blank.</summary>
    /// <param name="column">One of <see cref="Columns"/>.</param>
    /// <exception cref="FormatException">The cell is not a number.</exception>
    public double? Number(string column) =>
        Text(column) is { Length: > 0 } text
            ? double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)
            : null;

    /// <summary>A stamp, such as <c>interval_start</c>, in the scenario's local time.</summary>
    /// <param name="column">One of <see cref="Columns"/>.</param>
    /// <exception cref="FormatException">The cell is not a stamp with its offset.</exception>
    public DateTimeOffset Time(string column) =>
        DateTimeOffset.ParseExact(Text(column), "yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);
}
