using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;

namespace StorageEval.Data.Series;

/// <summary>How a series file is read. Figures are in the file's own unit, over the intervals that have a value.</summary>
internal sealed record Inspection
{
    public int Format { get; } = 1;

    public required string Layout { get; init; }

    public required IReadOnlyCollection<string> Nodes { get; init; }

    public required string? Node { get; init; }

    public required IReadOnlyList<string> Columns { get; init; }

    public required string Column { get; init; }

    /// <summary>The side of its interval that a stamp was taken to mark; null without stamps.</summary>
    public required string? Stamps { get; init; }

    public required string Step { get; init; }

    public required int Intervals { get; init; }

    public required string FirstStart { get; init; }

    public required string LastStart { get; init; }

    public required int MissingIntervals { get; init; }

    public required string? FirstMissing { get; init; }

    public required double Mean { get; init; }

    public required double Min { get; init; }

    public required double Max { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <param name="keys">The keys of a series, as a scenario would give them.</param>
    public static Inspection Of(MapNode keys)
    {
        var findings = new Findings();
        var settings = new SettingsBinder(Environment.CurrentDirectory, findings).Bind<SeriesSettings>(keys);
        findings.ThrowIfRefused();
        var (series, source, zone, side) = SeriesReader.Read(settings!, null, findings);
        var values = Array.FindAll(series.Values, double.IsFinite);
        var (first, last) = (
            Array.FindIndex(series.Values, double.IsFinite),
            Array.FindLastIndex(series.Values, double.IsFinite)
        );
        var missing = Array.FindIndex(series.Values, double.IsNaN);
        return new Inspection
        {
            Layout = source.Layout.Format,
            Nodes = source.Table.Nodes,
            Node = source.Node ?? source.Layout.OnlyNode,
            Columns = source.Table.Columns,
            Column = Units.HeaderOf(source),
            Stamps = side is null ? null : SettingKey.NameOf(side),
            Step = Steps.Format(series.Step),
            Intervals = values.Length,
            FirstStart = Stamp(series, first, zone),
            LastStart = Stamp(series, last, zone),
            MissingIntervals = series.Values.Length - values.Length,
            FirstMissing = missing < 0 ? null : Stamp(series, missing, zone),
            Mean = values.Sum(value => value / values.Length),
            Min = values.Min(),
            Max = values.Max(),
            Warnings = findings.Warnings,
        };
    }

    private static string Stamp(TimeSeries series, int index, DateTimeZone zone) =>
        Timeline.Stamp(series.Start + (series.Step * index), zone);
}
