using System.Globalization;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>A row of a matrix, whose columns count from 1 as in MATPOWER's manual.</summary>
internal sealed record MatpowerRow(Place Place, string[] Cells)
{
    /// <summary>Whole numbers up to this are exact.</summary>
    private const double Largest = 1e15;

    public double Number(int column, string name, double limit)
    {
        if (column > Cells.Length)
            throw new InputException(Place, $"the row has {Cells.Length} values, but {name} is in column {column}.");
        var cell = Cells[column - 1];
        var isNumber = double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (isNumber && Math.Abs(number) <= limit)
            return number;
        throw new InputException(
            Place,
            $"found {Spelling.Quote(cell)} for {name}; expected a number within ±{limit:N0}."
        );
    }

    public string Bus(int column) => Number(column, "the bus number", Largest).ToString(CultureInfo.InvariantCulture);

    /// <summary>A number that may also be infinite.</summary>
    public double Limit(int column, string name, double finiteLimit = Largest) =>
        Infinities.Parse(Cells.ElementAtOrDefault(column - 1)) ?? Number(column, name, finiteLimit);

    /// <summary>Null where the row ends before the column.</summary>
    public double? OptionalLimit(int column, string name) => column > Cells.Length ? null : Limit(column, name);
}
