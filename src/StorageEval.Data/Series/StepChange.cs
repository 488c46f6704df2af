using StorageEval.Core.Series;

namespace StorageEval.Data.Series;

/// <summary>Where a market moved to shorter intervals, splits the longer ones, so that the series has one step.</summary>
internal static class StepChange
{
    // So many equal distances in a row are a step, not missing rows.
    private const int MinRun = 20;
    private const int LongestStepSeconds = 3600;

    /// <summary>The same list if the step does not change.</summary>
    public static List<Point> Even(List<Point> points, StampSide side)
    {
        var runs = Runs(points).Where(run => run.Count >= MinRun && run.Step <= LongestStepSeconds).ToList();
        var shortest = runs.Select(run => run.Step).DefaultIfEmpty().Min();
        var added = new List<Point>();
        foreach (var (first, count, step) in runs.Where(run => run.Step > shortest && run.Step % shortest == 0))
        {
            // A distance is the length of the interval that starts before it or ends after it. The series' edge has none to go by.
            var (from, to) =
                side == StampSide.Start
                    ? (first, first + count + (first + count == points.Count - 1 ? 1 : 0))
                    : (first == 0 ? 0 : first + 1, first + count + 1);
            foreach (var point in points[from..to])
            {
                for (var into = shortest; into < step; into += shortest)
                    added.Add(point with { Second = point.Second + (side == StampSide.Start ? into : -into) });
            }
        }

        return added.Count == 0 ? points : [.. points.Concat(added).OrderBy(point => point.Second)];
    }

    private static IEnumerable<(int First, int Count, long Step)> Runs(List<Point> points)
    {
        for (int first = 0, last = 1; last < points.Count; first = last++)
        {
            var step = points[last].Second - points[first].Second;
            while (last + 1 < points.Count && points[last + 1].Second - points[last].Second == step)
                last++;
            yield return (first, last - first, step);
        }
    }
}
