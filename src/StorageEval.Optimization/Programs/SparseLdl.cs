namespace StorageEval.Optimization.Programs;

/// <summary>
/// Factors symmetric quasi-definite matrices as L D Lᵀ. Their off-diagonal entries are given once and only the diagonal
/// changes. Such a matrix needs no pivoting, so the order that keeps L sparse (minimum degree) is also found once.
/// </summary>
internal sealed class SparseLdl
{
    private readonly int[] _order;
    private readonly int[] _starts;
    private readonly int[] _rows;
    private readonly double[] _given;
    private readonly double[] _factor;
    private readonly double[] _pivots;
    private readonly double[] _work;

    // For each row of L, where its entries stand in their columns.
    private readonly int[] _rowStarts;
    private readonly (int Column, int Entry)[] _rowEntries;

    /// <summary>Takes each off-diagonal pair once.</summary>
    public SparseLdl(int size, IReadOnlyList<(int First, int Second, double Value)> entries)
    {
        (_order, var patterns) = Eliminate(size, entries);
        var rank = new int[size];
        for (var position = 0; position < size; position++)
            rank[_order[position]] = position;

        _starts = Offsets(patterns.Select(pattern => pattern.Length));
        _rows = [.. patterns.SelectMany(pattern => pattern, (_, node) => rank[node])];
        (_given, _factor, _pivots, _work) = (
            new double[_rows.Length],
            new double[_rows.Length],
            new double[size],
            new double[size]
        );
        var counts = new int[size];
        for (var column = 0; column < size; column++)
            Array.Sort(_rows, _starts[column], patterns[column].Length);
        foreach (var row in _rows)
            counts[row]++;

        (_rowStarts, _rowEntries) = (Offsets(counts), new (int, int)[_rows.Length]);
        for (var column = 0; column < size; column++)
        {
            for (var entry = _starts[column]; entry < _starts[column + 1]; entry++)
                _rowEntries[_rowStarts[_rows[entry]] + --counts[_rows[entry]]] = (column, entry);
        }

        foreach (var (first, second, value) in entries)
        {
            var (column, row) = (Math.Min(rank[first], rank[second]), Math.Max(rank[first], rank[second]));
            _given[Array.BinarySearch(_rows, _starts[column], patterns[column].Length, row)] = value;
        }
    }

    /// <summary>A pivot keeps the sign of its diagonal entry and is at least as large, which only rounding could prevent.</summary>
    public void Factor(double[] diagonal)
    {
        for (var column = 0; column < _order.Length; column++)
        {
            var (own, end) = (diagonal[_order[column]], _starts[column + 1]);
            for (var entry = _starts[column]; entry < end; entry++)
                _work[_rows[entry]] = _given[entry];
            var pivot = own;
            for (var index = _rowStarts[column]; index < _rowStarts[column + 1]; index++)
            {
                var (earlier, at) = _rowEntries[index];
                var weight = _factor[at] * _pivots[earlier];
                pivot -= weight * _factor[at];
                for (var entry = at + 1; entry < _starts[earlier + 1]; entry++)
                    _work[_rows[entry]] -= weight * _factor[entry];
            }

            _pivots[column] = pivot = own > 0 ? Math.Max(pivot, own) : Math.Min(pivot, own);
            for (var entry = _starts[column]; entry < end; entry++)
                _factor[entry] = _work[_rows[entry]] / pivot;
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(double[] values)
    {
        for (var column = 0; column < _order.Length; column++)
            _work[column] = values[_order[column]];
        for (var column = 0; column < _order.Length; column++)
        {
            var known = _work[column];
            for (var entry = _starts[column]; entry < _starts[column + 1]; entry++)
                _work[_rows[entry]] -= _factor[entry] * known;
        }

        for (var column = _order.Length - 1; column >= 0; column--)
        {
            var sum = _work[column] / _pivots[column];
            for (var entry = _starts[column]; entry < _starts[column + 1]; entry++)
                sum -= _factor[entry] * _work[_rows[entry]];
            values[_order[column]] = _work[column] = sum;
        }
    }

    private static int[] Offsets(IEnumerable<int> counts)
    {
        var total = 0;
        return [0, .. counts.Select(count => total += count)];
    }

    /// <summary>Takes the node with the fewest neighbours, joins those to each other, and repeats. The neighbours are its column's pattern.</summary>
    private static (int[] Order, int[][] Patterns) Eliminate(
        int size,
        IReadOnlyList<(int First, int Second, double Value)> entries
    )
    {
        HashSet<int>?[] neighbours = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
        foreach (var (first, second, _) in entries)
        {
            neighbours[first]!.Add(second);
            neighbours[second]!.Add(first);
        }

        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, size).Select(node => (node, Priority(node))));
        var (order, patterns, done) = (new int[size], new int[size][], 0);
        while (queue.TryDequeue(out var node, out var priority))
        {
            if (neighbours[node] is not { } joined || priority != Priority(node))
                continue;
            int[] pattern = [.. joined];
            (order[done], patterns[done++], neighbours[node]) = (node, pattern, null);
            foreach (var neighbour in pattern)
            {
                var others = neighbours[neighbour]!;
                others.Remove(node);
                foreach (var other in pattern)
                {
                    if (other != neighbour)
                        others.Add(other);
                }

                queue.Enqueue(neighbour, Priority(neighbour));
            }
        }

        return (order, patterns);

        long Priority(int node) => (long)neighbours[node]!.Count * size + node;
    }
}
