using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>A size that has been dispatched, and its value over the period.</summary>
internal readonly record struct Trial(StorageSize Size, double Value);

/// <summary>
/// What is known of a store's value from the sizes tried so far. Each horizon's value lies below all its tangents.
/// </summary>
internal sealed class ValueBound(Func<StorageSize, Tangent[]> dispatch, CancellationToken cancellation)
{
    private const double Rounding = 1e-4;

    private List<Tangent>[] _tangents = [];

    public List<Trial> Trials { get; } = [];

    /// <summary>False once a value has been found above a tangent.</summary>
    public bool IsConcave { get; private set; } = true;

    public Trial Try(StorageSize size)
    {
        cancellation.ThrowIfCancellationRequested();
        var found = dispatch(size);
        if (_tangents.Length == 0)
            _tangents = Array.ConvertAll(found, _ => new List<Tangent>());
        foreach (var (known, tangent) in _tangents.Zip(found))
        {
            IsConcave &= !known.Exists(other => Contradicts(tangent, other) || Contradicts(other, tangent));
            known.Add(tangent);
        }

        Trials.Add(new(size, found.Sum(tangent => tangent.Value)));
        return Trials[^1];
    }

    /// <summary>The most that a size can be worth.</summary>
    public double At(StorageSize size)
    {
        var sum = 0.0;
        foreach (var known in _tangents)
        {
            var least = double.PositiveInfinity;
            foreach (var tangent in known)
                least = Math.Min(least, tangent.At(size));
            sum += least;
        }

        return sum;
    }

    private static bool Contradicts(Tangent tangent, Tangent other) =>
        tangent.At(other.Size)
        < other.Value - (Rounding * (1 + Math.Max(Math.Abs(tangent.Value), Math.Abs(other.Value))));
}
