using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>Bounds on net output that may be broken at a price.</summary>
internal sealed class LocalLimitSettings : Section
{
    public SeriesSettings? UpperMw { get; set; }

    /// <summary>Negative where imports are allowed.</summary>
    public SeriesSettings? LowerMw { get; set; }

    /// <summary>An hour at x MW beyond a bound costs this times x².</summary>
    [Bounds(0, 1e12, AboveMin = true)]
    public required double PenaltyPerMw2Hour { get; set; }

    internal OnTimeline<LocalLimitService> Read(SeriesSet series)
    {
        var upper = UpperMw is null ? null : series.Read(UpperMw, Quantity.PowerMw);
        var lower = LowerMw is null ? null : series.Read(LowerMw, Quantity.PowerMw);
        return timeline =>
        {
            var upperMw = upper?.Invoke(timeline);
            var lowerMw = lower?.Invoke(timeline);
            if (
                Enumerable.Range(0, timeline.Count).FirstOrDefault(step => lowerMw?[step] > upperMw?[step], -1)
                is >= 0
                    and var crossed
            )
                series.Inputs.Findings.Refuse(
                    Place,
                    $"lower_mw is above upper_mw at {timeline.Stamp(crossed)}; power is positive when exported, "
                        + "so a limit on imports is negative."
                );
            return new(upperMw, lowerMw, PenaltyPerMw2Hour);
        };
    }

    internal override void Complete(Findings findings)
    {
        if (UpperMw is null && LowerMw is null)
            findings.Refuse(Place, "there is no limit; give 'upper_mw', 'lower_mw' or both.");
    }
}
