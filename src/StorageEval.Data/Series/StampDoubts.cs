using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Data.Series;

/// <summary>Signs that stamps which could be read were meant otherwise.</summary>
internal static class StampDoubts
{
    public static IEnumerable<string> Of(
        SeriesReading reading,
        List<Selection> tables,
        SeriesSettings settings,
        DateOrder order
    )
    {
        var (table, step) = (reading.Source.Table, reading.Series.Step);
        var edges = tables
            .SelectMany(one =>
                new[] { one.Store.Rows[0], one.Store.Rows[^1] }.Select(row => one.Table.Stamps[row.Stamp])
            )
            .OrderBy(stamp => stamp.ToLocal(order))
            .ToList();
        if (
            settings.Stamps is null
            && table.Layout.Side is null
            && reading.Side == StampSide.Start
            && edges[0].Seconds == Steps.Seconds(step)
            && edges[^1].Seconds == 0
        )
            yield return $"its stamps run from {Steps.Format(step)} after midnight to midnight, as interval ends do, but were read as starts; set 'stamps' to say which they are.";

        if (settings.DateOrder == DateOrder.MonthFirst && edges[0].Order == DateOrder.DayFirst)
            yield return "dates with dots are read day first, so 'date_order' was not applied to them.";

        var hint = table.Layout.ZoneHint;
        if (
            settings.Timezone is null
            && table.Layout.Zone is null
            && edges[0].Offset is null
            && StatedZone.Contradicts(hint, reading.Zone, reading.Series)
        )
            yield return $"its stamps were read in the scenario's zone, {reading.Zone.Id}, but the file says {Spelling.Quote(hint)}; set the series' 'timezone' to say which holds.";
    }
}
