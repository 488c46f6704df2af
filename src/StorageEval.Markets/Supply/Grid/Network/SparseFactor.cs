using StorageEval.Core;

namespace StorageEval.Markets.Grid.Network;

/// <summary>The LDL factors of a sparse symmetric matrix, taken in order of fewest neighbours so that they stay sparse.</summary>
internal sealed class SparseFactor
{
    private readonly List<(int Row, double Pivot, (int Row, double Share)[] Below)> _steps = [];

    /// <summary>Uses up its arguments. A row that is null is left out, and its unknown is zero.</summary>
    public SparseFactor(double[] diagonal, Dictionary<int, double>?[] offDiagonal)
    {
        var queue = new PriorityQueue<int, (int Neighbours, int Row)>(
            Enumerable
                .Range(0, diagonal.Length)
                .Where(row => offDiagonal[row] is not null)
                .Select(row => (row, (offDiagonal[row]!.Count, row)))
        );
        while (queue.TryDequeue(out var row, out var rank))
        {
            if (offDiagonal[row] is not { } entries || entries.Count != rank.Neighbours)
                continue;
            var pivot = diagonal[row];
            if (Math.Abs(pivot) < 1e-9)
                throw new RunFailedException(
                    "the network's flows are not determined, because positive and negative reactances cancel; check the branches with a negative one."
                );
            offDiagonal[row] = null;
            foreach (var (neighbour, value) in entries)
            {
                var theirs = offDiagonal[neighbour]!;
                theirs.Remove(row);
                diagonal[neighbour] -= value * value / pivot;
                foreach (var (other, otherValue) in entries.Where(entry => entry.Key != neighbour))
                    theirs[other] = theirs.GetValueOrDefault(other) - (value * otherValue / pivot);
                queue.Enqueue(neighbour, (theirs.Count, neighbour));
            }

            _steps.Add((row, pivot, [.. entries.Select(entry => (entry.Key, entry.Value / pivot))]));
        }
    }

    /// <summary>Uses up its argument.</summary>
    public double[] Solve(double[] rightSide)
    {
        foreach (var (row, _, below) in _steps)
        {
            foreach (var (other, share) in below)
                rightSide[other] -= share * rightSide[row];
        }

        var unknowns = new double[rightSide.Length];
        for (var step = _steps.Count - 1; step >= 0; step--)
        {
            var (row, pivot, below) = _steps[step];
            unknowns[row] = rightSide[row] / pivot;
            foreach (var (other, share) in below)
                unknowns[row] -= share * unknowns[other];
        }

        return unknowns;
    }
}
