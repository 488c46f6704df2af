using NodaTime;
using StorageEval.Core.Time;

namespace StorageEval.Studies.NodeScreening;

/// <summary>
/// Days divided into two clusters, each gathered around a base day by the correlation of their price shapes.
/// </summary>
/// <param name="OfDay">Each day's cluster, as an index into <see cref="Names"/>.</param>
/// <param name="BaseDays">Each cluster's base day; empty if the calendar divided them.</param>
/// <param name="Rounds">How often the days were assigned.</param>
internal sealed record DayClusters(int[] OfDay, int[] BaseDays, int Rounds)
{
    private const int MaxRounds = 100;

    /// <summary>After the days that they start from: 15 January and 15 July.</summary>
    public static IReadOnlyList<string> Names { get; } = ["winter", "summer"];

    /// <summary>The mean price in each hour on the clock. An hour that the day lacks takes the day's mean.</summary>
    public static double[] Shape(Timeline timeline, StepRange day, double[] prices)
    {
        var byHour = Enumerable
            .Range(day.First, day.Count)
            .ToLookup(step => timeline.LocalStartOf(step).Hour, step => prices[step]);
        var mean = prices[day.First..day.End].Average();
        return [.. Enumerable.Range(0, 24).Select(hour => byHour[hour].DefaultIfEmpty(mean).Average())];
    }

    public static DayClusters ByShape(IReadOnlyList<LocalDate> dates, IEnumerable<double[]> shapes)
    {
        // The dot product of two standardised shapes is their correlation.
        double[][] days = [.. shapes.Select(Standardised)];
        int[] bases = [Nearest(dates, month: 1), Nearest(dates, month: 7)];
        for (var round = 1; ; round++)
        {
            var ofDay = Array.ConvertAll(days, day => Dot(day, days[bases[1]]) > Dot(day, days[bases[0]]) ? 1 : 0);
            int[] next =
            [
                .. bases.Select(
                    (current, cluster) =>
                        MostTypical(
                            days,
                            [.. Enumerable.Range(0, days.Length).Where(day => ofDay[day] == cluster)],
                            current
                        )
                ),
            ];
            if (next.SequenceEqual(bases) || round == MaxRounds)
                return new DayClusters(ofDay, bases, round);
            bases = next;
        }
    }

    /// <summary>
    /// The member with the largest sum of correlations with the others. The current base stays on a tie.
    /// </summary>
    private static int MostTypical(double[][] days, int[] members, int current)
    {
        double[] sum =
        [
            .. Enumerable.Range(0, days[0].Length).Select(hour => members.Sum(member => days[member][hour])),
        ];
        var best = members.DefaultIfEmpty(current).MaxBy(member => Dot(days[member], sum));
        return Dot(days[best], sum) > Dot(days[current], sum) + 1e-9 ? best : current;
    }

    private static int Nearest(IReadOnlyList<LocalDate> dates, int month) =>
        Enumerable
            .Range(0, dates.Count)
            .MinBy(day =>
            {
                var apart = Math.Abs(Period.DaysBetween(dates[day], new LocalDate(dates[day].Year, month, 15)));
                return Math.Min(apart, 365 - apart);
            });

    private static double[] Standardised(double[] shape)
    {
        var mean = shape.Average();
        var centred = Array.ConvertAll(shape, price => price - mean);
        var length = Math.Sqrt(Dot(centred, centred));
        return Array.ConvertAll(centred, price => length > 1e-9 * Math.Abs(mean) ? price / length : 0);
    }

    private static double Dot(double[] one, double[] other) => one.Zip(other, (first, second) => first * second).Sum();
}
