namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// A building that stores cooling, as a "virtual battery". Its limits are by step, and none is negative.
/// </summary>
/// <param name="Name">Its name in results.</param>
/// <param name="ShedMw">How far its power can fall below the baseline.</param>
/// <param name="AddMw">How far its power can rise above the baseline.</param>
/// <param name="MostStoredMwh">How far ahead of the baseline it can be cooled, at the step's end.</param>
/// <param name="MostOwedMwh">How far behind the baseline it can fall, at the step's end.</param>
/// <param name="LeakPerHour">The share of either that fades in an hour.</param>
internal sealed record FlexibleBuilding(
    string Name,
    double[] ShedMw,
    double[] AddMw,
    double[] MostStoredMwh,
    double[] MostOwedMwh,
    double LeakPerHour
)
{
    public double KeptOver(double hours) => Math.Pow(1 - LeakPerHour, hours);

    public bool FlexesIn(int first, int count) =>
        ShedMw.AsSpan(first, count).ContainsAnyExcept(0.0) || AddMw.AsSpan(first, count).ContainsAnyExcept(0.0);

    /// <summary>A share of the building.</summary>
    public FlexibleBuilding Times(double share)
    {
        return new(Name, Scaled(ShedMw), Scaled(AddMw), Scaled(MostStoredMwh), Scaled(MostOwedMwh), LeakPerHour);

        double[] Scaled(double[] limits) => Array.ConvertAll(limits, limit => limit * share);
    }
}
