using StorageEval.Core.Numerics;
using StorageEval.Core.Time;

namespace StorageEval.Studies.NodeScreening;

/// <summary>A day at the reference node.</summary>
internal sealed record ReferenceDay(
    StepRange Steps,
    int Cluster,
    double[] Shape,
    double[] Statistics,
    double ProfitPerMw
);

/// <summary>
/// The daily profit per MW as a line in a statistic of the day's prices, fitted for each cluster of days at the
/// reference node.
/// </summary>
internal sealed class RevenueModel
{
    public const int MinDays = 10;

    public RevenueModel(ScreeningScenario scenario, ScreeningInput input, IReadOnlyList<double> dailyProfitPerMw)
    {
        var days = input.Timeline.Days();
        var prices = input.Reference.Prices;
        var shapes = days.Select(day => DayClusters.Shape(input.Timeline, day, prices)).ToList();
        Clusters = scenario.Summer is { } summer
            ? new DayClusters([.. days.Select(day => summer.Holds(day.Date) ? 1 : 0)], [], 0)
            : DayClusters.ByShape([.. days.Select(day => day.Date)], shapes);
        Days =
        [
            .. days.Select(
                (day, index) =>
                    new ReferenceDay(
                        day,
                        Clusters.OfDay[index],
                        shapes[index],
                        [.. DailyStatistics.All.Select(statistic => statistic.Of(prices.AsSpan(day.First..day.End)))],
                        dailyProfitPerMw[index]
                    )
            ),
        ];
        var clusters = Days.GroupBy(day => day.Cluster).OrderBy(cluster => cluster.Key).ToList();
        IsPooled = clusters.Count > 1 && clusters.Exists(cluster => cluster.Count() < MinDays);
        foreach (var cluster in clusters)
        {
            foreach (var statistic in DailyStatistics.All)
                Fits[(cluster.Key, statistic)] = LineFit.Through([
                    .. (IsPooled ? Days : [.. cluster]).Select(day =>
                        (day.Statistics[(int)statistic], day.ProfitPerMw)
                    ),
                ]);
        }

        Statistic = scenario.Statistic
            ?? DailyStatistics.All.MinBy(statistic =>
                Fits.Where(fit => fit.Key.Statistic == statistic).Sum(fit => fit.Value.SquaredError)
            );
    }

    public DayClusters Clusters { get; }

    /// <summary>A cluster is too small for a line of its own, so both take the line through all days.</summary>
    public bool IsPooled { get; }

    public ReferenceDay[] Days { get; }

    public OrderedDictionary<(int Cluster, DailyStatistic Statistic), LineFit> Fits { get; } = [];

    /// <summary>The one that the estimate uses.</summary>
    public DailyStatistic Statistic { get; }

    public double FittedPerMw(ReferenceDay day) => Fits[(day.Cluster, Statistic)].At(day.Statistics[(int)Statistic]);

    /// <summary>Over the whole period, at any node's prices.</summary>
    public double EstimatePerMw(double[] prices) =>
        Days.Sum(day => Fits[(day.Cluster, Statistic)].At(Statistic.Of(prices.AsSpan(day.Steps.First..day.Steps.End))));
}
