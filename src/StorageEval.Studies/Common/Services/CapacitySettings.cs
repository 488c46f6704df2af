using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>Capacity, offered once a month.</summary>
internal sealed class CapacitySettings : MarketServiceSettings
{
    /// <summary>Each month's price is the mean of this series over it.</summary>
    public required SeriesSettings PricesPerMwMonth { get; set; }

    /// <summary>How long the offer must be able to last.</summary>
    [Bounds(0.01, 1000)]
    public double RequiredHours { get; set; } = 4;

    /// <summary>When the offer's power and energy are held back.</summary>
    public required ObligationSettings Obligation { get; set; }

    /// <summary>The share of the offer that is expected to be called during the obligation.</summary>
    [Bounds(0, 1)]
    public double Deployed { get; set; }

    internal OnTimeline<CapacityInput> Read(SeriesSet series)
    {
        var source = series.ReadAtOwnStep(PricesPerMwMonth, Quantity.Plain);
        var times = Obligation.Times();
        series.Resolve(times.Resolution);
        return timeline =>
        {
            var months = timeline.Months();
            var prices = source!.On(timeline) ?? new double[timeline.Count];
            bool[] isObligation =
            [
                .. Enumerable
                    .Range(0, timeline.Count)
                    .Select(step => times.Covers(TariffSlot.At(timeline.LocalStartOf(step)))),
            ];
            if (
                months.FirstOrDefault(month =>
                    !isObligation.AsSpan(month.First, month.Count).Contains(true) && prices[month.First] > 0
                ) is
                { Count: > 0 } free
            )
                series.Inputs.Findings.Warn(
                    $"Capacity is paid in {free.Date:uuuu-MM} although no interval of it in the period "
                        + "falls under the obligation."
                );
            return new(
                new(RequiredHours, Deployed),
                [.. months.Select(month => new CapacityPeriod(month.First, month.Count, timeline.ShareOfMonth(month)))],
                [.. months.Select(month => prices[month.First..month.End].Average())],
                isObligation,
                PriceImpact
            );
        };
    }
}

/// <summary>Months, days and hours, written as in a tariff.</summary>
internal sealed class ObligationSettings : TimedChargeSettings
{
    internal TimeOfUse Times() => TimesIn(Months ?? AllMonths);

    internal override void Complete(Findings findings)
    {
        base.Complete(findings);
        if (Name is not null)
            findings.Refuse(PlaceOf(nameof(Name)), "an obligation has no name; remove the key.");
    }
}
