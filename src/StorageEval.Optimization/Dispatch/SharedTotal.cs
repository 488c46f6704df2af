using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>
/// A sum for each step that services add to. It closes when first read, so that no term can be missed.
/// </summary>
internal sealed class SharedTotal(int steps)
{
    private readonly Linear?[] _sums = new Linear?[steps];
    private bool _isClosed;

    public Linear this[int step]
    {
        get
        {
            _isClosed = true;
            return SumAt(step);
        }
    }

    public void Add(int step, Linear term, double factor = 1)
    {
        if (_isClosed)
        {
            throw new InvalidOperationException(
                "A shared total was read before every service had added to it: "
                    + $"read it in {nameof(IService.Complete)}."
            );
        }

        SumAt(step).Add(term, factor);
    }

    private Linear SumAt(int step) => _sums[step] ??= new();
}
