using NodaTime;
using StorageEval.Core.Time;
using StorageEval.Markets.Rules;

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

    /// <summary>The cap and floor on its prices. The baseline is as it would be without them.</summary>
    public PriceLimits Limits { get; set; } = PriceLimits.None;

    /// <summary>Whether the prices given held the impact of existing storage, which the baseline is without.</summary>
    public bool HeldStorage { get; set; }

    public static PriceHistory On(Timeline timeline, double[][] baseline, PriceImpact impact) =>
        new(timeline.Zone.Id, timeline.Start.ToUnixTimeSeconds(), Steps.Seconds(timeline.Step), baseline, impact);

    /// <summary>The supply line: the price at which the first node takes so much net discharge.</summary>
    public double PriceAt(int step, double soldMw) => Limits.Clamp(Baseline[0][step] - Impact.PriceDrop(step, soldMw));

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
