namespace StorageEval.Optimization.Programs;

/// <summary>
/// An order in which to eliminate the unknowns of a symmetric matrix so that its factors stay sparse.
/// </summary>
/// <param name="Order">The unknown that each step eliminates.</param>
/// <param name="Neighbours">For each step, the later unknowns that are then joined to it.</param>
internal sealed record MinimumDegree(int[] Order, int[][] Neighbours)
{
    /// <summary>Takes the unknown with the fewest neighbours, joins those to each other, and repeats.</summary>
    public static MinimumDegree Of(int size, IReadOnlyList<(int First, int Second, double Value)> entries)
    {
        HashSet<int>[] joined = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
        foreach (var (first, second, _) in entries)
        {
            joined[first].Add(second);
            joined[second].Add(first);
        }

        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, size).Select(node => (node, Priority(node))));
        var isEliminated = new bool[size];
        var order = new int[size];
        var neighboursAtStep = new int[size][];
        var step = 0;
        while (queue.TryDequeue(out var node, out var priority))
        {
            var isOutOfDate = isEliminated[node] || priority != Priority(node);
            if (isOutOfDate)
                continue;

            int[] neighbours = [.. joined[node]];
            isEliminated[node] = true;
            order[step] = node;
            neighboursAtStep[step] = neighbours;
            step++;
            foreach (var neighbour in neighbours)
            {
                var theirs = joined[neighbour];
                theirs.Remove(node);
                foreach (var other in neighbours)
                {
                    if (other != neighbour)
                        theirs.Add(other);
                }

                queue.Enqueue(neighbour, Priority(neighbour));
            }
        }

        return new MinimumDegree(order, neighboursAtStep);

        // The lower index wins a tie.
        long Priority(int node) => ((long)joined[node].Count * size) + node;
    }
}
