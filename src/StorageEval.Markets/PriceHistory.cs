using NodaTime;
using StorageEval.Core.Time;

namespace StorageEval.Markets;

/// <summary>A market's prices without the fleet, by node and step, and how the fleet's net discharge lowers them.</summary>
internal sealed record PriceHistory(
    string ZoneId,
    long StartUnixSeconds,
    long StepSeconds,
    double[][] Baseline,
    PriceImpact Impact
)
{
    /// <summary>For a case of fixed length, which is traded as one day however long it is.</summary>
    public bool IsOneDay { get; set; }

    public static PriceHistory On(Timeline timeline, double[][] baseline, PriceImpact impact) =>
        new(timeline.Zone.Id, timeline.Start.ToUnixTimeSeconds(), Steps.Seconds(timeline.Step), baseline, impact);

    /// <summary>The spans that are traded together.</summary>
    public IReadOnlyList<StepRange> Days()
    {
        var timeline = Timeline();
        return IsOneDay ? [new StepRange(timeline.LocalStartOf(0).Date, 0, timeline.Count)] : timeline.Days();
    }

    public Timeline Timeline() =>
        new(
            DateTimeZoneProviders.Tzdb[ZoneId],
            Instant.FromUnixTimeSeconds(StartUnixSeconds),
            Duration.FromSeconds(StepSeconds),
            Baseline[0].Length
        );
}
