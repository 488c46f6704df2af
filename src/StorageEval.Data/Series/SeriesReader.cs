using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;

namespace StorageEval.Data.Series;

/// <summary>A series in its file's own unit, with how it was read.</summary>
/// <param name="Series">The values.</param>
/// <param name="Source">The first table that it came from.</param>
/// <param name="Zone">The zone to show its stamps in.</param>
/// <param name="Side">What its stamps were taken to mark; null if it has none.</param>
internal sealed record SeriesReading(TimeSeries Series, Selection Source, DateTimeZone Zone, StampSide? Side = null);

/// <summary>Lays the rows of a series on equal intervals.</summary>
internal static class SeriesReader
{
    public static SeriesReading Read(SeriesSettings settings, DateTimeZone? scenarioZone, Findings findings) =>
        Read(SeriesFiles.One(settings, findings), settings, scenarioZone, findings);

    public static SeriesReading Read(
        List<Selection> tables,
        SeriesSettings settings,
        DateTimeZone? scenarioZone,
        Findings findings
    )
    {
        if (!tables.Exists(table => table.HasValues))
            throw new InputException(new Place(tables[0].Name, 0, tables[0].Column), "the column has no values.");
        var (source, layout) = (tables[0], tables[0].Layout);
        var zone = settings.Timezone ?? scenarioZone ?? layout.Zone ?? DateTimeZone.Utc;
        if (layout.StampOf is null)
            return new SeriesReading(
                Unstamped(tables, settings, settings.Timezone ?? scenarioZone, findings),
                source,
                zone
            );
        if (settings.Start is not null)
            throw new InputException(
                settings.PlaceOf(nameof(settings.Start)),
                $"{source.Name} has its own stamps, so 'start' does not apply; remove it, or use 'period' to pick days."
            );
        if (settings.Timezone is { } given && layout.Zone is { } own && own != DateTimeZone.Utc && own.Id != given.Id)
            findings.Warn(
                $"{source.Name}: the stamps of this {layout.Format} file are in {own.Id}, so 'timezone: {given.Id}' was not applied to them."
            );

        var side = SideOf(tables, settings, findings);
        var order = Clock.OrderOf(tables, settings.DateOrder);
        var points = Grid.Distinct(
            [
                .. tables.SelectMany(table =>
                    new Clock(table, table.Layout.Zone ?? settings.Timezone ?? scenarioZone, side, order).Points()
                ),
            ],
            zone
        );
        var even = layout.StepMayChange ? StepChange.Even(points, side) : points;
        if (even != points)
        {
            findings.Warn(
                $"{source.Name}: the intervals change in length, so each longer one was split into short ones with its value."
            );
            points = even;
        }

        var series = layout.IsIrregular
            ? Grid.Weighted(points, layout.Step!.Value, side)
            : Grid.Regular(points, layout.Step ?? settings.Step ?? StepOfLoneRow(points, source), side, zone);
        if (settings.Step is { } step && (step != series.Step || series.Values.Length >= 2 * points.Count))
            throw new InputException(
                settings.PlaceOf(nameof(settings.Step)),
                $"the stamps of {source.Name} are not {Steps.Format(step)} apart; remove 'step'. A study resamples by itself."
            );
        var reading = new SeriesReading(series, source, zone, side);
        foreach (var doubt in StampDoubts.Of(reading, tables, settings, order))
            findings.Warn($"{source.Name}: {doubt}");
        return reading;
    }

    // A node that appears once among many has the step of the others.
    private static Duration? StepOfLoneRow(List<Point> points, Selection source) =>
        points.Count == 1
        && Grid.UsualStep(source.Table.Stamps.Select(stamp => (long)stamp.Seconds).Order()) is { } seconds
            ? Duration.FromSeconds(seconds)
            : null;

    private static StampSide SideOf(List<Selection> tables, SeriesSettings settings, Findings findings)
    {
        var (name, own) = (tables[0].Name, tables[0].Layout.Side);
        if (settings.Stamps is { } given && own is not null && given != own)
            findings.Warn(
                $"{name}: its stamps mark each interval's {SettingKey.NameOf(own)}, but were read as 'stamps: {SettingKey.NameOf(given)}' says."
            );
        if ((settings.Stamps ?? own) is { } side)
            return side;
        var times = tables.SelectMany(table => table.Table.Stamps).Select(stamp => stamp.Seconds).ToHashSet();
        if (!times.Contains(86_400) || times.Contains(0))
            return StampSide.Start;
        findings.Warn(
            $"{name}: its days run to 24:00, so stamps were read as interval ends; set 'stamps' to say otherwise."
        );
        return StampSide.End;
    }

    private static TimeSeries Unstamped(
        List<Selection> tables,
        SeriesSettings settings,
        DateTimeZone? zone,
        Findings findings
    )
    {
        var place = new Place(tables[0].Name);
        var (start, step) = (settings.Start!.Value, settings.Step!.Value);

        // Without stamps, skipping a blank line would move every later value.
        foreach (var table in tables)
        {
            if (
                table.Cells.Zip(table.Cells.Skip(1)).FirstOrDefault(pair => pair.Second.Line != pair.First.Line + 1) is
                { First.Line: > 0 } blank
            )
                throw new InputException(
                    new Place(table.Name, blank.First.Line + 1),
                    "a blank line stands among values without stamps; remove it, or write NA for a missing value."
                );
            if (table.Table.HeaderLine is > 0 and var header && table.Store.Rows[0].Line > header + 1)
                findings.Warn(
                    $"{new Place(table.Name, header + 1)}: the line under the header was left out. If it stands for a missing value, write NA."
                );
        }

        if (tables.Count > settings.File!.Count)
            findings.Warn(
                $"{settings.Place}: values without stamps were joined in this order: {string.Join(", ", tables.Take(12).Select(table => Path.GetFileName(table.Name)))}{(tables.Count > 12 ? " and so on" : "")}. For another, list the files."
            );
        if (settings.Stamps == StampSide.End)
            findings.Warn(
                $"{settings.Place}: 'stamps: end' does not apply to values without stamps; 'start' is the start of the first interval."
            );

        var values = Selection.ValuesOf(tables);
        if (step.TotalDays * values.Length > Timeline.MaxDays)
            throw new InputException(
                place,
                $"{values.Length:N0} steps of {Steps.Format(step)} are over 100 years, which is the limit."
            );
        var mapping = (zone ?? DateTimeZone.Utc).MapLocal(start);
        return mapping.Count > 0
            ? new TimeSeries(mapping.First().ToInstant(), step, values)
            : throw new InputException(
                settings.Place,
                $"'start' {start:uuuu-MM-dd HH:mm} is skipped by the clock change in {mapping.Zone.Id}; give a time that exists."
            );
    }
}
