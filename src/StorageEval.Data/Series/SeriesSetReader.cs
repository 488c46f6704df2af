using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series;

/// <summary>Reads each series in a set of files. Most share their stamps, which are then placed in time only once.</summary>
internal sealed class SeriesSetReader(SeriesSettings settings, Quantity quantity, DateTimeZone? scenarioZone)
{
    private const int MaxWarnings = 5;

    private List<Selection> _previous = [];
    private Lazy<SeriesReading?> _rowNumbers = new(() => null);

    public List<NamedSeries> Read(Findings findings)
    {
        var (named, warnings) = (new List<NamedSeries>(), new List<string>());
        foreach (var (name, parts) in SeriesFiles.Each(settings, findings))
        {
            var own = new Findings();
            named.Add(new NamedSeries(name, Units.Convert(Lay(parts, own), quantity, settings, own)));
            warnings.AddRange(own.Warnings);
        }

        warnings = [.. warnings.Distinct()];
        foreach (var warning in warnings.Take(MaxWarnings))
            findings.Warn(warning);
        if (warnings.Count > MaxWarnings)
            findings.Warn(
                $"{settings.Place}: {warnings.Count - MaxWarnings:N0} more warnings, on its other series, are not shown."
            );
        return named;
    }

    private static double[] Pick(double[] values, double[] rows)
    {
        var inPlace = 0;
        while (inPlace < rows.Length && rows[inPlace] == inPlace)
            inPlace++;
        return inPlace == rows.Length && inPlace == values.Length
            ? values
            : Array.ConvertAll(rows, row => double.IsNaN(row) ? row : values[(int)row]);
    }

    private SeriesReading Lay(List<Selection> parts, Findings findings)
    {
        if (parts.Count != _previous.Count || !parts.Zip(_previous).All(pair => pair.First.HasStampsOf(pair.Second)))
        {
            (_previous, _rowNumbers) = (parts, new(() => RowNumbers(parts)));
        }
        else if (_rowNumbers.Value is { } rows)
        {
            return rows with
            {
                Source = parts[0],
                Series = rows.Series with { Values = Pick(Selection.ValuesOf(parts), rows.Series.Values) },
            };
        }

        return SeriesReader.Read(parts, settings, scenarioZone, findings);
    }

    /// <summary>The row that each interval takes its value from. Null where the values decide that, as among repeated rows, or are averaged.</summary>
    private SeriesReading? RowNumbers(List<Selection> parts)
    {
        var (numbered, first) = (new List<Selection>(), 0);
        foreach (var part in parts)
        {
            numbered.Add(part.Numbered(first));
            first += part.Count;
        }

        var scratch = new Findings();
        return parts[0].Layout.IsIrregular
            ? null
            : scratch.Attempt(() => SeriesReader.Read(numbered, settings, scenarioZone, scratch));
    }
}
