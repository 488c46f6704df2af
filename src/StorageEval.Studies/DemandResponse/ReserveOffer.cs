using NodaTime;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.DemandResponse;

/// <summary>What one load earns by offering all of itself as reserve in every hour.</summary>
/// <param name="Zone">Its zone's name.</param>
/// <param name="Segment">Its kind of building.</param>
/// <param name="EndUse">Its kind of equipment.</param>
/// <param name="ReferenceKw">The size that revenue is divided by.</param>
/// <param name="PeakKw">Its highest hour, which weights it in a group.</param>
/// <param name="MonthlyPerKw">Revenue in each month of the period.</param>
internal sealed record ReserveOffer(
    string Zone,
    string Segment,
    string EndUse,
    double ReferenceKw,
    double PeakKw,
    double[] MonthlyPerKw
)
{
    /// <summary>
    /// The mean load in each year's highest-ranked hours, with the years weighted by how much of them is covered. Years
    /// count from the period's start, so that each whole one has a summer.
    /// </summary>
    public static double ReferenceLoadKw(Timeline timeline, double[] loadKw, double[] rankedBy, int hoursPerYear)
    {
        var days = timeline.Days();
        var years = days.GroupBy(day => Period.Between(days[0].Date, day.Date, PeriodUnits.Years).Years)
            .Select(year => timeline.Slice(year.First().First, year.Sum(day => day.Count)));
        return years.Sum(year => Annualising.Years(year) * MeanOfHighest(year)) / Annualising.Years(timeline);

        double MeanOfHighest(Timeline year) =>
            Enumerable
                .Range(timeline.IndexOf(year.Start), year.Count)
                .OrderByDescending(hour => rankedBy[hour])
                .Take(hoursPerYear)
                .Average(hour => loadKw[hour]);
    }

    public static double[] MonthlyRevenuePerKw(
        Timeline timeline,
        double[] loadKw,
        double[] pricesPerMw,
        double referenceKw
    ) =>
        [
            .. timeline
                .Months()
                .Select(month =>
                    Enumerable.Range(month.First, month.Count).Sum(hour => loadKw[hour] * pricesPerMw[hour])
                    / 1000
                    / referenceKw
                ),
        ];

    /// <summary>A group's mean of some figure, weighted by peak load.</summary>
    public static double Weighted(IEnumerable<ReserveOffer> offers, Func<ReserveOffer, double> figure) =>
        offers.Sum(offer => offer.PeakKw * figure(offer)) / offers.Sum(offer => offer.PeakKw);
}
