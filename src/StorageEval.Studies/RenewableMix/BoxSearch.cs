namespace StorageEval.Studies.RenewableMix;

/// <summary>
/// Finds the cheapest mix at one storage power, by branch and bound over boxes of levels. More generation or more
/// energy never covers less, so a box whose largest mix fails holds none that passes.
/// </summary>
internal sealed class BoxSearch(MixProblem problem, MixCase task)
{
    private readonly MixAxis[] _axes = problem.Axes();
    private readonly MixBatch _batch = new(problem);
    private readonly Stack<Box> _open = [];
    private double _bound = task.CostToBeat * (1 - task.Gap);
    private int[]? _best;

    public MixFinding Run(CancellationToken cancellation)
    {
        var allowedFailures = problem.Weather.ScoredSteps() - task.StepsToCover;
        var simulations = 0L;
        _open.Push(
            new Box(
                [.. new int[_axes.Length - 1], task.PowerLevel],
                problem.Largest(task.PowerLevel),
                HighPasses: false
            )
        );
        while (NextBatch() is { Count: > 0 } boxes)
        {
            cancellation.ThrowIfCancellationRequested();
            simulations += boxes.Count;
            var failures = _batch.Failures(boxes.ConvertAll(box => box.High), allowedFailures);
            for (var index = boxes.Count - 1; index >= 0; index--)
            {
                if (failures[index] <= allowedFailures)
                    Keep(boxes[index]);
            }
        }

        return new MixFinding(_best, simulations);
    }

    private void Keep(Box box)
    {
        var cost = problem.Cost(box.High);
        if (cost < _bound)
        {
            _best = box.High;
            _bound = cost * (1 - task.Gap);
        }
        _open.Push(box with { HighPasses = true });
    }

    /// <summary>Boxes whose largest mix has yet to be simulated.</summary>
    private List<Box> NextBatch()
    {
        var boxes = new List<Box>(MixBatch.Size);
        while (boxes.Count < MixBatch.Size && _open.TryPop(out var next))
        {
            if (Affordable(next) is not { } box)
                continue;
            if (box.HighPasses)
                Split(box);
            else
                boxes.Add(box);
        }

        return boxes;
    }

    /// <summary>
    /// The box without the levels that cost too much even with all other sizes at their least; null if none is left.
    /// </summary>
    private Box? Affordable(Box box)
    {
        var spare = _bound - problem.Cost(box.Low);
        if (spare <= 0)
            return null;
        for (var axis = 0; axis < _axes.Length; axis++)
        {
            // Rounding may keep a level too many, never one too few.
            var reach = box.Low[axis] + Math.Floor((spare / _axes[axis].CostAt(1)) + 1e-6);
            if (reach < box.High[axis])
                box = new Box(box.Low, With(box.High, axis, (int)reach), HighPasses: false);
        }

        return box;
    }

    // A box that passes and is still affordable spans some cost, so it has an axis to split.
    private void Split(Box box)
    {
        var axis = Enumerable
            .Range(0, _axes.Length)
            .MaxBy(index => _axes[index].CostAt(box.High[index]) - _axes[index].CostAt(box.Low[index]));
        var middle = (box.Low[axis] + box.High[axis]) / 2;
        _open.Push(box with { Low = With(box.Low, axis, middle + 1) });
        _open.Push(new Box(box.Low, With(box.High, axis, middle), HighPasses: false));
    }

    private static int[] With(int[] mix, int axis, int level)
    {
        int[] changed = [.. mix];
        changed[axis] = level;
        return changed;
    }

    private readonly record struct Box(int[] Low, int[] High, bool HighPasses);
}
