namespace StorageEval.Markets;

/// <summary>Arithmetic on one value per step.</summary>
internal static class Vectors
{
    /// <summary>Adds one or more vectors in the order given, so that rounding repeats.</summary>
    public static double[] Sum(IEnumerable<double[]> parts)
    {
        double[]? total = null;
        foreach (var part in parts)
        {
            total ??= new double[part.Length];
            for (var step = 0; step < part.Length; step++)
                total[step] += part[step];
        }

        return total ?? throw new ArgumentException("There is nothing to add.", nameof(parts));
    }

    /// <summary>Over the length of <paramref name="first"/>.</summary>
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var sum = 0.0;
        for (var index = 0; index < first.Length; index++)
            sum += first[index] * second[index];
        return sum;
    }

    /// <summary>The same values on finer steps, each held for as long as it lasted.</summary>
    public static double[] Hold(double[] values, int steps)
    {
        if (steps == values.Length)
            return values;
        var each = steps / values.Length;
        return [.. Enumerable.Range(0, steps).Select(step => values[step / each])];
    }
}
