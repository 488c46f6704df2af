using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Data.Series;

/// <summary>Lays stamped values on equal intervals, with NaN where there is none.</summary>
internal static class Grid
{
    private const long MaxIntervals = 40_000_000;

    // A longer silence in a file of uneven intervals is a gap, not one long interval.
    private const int MaxIrregularSteps = 3;

    /// <summary>The most common distance between sorted seconds, or null if they are all the same.</summary>
    public static long? UsualStep(IEnumerable<long> seconds) =>
        seconds
            .Zip(seconds.Skip(1), (from, to) => to - from)
            .Where(step => step > 0)
            .CountBy(step => step)
            .OrderByDescending(step => step.Value)
            .ThenBy(step => step.Key)
            .Select(step => (long?)step.Key)
            .FirstOrDefault();

    /// <summary>Sorts the points and drops identical repeats, and a blank that stands beside a value for the same stamp.</summary>
    public static List<Point> Distinct(List<Point> points, DateTimeZone zone)
    {
        var distinct = new List<Point>(points.Count);
        foreach (
            var point in points.Zip(points.Skip(1)).All(pair => pair.First.Second <= pair.Second.Second)
                ? points
                : [.. points.OrderBy(point => point.Second)]
        )
        {
            if (distinct is not [.., var last] || last.Second != point.Second)
            {
                distinct.Add(point);
            }
            else if (double.IsNaN(last.Value))
            {
                distinct[^1] = point;
            }
            else if (last.Value != point.Value && !double.IsNaN(point.Value))
            {
                throw new InputException(
                    point.Place,
                    $"duplicate stamp {Stamp(point, zone)}: its value is {point.Value} here and {last.Value} at {last.Place}. "
                        + "Remove one, or check 'timezone', 'node' and 'sheet'."
                );
            }
        }

        return distinct;
    }

    public static TimeSeries Regular(List<Point> points, Duration? givenStep, StampSide side, DateTimeZone zone)
    {
        var usual = UsualStep(points.Select(point => point.Second));
        var step = (givenStep is { } given ? Steps.Seconds(given) : usual)
            ?? throw new InputException(
                points[0].Place,
                "one row does not show how long its interval is; set 'step', such as 1h."
            );
        var first = points[0].Second;
        var values = Blank(points, ((points[^1].Second - first) / step) + 1);
        foreach (var point in points)
        {
            if ((point.Second - first) % step != 0)
            {
                throw new InputException(
                    point.Place,
                    $"{Stamp(point, zone)} is not a whole number of {Steps.Format(Duration.FromSeconds(step))} steps after the first stamp, "
                        + $"{Stamp(points[0], zone)}. A series has one step; correct the stamp, or set 'step' to the file's shortest."
                );
            }

            values[(point.Second - first) / step] = point.Value;
        }

        return new TimeSeries(
            Instant.FromUnixTimeSeconds(side == StampSide.End ? first - step : first),
            Duration.FromSeconds(step),
            values
        );
    }

    /// <summary>Time-weighted means of values that each hold from one stamp to the next.</summary>
    public static TimeSeries Weighted(List<Point> points, Duration length, StampSide side)
    {
        if (side == StampSide.End)
            return WeightedByEnds(points, length);

        // With time running backwards, starts are ends.
        var mirrored = WeightedByEnds(
            [.. points.Select(point => point with { Second = -point.Second }).Reverse()],
            length
        );
        return new TimeSeries(
            Instant.FromUnixTimeSeconds(-mirrored.End.ToUnixTimeSeconds()),
            length,
            [.. Enumerable.Reverse(mirrored.Values)]
        );
    }

    private static TimeSeries WeightedByEnds(List<Point> points, Duration length)
    {
        var step = Steps.Seconds(length);
        var origin = StepBefore(points[0].Second);
        var means = Blank(points, ((StepBefore(points[^1].Second) - origin) / step) + 1);
        var covered = new long[means.Length];
        var from = origin;
        foreach (var point in points)
        {
            if (point.Second - from > MaxIrregularSteps * step)
                from = StepBefore(point.Second);
            while (from < point.Second)
            {
                var (index, into) = Math.DivRem(from - origin, step);
                var overlap = Math.Min(point.Second - from, step - into);
                means[index] = (covered[index] == 0 ? 0 : means[index]) + (point.Value * ((double)overlap / step));
                covered[index] += overlap;
                from += overlap;
            }
        }

        return new TimeSeries(
            Instant.FromUnixTimeSeconds(origin),
            length,
            [.. means.Zip(covered, (mean, seconds) => seconds == step ? mean : double.NaN)]
        );

        long StepBefore(long second) => (long)Math.Floor((second - 1.0) / step) * step;
    }

    private static double[] Blank(List<Point> points, long count) =>
        count <= MaxIntervals
            ? [.. Enumerable.Repeat(double.NaN, (int)count)]
            : throw new InputException(
                points[^1].Place,
                $"the stamps from {points[0].Place} to here span {count:N0} intervals; the limit is {MaxIntervals:N0}."
            );

    private static string Stamp(Point point, DateTimeZone zone) =>
        Timeline.Stamp(Instant.FromUnixTimeSeconds(point.Second), zone);
}
