namespace StorageEval.Markets;

/// <summary>Adds up vectors as they come, along the tree of <see cref="Vectors"/>, without keeping them.</summary>
internal sealed class VectorSum
{
    // One partial sum for each binary digit of the count, the largest first.
    private readonly List<double[]> _partials = [];
    private int _depth;
    private uint _count;

    public void Add(ReadOnlySpan<double> part)
    {
        if (_depth == _partials.Count)
            _partials.Add(new double[part.Length]);
        part.CopyTo(_partials[_depth]);
        _depth++;
        _count++;

        // Each trailing zero of the count is a pair of equally large partial sums.
        for (var carries = _count; carries % 2 == 0; carries /= 2)
            MergeLastTwo();
    }

    /// <summary>Ends the sum of one or more vectors.</summary>
    public double[] Total()
    {
        while (_depth > 1)
            MergeLastTwo();
        return _partials[0];
    }

    private void MergeLastTwo()
    {
        _depth--;
        var last = _partials[_depth];
        var before = _partials[_depth - 1];
        for (var index = 0; index < last.Length; index++)
            before[index] += last[index];
    }
}
