using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>A month's average weekday or weekend day.</summary>
/// <param name="Month">From 1.</param>
/// <param name="IsWeekend">Which.</param>
/// <param name="LoadKw">By local hour.</param>
/// <param name="PvKw">By local hour, the same for both kinds of day.</param>
/// <param name="UseShare">How much of each local hour is a time of use.</param>
/// <param name="RatePerKwh">What a kWh of stored energy saves at those times.</param>
/// <param name="OtherRatePerKwh">What it saves at the others.</param>
/// <param name="CreditPerKwh">What a kWh of surplus earns if it is not stored.</param>
internal sealed record AverageDay(
    int Month,
    bool IsWeekend,
    double[] LoadKw,
    double[] PvKw,
    double[] UseShare,
    double RatePerKwh,
    double OtherRatePerKwh,
    double CreditPerKwh
)
{
    private const double WeekdaysInYear = 261;
    private const double WeekendDaysInYear = 104.25;

    public double DaysInMonth => (IsWeekend ? WeekendDaysInYear : WeekdaysInYear) / 12;

    /// <summary>The days on which storage runs.</summary>
    public static AverageDay[] Of(Site site, Timeline timeline, AverageDaySettings settings, Place period)
    {
        TariffSlot[] slots =
        [
            .. Enumerable.Range(0, timeline.Count).Select(timeline.LocalStartOf).Select(time => TariffSlot.At(time)),
        ];
        var steps = Enumerable.Range(0, timeline.Count).ToLookup(step => slots[step].Month);
        var useTimes = settings.Use.ConvertAll(use => use.Times());
        var inUse = Array.ConvertAll(slots, slot => useTimes.Exists(times => times.Covers(slot)) ? 1.0 : 0);
        var prices = new MarginalPrices(site);
        bool[] kinds = settings.Days == OperatingDays.All ? [false, true] : [settings.Days == OperatingDays.Weekends];
        return [.. Enumerable.Range(1, 12).SelectMany(_ => kinds, Day)];

        AverageDay Day(int month, bool isWeekend)
        {
            int[] own = [.. steps[month].Where(step => slots[step].IsWeekend == isWeekend)];
            var kind = $"{(isWeekend ? "weekend days" : "weekdays")} in {new LocalDate(2000, month, 1):MMMM}";
            if (own.DistinctBy(step => slots[step].Hour).Count() < 24)
                throw new InputException(
                    period,
                    $"average days need every month, but the period has no whole {kind}; give a year of data, "
                        + "or use 'method: time-series'."
                );
            var used = Array.FindAll(own, step => inUse[step] > 0);
            var others = Array.FindAll(own, step => inUse[step] == 0);
            return used.Length > 0
                ? new(
                    month,
                    isWeekend,
                    ByHour(own, site.LoadKw),
                    ByHour(steps[month], site.PvKw!),
                    ByHour(own, inUse),
                    prices.OfUse(used),
                    prices.OfUse(others),
                    prices.OfSurplus(own)
                )
                : throw new InputException(
                    settings.PlaceOf(nameof(settings.Use)),
                    $"no time of use covers {kind}; add one, or change 'days'."
                );
        }

        double[] ByHour(IEnumerable<int> chosen, double[] values) =>
            [
                .. chosen
                    .GroupBy(step => slots[step].Hour)
                    .OrderBy(hour => hour.Key)
                    .Select(hour => hour.Average(step => values[step])),
            ];
    }

    /// <summary>Generation less load in each hour, with both scaled.</summary>
    public double[] NetGenerationKw(double pvScale, double loadScale) =>
        [.. PvKw.Zip(LoadKw, (pv, load) => (pv * pvScale) - (load * loadScale))];
}
