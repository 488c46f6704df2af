namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>Splits a fractional commitment into whole ones of which it is a mean.</summary>
internal static class WholeCommitments
{
    /// <summary>A commitment of less weight is left out: it may owe its shape to the solver's tolerances.</summary>
    private const double LeastWeight = 1e-4;

    /// <summary>
    /// Counts the starts and the stops so far, adds the same offset to both, and rounds both down. A minimum time
    /// limits the difference between two such counts by a whole number, so the result keeps it if the fractions did.
    /// </summary>
    public static IEnumerable<bool[]> Of(double[] on)
    {
        var starts = new double[on.Length];
        var stops = new double[on.Length];
        starts[0] = on[0];
        for (var step = 1; step < on.Length; step++)
        {
            starts[step] = starts[step - 1] + Math.Max(0, on[step] - on[step - 1]);
            stops[step] = starts[step] - on[step];
        }

        // The result changes only at the offsets that bring a count to a whole number.
        double[] offsets = [.. starts.Concat(stops).Select(count => Math.Ceiling(count) - count).Append(1).Order()];
        foreach (var (from, to) in offsets.Zip(offsets.Skip(1)))
        {
            if (to - from < LeastWeight)
                continue;
            var offset = (from + to) / 2;
            yield return [.. starts.Zip(stops, (up, down) => Math.Floor(up + offset) > Math.Floor(down + offset))];
        }
    }
}
