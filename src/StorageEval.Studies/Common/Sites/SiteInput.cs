using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Common.Sites;

/// <summary>A site whose files have been read, ready to be laid on a study's timeline.</summary>
internal sealed class SiteInput(
    SiteSettings settings,
    StudyInputs inputs,
    TariffInput tariff,
    InputSeries load,
    InputSeries? pv
)
{
    /// <summary>The series that the study's period must lie within.</summary>
    public IReadOnlyList<InputSeries> Series => [.. new[] { load, pv }.OfType<InputSeries>(), .. tariff.Series];

    /// <summary>What the study's step must divide.</summary>
    public Duration Step =>
        Series.Select(series => series.Step).OfType<Duration>().Aggregate(tariff.Step, Steps.Common);

    /// <summary>The site, or null after reporting its problems.</summary>
    public static SiteInput? Read(SiteSettings settings, StudyInputs inputs)
    {
        var problemsBefore = inputs.Findings.ProblemCount;
        var tariff = TariffInput.Read(settings.Tariff, inputs);
        var load = inputs.Read(settings.LoadKw, Quantity.PowerKw);
        var pv = settings.PvKw is null ? null : inputs.Read(settings.PvKw, Quantity.PowerKw);
        return inputs.Findings.ProblemCount == problemsBefore
            ? new SiteInput(settings, inputs, tariff!, load!, pv)
            : null;
    }

    /// <summary>The site on the timeline, or null after reporting its problems.</summary>
    public Site? On(Timeline timeline, bool sellsServices)
    {
        var problemsBefore = inputs.Findings.ProblemCount;
        var terms = settings.On(timeline, tariff, sellsServices, inputs.Findings);
        var loadKw = load.On(timeline);
        var pvKw = pv?.On(timeline);
        if (pvKw?.Sum() < 0)
            inputs.Findings.Refuse(
                pv!.Place,
                "'pv_kw' is negative on the whole; generation is positive, so set 'scale: -1'."
            );
        return inputs.Findings.ProblemCount == problemsBefore ? new Site(terms, loadKw!, pvKw) : null;
    }

    /// <summary>A part of a month bears a whole month's demand charge, so its saving scales to no year.</summary>
    public static void RequireWholeMonths(BillingCalendar calendar, Timeline timeline, Place period, Findings findings)
    {
        var isWhole = new[] { timeline.LocalStartOf(0), timeline.LocalStartOf(timeline.Count) }.All(time =>
            time is { Day: 1, TickOfDay: 0 }
        );
        if (!isWhole && calendar.Months.Any(month => month.Demand.Any(charge => charge.Blocks.Length > 0)))
        {
            findings.Refuse(
                period,
                $"the period runs from {timeline.Stamp(0)} to {timeline.Stamp(timeline.Count)}, "
                    + "but savings on demand charges can be scaled to a year only from whole months; "
                    + "set 'period' to whole months."
            );
        }
    }
}
