using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>A utility's paid request for discharge, which lets it put off an investment.</summary>
internal sealed class DeferralSettings : Section
{
    /// <summary>Zero where nothing is asked. Each unbroken run within a day is one request.</summary>
    public required SeriesSettings RequestMw { get; set; }

    [Bounds(0, 1e9)]
    public required double PricePerMwh { get; set; }

    public DeferralPayment Payment { get; set; } = DeferralPayment.Partial;

    /// <summary>What the utility saves over the period if every request is met.</summary>
    [Bounds(0, 1e15)]
    public double? AvoidedCost { get; set; }

    /// <summary>
    /// Whether to search for the marginal cost and the optimal price; by default, wherever that can be done.
    /// </summary>
    public bool? FindPrice { get; set; }

    internal OnTimeline<DeferralService> Read(SeriesSet series)
    {
        var requests = series.Read(RequestMw, Quantity.PowerMw, min: 0);
        return timeline =>
        {
            var requestMw = requests(timeline);
            var midnights = timeline.Days().Select(day => day.First).ToHashSet();
            if (!requestMw.Any(mw => mw > 0))
                series.Inputs.Findings.Warn("The deferral's request_mw is zero throughout the period.");
            return new(
                requestMw,
                [.. requestMw.Select((mw, step) => mw > 0 && (midnights.Contains(step) || requestMw[step - 1] == 0))],
                PricePerMwh,
                Payment
            );
        };
    }
}
