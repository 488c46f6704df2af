using StorageEval.Data.Series.Publishers;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>The rows under a header, with the layout that they were recognised to have.</summary>
internal sealed record SeriesTable(Table Table, Header Header, Layout Layout)
{
    private const int MaxTitleRows = 100;

    /// <summary>The lines above the header.</summary>
    public string Title { get; private init; } = "";

    /// <summary>Null if the table holds no numbers.</summary>
    public static SeriesTable? Recognise(Table table)
    {
        var sample = table.Sample();
        if (Recognise(table, sample) is not { } found)
            return null;
        var title = sample
            .TakeWhile(row => row.Line < found.Header.Row.Line)
            .Select(row => string.Join(' ', row.Cells).Trim())
            .ToList();
        var hint = string.Join(' ', title.Where(StatedZone.IsToldIn).Append(found.Layout.ZoneHint)).Trim();
        return found with { Title = string.Join('\n', title), Layout = found.Layout with { ZoneHint = hint } };
    }

    public static SeriesTable Under(Table table, Header header, Layout layout) =>
        new(
            table with
            {
                Rows = table.Rows.Where(row => row.Line > header.Row.Line && layout.Keeps(row)),
            },
            header,
            layout
        );

    private static SeriesTable? Recognise(Table table, List<Row> sample)
    {
        foreach (var (index, row) in sample.Take(MaxTitleRows).Index().Where(line => !IsData(line.Item)))
        {
            var (header, below) = (new Header(row), sample.Skip(index + 1));
            var layout = Pjm.Recognise(header)
                ?? Ercot.Recognise(header)
                ?? Eia.Recognise(header)
                ?? Caiso.Recognise(header)
                ?? Nyiso.Recognise(header, sample)
                ?? IsoNewEngland.Recognise(header)
                ?? Spp.Recognise(header)
                ?? Aemo.Recognise(header)
                ?? Entsoe.Recognise(header)
                ?? Smard.Recognise(header)
                ?? GridStatus.Recognise(header)
                ?? Miso.Recognise(header)
                ?? GreenButtonTable.Recognise(header);
            if (layout is not null)
                return Under(table, header, layout);
            if (
                (
                    Miso.Recognise(table, header, sample.Take(index))
                    ?? DayColumns.Recognise(table, header, below)
                    ?? DayRows.Recognise(table, header, below)
                ) is
                { } wide
            )
                return wide;
        }

        return PlainTable.Recognise(table, sample);
    }

    // Trying a row of thousands of numbers as each publisher's header is slow.
    private static bool IsData(Row row) => WrittenStamp.IsStamp(row[0]) && NumberFormat.IsNumber(row[1]);
}
