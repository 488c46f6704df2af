using StorageEval.Core.Time;

namespace StorageEval.Optimization.Retail;

/// <summary>How a rolling forecast is made.</summary>
/// <param name="SlotOfStep">Equal for steps at the same time of the same type of day.</param>
/// <param name="AheadSteps">How far each plan looks.</param>
/// <param name="HistoryDays">How many days of a type it learns from.</param>
internal sealed record PersistenceTerms(int[] SlotOfStep, int AheadSteps, int HistoryDays)
{
    public static PersistenceTerms On(Timeline timeline, double aheadHours, int historyDays) =>
        new(DaySlots.Of(timeline), Math.Max(1, (int)Math.Round(aheadHours / timeline.StepHours)), historyDays);
}

/// <summary>
/// Starts from the present load, and adds for each later step the mean change into that time of day over the last days
/// of the same type (Fisher 2017, chapter 3). Without such a day, the load stays as it is.
/// </summary>
internal sealed class PersistenceForecast(PersistenceTerms terms, double[] actualKw)
{
    private readonly Dictionary<int, Queue<double>> _changesKw = [];
    private int _seen;

    /// <summary>
    /// The load from <paramref name="now"/> on, using nothing that comes after it. Calls must not go back in time.
    /// </summary>
    public double[] From(int now, int count)
    {
        while (_seen < now)
        {
            _seen++;
            Learn(_seen);
        }

        var forecastKw = new double[count];
        forecastKw[0] = actualKw[now];
        for (var ahead = 1; ahead < count; ahead++)
        {
            var changesKw = _changesKw.GetValueOrDefault(terms.SlotOfStep[now + ahead]);
            var meanChangeKw = changesKw?.Average() ?? 0;
            forecastKw[ahead] = forecastKw[ahead - 1] + meanChangeKw;
        }

        return forecastKw;
    }

    private void Learn(int step)
    {
        var slot = terms.SlotOfStep[step];
        if (!_changesKw.TryGetValue(slot, out var changes))
        {
            changes = [];
            _changesKw[slot] = changes;
        }

        changes.Enqueue(actualKw[step] - actualKw[step - 1]);
        if (changes.Count > terms.HistoryDays)
            changes.Dequeue();
    }
}
