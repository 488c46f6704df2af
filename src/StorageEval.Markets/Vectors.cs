using System.Numerics;

namespace StorageEval.Markets;

/// <summary>
/// Arithmetic on one value per step. Sums run along a binary tree that splits at powers of two, so parts summed in
/// shards of any power of two add up to the very same bits.
/// </summary>
internal static class Vectors
{
    public static double Sum(ReadOnlySpan<double> parts) =>
        parts.Length switch
        {
            0 => 0,
            1 => parts[0],
            2 => parts[0] + parts[1],
            _ => Sum(parts[..Split(parts.Length)]) + Sum(parts[Split(parts.Length)..]),
        };

    /// <summary>Adds up one or more values of any kind.</summary>
    public static T Sum<T>(ReadOnlySpan<T> parts, Func<T, T, T> add) =>
        parts.Length == 1
            ? parts[0]
            : add(Sum(parts[..Split(parts.Length)], add), Sum(parts[Split(parts.Length)..], add));

    /// <summary>Adds up one or more vectors.</summary>
    public static double[] Sum(IEnumerable<double[]> parts)
    {
        var sum = new VectorSum();
        foreach (var part in parts)
            sum.Add(part);
        return sum.Total();
    }

    /// <summary>Adds up one or more tables, row by row.</summary>
    public static double[][] SumRows(IReadOnlyList<double[][]> parts) =>
        [.. parts[0].Select((_, row) => Sum(parts.Select(part => part[row])))];

    /// <summary>The dot product, over the length of <paramref name="first"/>.</summary>
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var sum = 0.0;
        for (var index = 0; index < first.Length; index++)
            sum += first[index] * second[index];
        return sum;
    }

    /// <summary>A copy of the values, with a multiple of <paramref name="added"/> added to the first ones.</summary>
    public static double[] Plus(double[] values, ReadOnlySpan<double> added, double factor = 1)
    {
        double[] sum = [.. values];
        for (var index = 0; index < added.Length; index++)
            sum[index] += factor * added[index];
        return sum;
    }

    /// <summary>The same values on finer steps, each held for as long as it lasted.</summary>
    public static double[] Hold(double[] values, int steps)
    {
        if (steps == values.Length)
            return values;
        var held = new double[steps];
        var stepsPerValue = steps / values.Length;
        for (var index = 0; index < values.Length; index++)
            held.AsSpan(index * stepsPerValue, stepsPerValue).Fill(values[index]);
        return held;
    }

    /// <summary>The same values, cut short or followed by zeros.</summary>
    public static double[] Resized(ReadOnlySpan<double> values, int steps)
    {
        var resized = new double[steps];
        values[..Math.Min(steps, values.Length)].CopyTo(resized);
        return resized;
    }

    /// <summary>The largest power of two below the count.</summary>
    private static int Split(int count) => 1 << BitOperations.Log2((uint)count - 1);
}
