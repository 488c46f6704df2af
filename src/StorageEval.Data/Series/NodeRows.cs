namespace StorageEval.Data.Series;

/// <summary>One node's rows in one table, each with a value for every series that stands side by side in it.</summary>
internal sealed class NodeRows(int width)
{
    // Not a power of two, which would make the series of a row compete for the same lines of the cache.
    private const int MaxBlockRows = 120;

    // A table may hold a hundred million values, so they are never moved. A block holds some rows, series after series.
    private readonly List<double[]> _blocks = [];
    private double[] _last = [];
    private int _lastRows;
    private int _usedRows;

    public int Width { get; } = width;

    /// <summary>A stamp is kept as its place in the table's list.</summary>
    public List<(int Line, int Stamp)> Rows { get; } = [];

    public void Add(int line, int stamp)
    {
        if (_usedRows == _lastRows)
        {
            (_lastRows, _usedRows) = (Math.Min((2 * _lastRows) + 1, MaxBlockRows), 0);
            _blocks.Add(_last = GC.AllocateUninitializedArray<double>(_lastRows * Width));
        }

        Rows.Add((line, stamp));
        _usedRows++;
    }

    /// <summary>Where a series' value in the last row is kept.</summary>
    public (double[] Block, int Index) SlotOf(int series) => (_last, (series * _lastRows) + _usedRows - 1);

    public IEnumerable<ArraySegment<double>> ValuesOf(int series) =>
        _blocks.Select(block => new ArraySegment<double>(
            block,
            series * (block.Length / Width),
            block == _last ? _usedRows : block.Length / Width
        ));
}
