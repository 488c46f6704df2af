namespace StorageEval.Data.Series;

/// <summary>One row of a series. A missing value is NaN.</summary>
internal readonly record struct Cell(int Line, WrittenStamp Stamp, double Value);

/// <summary>One series' rows in one table.</summary>
internal sealed class Selection(TableScan table, string? node, string column, NodeRows rows, int position)
{
    public TableScan Table { get; } = table;

    /// <summary>Null where the table has no column of nodes.</summary>
    public string? Node { get; } = node;

    /// <summary>The header, or the kind of value, that was read.</summary>
    public string Column { get; set; } = column;

    /// <summary>From a column of units.</summary>
    public string? Unit { get; set; }

    /// <summary>Shared with the series beside it.</summary>
    public NodeRows Store { get; } = rows;

    /// <summary>What a message calls its table.</summary>
    public string Name => Table.Name;

    public Layout Layout => Table.Layout;

    public int Count => Store.Rows.Count;

    public bool HasValues => Values.Any(value => !double.IsNaN(value));

    public IEnumerable<Cell> Cells =>
        Store.Rows.Zip(Values, (row, value) => new Cell(row.Line, Table.Stamps[row.Stamp], value));

    /// <summary>Where its value in the last row is kept.</summary>
    public (double[] Block, int Index) Slot => Store.SlotOf(position);

    private IEnumerable<double> Values => Blocks.SelectMany(block => block);

    private IEnumerable<ArraySegment<double>> Blocks => Store.ValuesOf(position);

    /// <summary>The values of the parts, one after another.</summary>
    public static double[] ValuesOf(List<Selection> parts)
    {
        var (values, filled) = (GC.AllocateUninitializedArray<double>(parts.Sum(part => part.Count)), 0);
        foreach (var block in parts.SelectMany(part => part.Blocks))
        {
            block.CopyTo(values, filled);
            filled += block.Count;
        }

        return values;
    }

    public bool HasStampsOf(Selection other) =>
        Store == other.Store
        || (
            Table.HasTimesOf(other.Table)
            && Store.Rows.Select(row => row.Stamp).SequenceEqual(other.Store.Rows.Select(row => row.Stamp))
        );

    /// <summary>The same rows, with consecutive numbers for values.</summary>
    public Selection Numbered(int first)
    {
        var numbered = new Selection(Table, Node, Column, new NodeRows(1), 0);
        foreach (var (line, stamp) in Store.Rows)
        {
            numbered.Store.Add(line, stamp);
            var (block, index) = numbered.Slot;
            block[index] = first++;
        }

        return numbered;
    }
}
