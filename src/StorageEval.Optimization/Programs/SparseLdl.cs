using System.Runtime.CompilerServices;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Factors a sparse symmetric matrix as L D Lᵀ, column by column in an order that is found once. The off-diagonal
/// entries are given once too, and the diagonal may change from one factorisation to the next.
/// Not for use by two threads at once.
/// </summary>
internal sealed class SparseLdl
{
    /// <summary>
    /// A pivot below this share of its column would magnify rounding errors by more than the inverse.
    /// </summary>
    private const double StablePivotShare = 1e-3;

    /// <summary>A pivot below this share of its row's given entries may be only the rounding left by a zero.</summary>
    private const double CancelledPivotShare = 1e-9;

    private readonly int[] _order;
    private readonly double[] _pivots;
    private readonly double[] _work;

    // Where each column begins in the five arrays below.
    private readonly int[] _columnStarts;

    // The entries under the diagonal by rising row: as given, and after the earlier columns are eliminated (L D).
    private readonly int[] _sortedRows;
    private readonly double[] _given;
    private readonly double[] _reduced;

    // L. Its rows keep the order in which the elimination met them. That order sets the last bit of a solution, which
    // can decide between two equally good commitments of a grid.
    private readonly int[] _factorRows;
    private readonly double[] _factor;

    // For each row, the earlier columns that have an entry in it, and where that entry stands among the sorted ones.
    private readonly int[] _rowStarts;
    private readonly (int Column, int Entry)[] _rowEntries;

    /// <summary>Takes the entries on one side of the diagonal. Those given for the same pair are added up.</summary>
    public SparseLdl(int size, IReadOnlyList<(int First, int Second, double Value)> entries)
    {
        var elimination = MinimumDegree.Of(size, entries);
        _order = elimination.Order;
        var columnOf = new int[size];
        for (var column = 0; column < size; column++)
            columnOf[_order[column]] = column;

        _columnStarts = Offsets(elimination.Neighbours.Select(neighbours => neighbours.Length));
        _factorRows = [.. elimination.Neighbours.SelectMany(neighbours => neighbours, (_, node) => columnOf[node])];
        _sortedRows = [.. _factorRows];
        for (var column = 0; column < size; column++)
            Array.Sort(_sortedRows, _columnStarts[column], LengthOf(column));
        (_rowStarts, _rowEntries) = IndexByRow();

        _pivots = new double[size];
        _work = new double[size];
        _factor = new double[_sortedRows.Length];
        _reduced = new double[_sortedRows.Length];
        _given = new double[_sortedRows.Length];
        foreach (var (first, second, value) in entries)
        {
            var column = Math.Min(columnOf[first], columnOf[second]);
            var row = Math.Max(columnOf[first], columnOf[second]);
            _given[Array.BinarySearch(_sortedRows, _columnStarts[column], LengthOf(column), row)] += value;
        }
    }

    /// <summary>
    /// Factors a quasi-definite matrix. Each of its pivots has the sign of its diagonal entry and is at least as large,
    /// which is enforced here against rounding.
    /// </summary>
    public void Factor(double[] diagonal)
    {
        for (var column = 0; column < _order.Length; column++)
        {
            var given = diagonal[_order[column]];
            var pivot = Reduce(column, given);
            Store(column, given > 0 ? Math.Max(pivot, given) : Math.Min(pivot, given));
        }
    }

    /// <summary>
    /// Factors any symmetric matrix, after adding to its diagonal wherever a pivot would be too small to divide by.
    /// Returns what it added, for <see cref="SymmetricSystem"/> to take out again.
    /// </summary>
    public List<(int Unknown, double Added)> FactorWithRaisedPivots(double[] diagonal)
    {
        List<(int Unknown, double Added)> raised = [];
        for (var column = 0; column < _order.Length; column++)
        {
            var given = diagonal[_order[column]];
            var pivot = Reduce(column, given);
            var largestReduced = LargestReducedEntry(column);
            var largestGiven = Math.Max(Math.Abs(given), LargestGivenEntry(column));
            var isUnstable = Math.Abs(pivot) < StablePivotShare * largestReduced;
            var hasCancelled = Math.Abs(pivot) < CancelledPivotShare * largestGiven;
            if (isUnstable || hasCancelled)
            {
                var added = Math.Max(largestReduced, largestGiven);
                raised.Add((_order[column], added));
                pivot += added;
            }

            Store(column, pivot);
        }

        return raised;
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(double[] values)
    {
        // Locals spare the inner loops from reading each field again.
        var order = _order;
        var starts = _columnStarts;
        var rows = _factorRows;
        var factor = _factor;
        var work = _work;
        for (var column = 0; column < order.Length; column++)
            work[column] = values[order[column]];

        // Forward through L.
        for (var column = 0; column < order.Length; column++)
        {
            var known = work[column];
            var end = starts[column + 1];
            for (var entry = starts[column]; entry < end; entry++)
                work[rows[entry]] -= factor[entry] * known;
        }

        // Back through D and Lᵀ.
        for (var column = order.Length - 1; column >= 0; column--)
        {
            var unknown = work[column] / _pivots[column];
            var end = starts[column + 1];
            for (var entry = starts[column]; entry < end; entry++)
                unknown -= factor[entry] * work[rows[entry]];
            work[column] = unknown;
            values[order[column]] = unknown;
        }
    }

    private static int[] Offsets(IEnumerable<int> counts)
    {
        List<int> offsets = [0];
        foreach (var count in counts)
            offsets.Add(offsets[^1] + count);
        return [.. offsets];
    }

    private int LengthOf(int column) => _columnStarts[column + 1] - _columnStarts[column];

    private (int[] Starts, (int Column, int Entry)[] Entries) IndexByRow()
    {
        var counts = new int[_order.Length];
        foreach (var row in _sortedRows)
            counts[row]++;

        var starts = Offsets(counts);
        int[] nextFree = [.. starts];
        var entries = new (int Column, int Entry)[_sortedRows.Length];
        for (var column = 0; column < _order.Length; column++)
        {
            for (var entry = _columnStarts[column]; entry < _columnStarts[column + 1]; entry++)
                entries[nextFree[_sortedRows[entry]]++] = (column, entry);
        }

        return (starts, entries);
    }

    /// <summary>
    /// Eliminates the earlier columns from this one. Returns its pivot, and leaves its entries in the work array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reduce(int column, double diagonal)
    {
        var starts = _columnStarts;
        var rows = _sortedRows;
        var reduced = _reduced;
        var work = _work;
        var end = starts[column + 1];
        for (var entry = starts[column]; entry < end; entry++)
            work[rows[entry]] = _given[entry];

        var pivot = diagonal;
        var rowEnd = _rowStarts[column + 1];
        for (var index = _rowStarts[column]; index < rowEnd; index++)
        {
            var (earlier, entryInRow) = _rowEntries[index];
            var link = reduced[entryInRow];
            var earlierPivot = _pivots[earlier];
            var earlierEnd = starts[earlier + 1];
            pivot -= link * link / earlierPivot;
            for (var entry = entryInRow + 1; entry < earlierEnd; entry++)
                work[rows[entry]] -= link * reduced[entry] / earlierPivot;
        }

        return pivot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int column, double pivot)
    {
        _pivots[column] = pivot;
        var work = _work;
        var end = _columnStarts[column + 1];
        for (var entry = _columnStarts[column]; entry < end; entry++)
        {
            _reduced[entry] = work[_sortedRows[entry]];
            _factor[entry] = work[_factorRows[entry]] / pivot;
        }
    }

    private double LargestReducedEntry(int column)
    {
        var largest = 0.0;
        for (var entry = _columnStarts[column]; entry < _columnStarts[column + 1]; entry++)
            largest = Math.Max(largest, Math.Abs(_work[_sortedRows[entry]]));
        return largest;
    }

    /// <summary>On both sides of the diagonal.</summary>
    private double LargestGivenEntry(int column)
    {
        var largest = 0.0;
        for (var entry = _columnStarts[column]; entry < _columnStarts[column + 1]; entry++)
            largest = Math.Max(largest, Math.Abs(_given[entry]));
        for (var index = _rowStarts[column]; index < _rowStarts[column + 1]; index++)
            largest = Math.Max(largest, Math.Abs(_given[_rowEntries[index].Entry]));
        return largest;
    }
}
